#include "plimsoll/server/rpc/door.h"

#include <ctime>

namespace plimsoll {
namespace {

std::string_view TokenOf(const grpc::ServerContext& context) {
  constexpr std::string_view kScheme = "Bearer ";
  const auto& headers = context.client_metadata();
  const auto found = headers.find("authorization");
  if (found == headers.end()) return {};
  const std::string_view value(found->second.data(), found->second.size());
  return EqualsInAnyCase(value.substr(0, kScheme.size()), kScheme) ? value.substr(kScheme.size())
                                                                   : value;
}

std::chrono::nanoseconds WorkOfThisThread() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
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
  return ToGrpc(Admit(*context, allowed, work));
}

grpc::Status Door::Change(const grpc::ServerContext* context, Roles allowed, Work work) {
  const absl::Status done = Admit(*context, allowed, work);
  return ToGrpc(done.ok() ? Settle() : done);
}

absl::Status Door::Admit(const grpc::ServerContext& context, Roles allowed, Work work) {
  PLIMSOLL_ASSIGN(const std::shared_ptr<Caller> caller,
                  gate_.Identify(gate_.asks_for_tokens() ? TokenOf(context) : ""));
  PLIMSOLL_TRY(caller->CheckRole(allowed));
  PLIMSOLL_TRY(caller->Spend(1));
  const ActingAs acting(caller->token().name);
  if (!caller->is_reader()) return work(book_, *caller);

  PLIMSOLL_TRY(seats_.Take(caller));
  const std::chrono::nanoseconds before = WorkOfThisThread();
  absl::Status done = work(book_, *caller);
  caller->ChargeFor(WorkOfThisThread() - before);
  return done;
}

}  // namespace plimsoll
