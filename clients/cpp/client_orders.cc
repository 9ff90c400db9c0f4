// The calls about many orders at once, with which a gateway reconciles.

#include <ranges>

#include "plimsoll/clients/cpp/calls.h"

namespace plimsoll {
namespace {

// Sends a mass cancellation to every shard. A code that moves meanwhile may be missed, so another
// round then follows. That has a new id, since under the old one a shard would only repeat itself.
class CancellationRounds {
 public:
  CancellationRounds(Router& router, const MassCancellation& cancellation)
      : router_(router), id_(cancellation.id), sent_(cancellation) {}

  // Calls the shards that have yet to answer in this round.
  absl::Status Attempt() {
    PLIMSOLL_ASSIGN(const ClusterMap map, router_.Locate());
    if (!before_) before_ = map;
    PLIMSOLL_ASSIGN(const std::vector<Router::Shard> shards, router_.ChosenShards(map));
    absl::Status failure;  // A lost shard must not keep the others' orders open.
    for (const Router::Shard& shard : shards) {
      if (!repeated_by_shard_.contains(shard.name))
        failure.Update(router_.OnPrimary(
            shard, [&](ServerChannel& channel) { return Send(shard.name, channel); }));
    }
    PLIMSOLL_TRY(failure);
    PLIMSOLL_ASSIGN(const ClusterMap after, router_.Locate());
    // If only some shards knew the id, an earlier call was cut short, and codes may have moved
    // since.
    const auto repeats =
        static_cast<size_t>(std::ranges::count(std::views::values(repeated_by_shard_), true));
    const bool nothing_moved =
        Router::HaveSameShards(*before_, after) && after.moves_begun == before_->moves_ended;
    if (repeats == repeated_by_shard_.size() || (repeats == 0 && nothing_moved))
      return absl::OkStatus();
    sent_.id = RequestId(fmt::format("{}/{}", CutTo(id_.text(), kLongestId - 8), ++round_));
    repeated_by_shard_.clear();
    before_.reset();
    return absl::UnavailableError("a code is moving between shards; send it again under a new id");
  }

  const MassCancelResult& whole() const { return whole_; }

 private:
  absl::Status Send(const std::string& shard, ServerChannel& channel) {
    PLIMSOLL_ASSIGN(
        const MassCancelResult own,
        Decode<MassCancelResult>(channel.Call(
            &Gateway::CancelOrders, Encode<v1::CancelOrdersRequest>(sent_), channel.Bulk())));
    whole_.cancelled_orders += own.cancelled_orders;
    whole_.repeated = whole_.repeated && own.repeated;
    repeated_by_shard_[shard] = own.repeated;
    return absl::OkStatus();
  }

  Router& router_;
  const RequestId id_;
  MassCancellation sent_;
  int round_ = 1;
  std::optional<ClusterMap> before_;  // This was the map when the round began.
  std::map<std::string, bool> repeated_by_shard_;
  MassCancelResult whole_{.repeated = true};
};

}  // namespace

absl::StatusOr<MassCancelResult> Client::CancelOrders(const MassCancellation& cancellation) const {
  if (!cancellation.account.empty())
    return SendHome<MassCancelResult>(*router_, &Gateway::CancelOrders, cancellation);
  CancellationRounds rounds(*router_, cancellation);
  PLIMSOLL_TRY(router_->Retry([&] { return rounds.Attempt(); }));
  return rounds.whole();
}

absl::StatusOr<OrderStatus> Client::GetOrder(const OrderQuery& query) const {
  return SendHome<OrderStatus>(*router_, &Gateway::GetOrder, query);
}

absl::StatusOr<OpenOrdersPage> Client::ListOrders(const OpenOrdersQuery& query) const {
  if (query.page_size == 0 || query.page_size > OpenOrdersQuery::kLargestPage)
    return BadInput("page_size: must be from 1 to {}", OpenOrdersQuery::kLargestPage);
  std::vector<OrderStatus> orders;
  bool has_more = false;
  const auto begin = [&] {
    orders.clear();
    has_more = false;
  };
  PLIMSOLL_TRY(ToHomeOrAll(*router_, query.account, begin, [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(const auto own,
                    channel.Call(&Gateway::ListOrders, Encode<v1::ListOrdersRequest>(query)));
    has_more = has_more || !own.next_page_token().empty();
    return wire::AppendAll(own.orders(), orders);
  }));
  // Each shard has given its first orders after the token, so the first of them all are here.
  std::ranges::sort(orders, {}, [](const OrderStatus& order) {
    return std::tie(order.code, order.account, order.id);
  });
  if (orders.size() > query.page_size) {
    orders.resize(query.page_size);
    has_more = true;
  }
  std::string token = has_more && !orders.empty() ? PageTokenAfter(orders.back()) : "";
  return OpenOrdersPage{std::move(orders), std::move(token)};
}

}  // namespace plimsoll
