// The calls about many orders at once, with which a gateway reconciles.

#include "plimsoll/clients/cpp/calls.h"

namespace plimsoll {

absl::StatusOr<MassCancelResult> Client::CancelOrders(const MassCancellation& cancellation) const {
  if (!cancellation.account.empty())
    return SendHome<MassCancelResult>(*router_, &Gateway::CancelOrders, cancellation);
  MassCancelResult whole{.repeated = true};
  MassCancellation sent = cancellation;
  int round = 0;
  // A code may have moved to a shard that has answered, which would take the same id for a retry.
  // So a round that follows a fresh cancellation has an id of its own.
  const auto begin = [&] {
    if (whole.repeated) {
      whole.cancelled_orders = 0;
    } else {
      sent.id = RequestId(
          fmt::format("{}/{}", CutTo(cancellation.id.text(), kLongestId - 8), ++round + 1));
    }
  };
  PLIMSOLL_TRY(router_->ToAll(begin, [&](ServerChannel& channel) {
    PLIMSOLL_ASSIGN(
        const MassCancelResult own,
        Decode<MassCancelResult>(channel.Call(
            &Gateway::CancelOrders, Encode<v1::CancelOrdersRequest>(sent), channel.Bulk())));
    whole.cancelled_orders += own.cancelled_orders;
    whole.repeated = whole.repeated && own.repeated;
    return absl::OkStatus();
  }));
  return whole;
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
