#include "plimsoll/server/api/grpc/dispatcher.h"

#include <absl/strings/numbers.h>

#include "plimsoll/server/api/commands/dispatch.h"

namespace plimsoll {
namespace {

std::string_view HeaderOf(const grpc::ServerContext& context, std::string_view name) {
  const auto& headers = context.client_metadata();
  const auto found = headers.find({name.data(), name.size()});
  return found == headers.end() ? "" : std::string_view(found->second.data(), found->second.size());
}

// Cuts a long list of faults to what gRPC's trailers can carry.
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

}  // namespace

grpc::Status GrpcDispatcher::Dispatch(const CommandRules& rules, const grpc::ServerContext& context,
                                      Work work) {
  const absl::Status status = AdmitAndRun(rules, context, work);
  backend_.CountRequest(Transport::kGrpc, status);
  return ToGrpc(status);
}

absl::Status GrpcDispatcher::AdmitAndRun(const CommandRules& rules,
                                         const grpc::ServerContext& context, Work work) {
  Authenticator& authenticator = backend_.authenticator;
  PLIMSOLL_ASSIGN(const std::shared_ptr<Caller> caller,
                  authenticator.Identify(authenticator.asks_for_tokens()
                                             ? BearerToken(HeaderOf(context, "authorization"))
                                             : ""));
  const GrpcCall call{{backend_, *caller, Transport::kGrpc}, context};
  const auto count_open_call = [&] { return limiter_.Take(caller); };
  return Admit(rules, call, count_open_call, [&] {
    if (backend_.membership == nullptr || rules.routing == Routing::kAnyServer) return work(call);
    // In a cluster, a change of market names the version that it must follow.
    const std::string_view text = HeaderOf(context, kFollowsHeader);
    uint64_t version = 0;
    if (!text.empty() && !absl::SimpleAtoi({text.data(), text.size()}, &version))
      return BadInput("{}: is not a market's version", kFollowsHeader);
    const ScopedMarketVersion following(text.empty() ? std::nullopt : std::optional(version));
    return work(call);
  });
}

}  // namespace plimsoll
