#include "plimsoll/server/api/grpc/door.h"

#include <absl/strings/numbers.h>

namespace plimsoll {
namespace {

std::string_view HeaderOf(const grpc::ServerContext& context, std::string_view name) {
  const auto& headers = context.client_metadata();
  const auto found = headers.find({name.data(), name.size()});
  return found == headers.end() ? "" : std::string_view(found->second.data(), found->second.size());
}

auto Metering(Door::Work work) {
  return [work](Book& book, Caller& caller) {
    return caller.Metered([&] { return work(book, caller); });
  };
}

}  // namespace

grpc::Status ToGrpc(const absl::Status& status) {
  // Clients take 8 KB of trailers, in which a byte outside ASCII counts three times.
  constexpr size_t kBudget = 6'000;
  if (status.ok()) return grpc::Status::OK;
  const std::string_view message = MessageOf(status);
  size_t fits = 0;
  for (size_t cost = 0; fits < message.size() && cost < kBudget; ++fits) {
    cost += message[fits] >= ' ' && message[fits] <= '~' && message[fits] != '%' ? 1 : 3;
  }
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(CutTo(message, fits)) + (fits < message.size() ? "..." : "")};
}

grpc::Status Door::Ask(const grpc::ServerContext* context, Roles allowed, Work work) {
  return Conclude(Serve(*context, allowed, Metering(work)));
}

grpc::Status Door::AskAnyServer(const grpc::ServerContext* context, Roles allowed, Work work) {
  return Conclude(Admit(*context, allowed, Metering(work)));
}

grpc::Status Door::Watch(const grpc::ServerContext* context, Work work) {
  return Conclude(Serve(*context, kEveryone, work));
}

grpc::Status Door::Change(const grpc::ServerContext* context, Roles allowed, Work work) {
  const absl::Status done = Serve(*context, allowed, work);
  return Conclude(done.ok() ? Settle() : done);
}

absl::Status Door::Confirm(const Caller& caller) const {
  PLIMSOLL_TRY(ConfirmToken(caller));
  return backend_.CheckServing();
}

absl::Status Door::Settle() const {
  if (store() == nullptr || !store()->waits()) return absl::OkStatus();
  return TimeStep(metrics(), Transport::kGrpc, Step::kSettle, [&] { return store()->Settle(); });
}

grpc::Status Door::Conclude(const absl::Status& status) const {
  if (metrics() != nullptr) metrics()->CountRequest(Transport::kGrpc, status.code());
  return ToGrpc(status);
}

absl::Status Door::Serve(const grpc::ServerContext& context, Roles allowed, Work work) {
  if (membership() == nullptr) return Admit(context, allowed, work);
  return Admit(context, allowed, [&](Book& book, Caller& caller) {
    PLIMSOLL_TRY(backend_.CheckServing());
    const std::string_view text = HeaderOf(context, kFollowsHeader);
    uint64_t version = 0;
    if (!text.empty() && !absl::SimpleAtoi({text.data(), text.size()}, &version))
      return BadInput("{}: is not a market's version", kFollowsHeader);
    const FollowingMarket following(text.empty() ? std::nullopt : std::optional(version));
    return work(book, caller);
  });
}

absl::Status Door::Admit(const grpc::ServerContext& context, Roles allowed, Work work) {
  Gate& gate = backend_.gate;
  PLIMSOLL_ASSIGN(
      const std::shared_ptr<Caller> caller,
      gate.Identify(gate.asks_for_tokens() ? BearerToken(HeaderOf(context, "authorization")) : ""));
  PLIMSOLL_TRY(caller->CheckRole(allowed));
  PLIMSOLL_TRY(caller->Spend(1));
  const ActingAs acting(caller->token().name);
  if (caller->is_reader()) PLIMSOLL_TRY(limiter_.Take(caller));
  return work(backend_.book, *caller);
}

}  // namespace plimsoll
