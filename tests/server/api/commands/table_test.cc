#include "plimsoll/server/api/commands/table.h"

#include <set>

#include "plimsoll/server/api/http/routes.h"
#include "plimsoll/tests/server/support/guarded_book.h"

namespace plimsoll {
namespace {

std::map<std::string_view, CommandRules> RowsByName() {
#define PLIMSOLL_NAMED_ROW(name, ...) {#name, static_cast<const CommandRules&>(commands::k##name)},
  return {PLIMSOLL_COMMANDS(PLIMSOLL_NAMED_ROW)};
#undef PLIMSOLL_NAMED_ROW
}

TEST_CASE("every RPC has a row in the table, and every row is an RPC or a route", "[table]") {
  std::set<std::string_view> served;
  for (const google::protobuf::MethodDescriptor* method : EveryMethod()) {
    // A row serves every RPC of its name, so two services must not share one.
    CHECK(served.insert(method->name()).second);
  }
  for (const HttpRoute& route : HttpRoutes()) {
    CHECK(route.command.wait == JournalWait::kNo);
    served.insert(route.command.name);
  }
  std::set<std::string_view> rows;
  for (const auto& [name, rules] : RowsByName()) rows.insert(name);
  CHECK(rows == served);
}

TEST_CASE_METHOD(GuardedBook, "gRPC serves each RPC to just the roles of its row", "[table]") {
  const auto rows = RowsByName();
  for (const auto& [role, role_name] : NamesOf(Role{})) {
    const std::string token = Issue(std::string(role_name), role, 100'000);
    for (const google::protobuf::MethodDescriptor* method : EveryMethod()) {
      const CommandRules& rules = rows.at(method->name());
      // An allowed watch would never end, so it is sent a request that it refuses. For WatchShifts
      // this is a late `after`, and for WatchLimits a field that it does not know.
      const std::string_view request = rules.limits == Limits::kWatch ? "\x08\x7f" : "";
      const grpc::Status status = RawCall(*channel, PathOf(*method), token).Send(request).Finish();
      CAPTURE(role_name, method->name(), status.error_message());
      CHECK(status.error_code() != grpc::UNIMPLEMENTED);
      CHECK((status.error_code() != grpc::PERMISSION_DENIED) == rules.roles.Has(role));
    }
  }
}

}  // namespace
}  // namespace plimsoll
