#include "plimsoll/clients/cpp/reported_limits.h"
#include "plimsoll/tests/server/support/guarded_book.h"

namespace plimsoll {
namespace {

// As a new stream sends it. A level of 100 stands for a margin call, and one of 0 for no alert.
LimitUpdate FirstUpdate(const std::string& account, int level) {
  LimitUpdate update{.account = AccountId(account), .code = AccountId(account.substr(0, 1))};
  update.margin_call = level == 100;
  if (level == 0) return update;
  update.warning = Decimal(std::min(level, 90));
  update.event = update.margin_call ? LimitEvent::kMarginCall : LimitEvent::kWarning;
  return update;
}

std::string EventsOf(const std::vector<LimitUpdate>& updates) {
  std::string events;
  for (const LimitUpdate& update : updates)
    events += fmt::format("{}:{} ", update.account.text(), NameOf(update.event));
  return events;
}

TEST_CASE("after a break a watch says what has eased and what has gone", "[outage]") {
  const std::vector before{FirstUpdate("A", 100), FirstUpdate("A1", 75), FirstUpdate("B", 100),
                           FirstUpdate("C", 90),  FirstUpdate("D", 75),  FirstUpdate("E", 0),
                           FirstUpdate("F", 100)};
  const std::vector after{FirstUpdate("A", 0), FirstUpdate("B", 90), FirstUpdate("C", 75),
                          FirstUpdate("D", 75), FirstUpdate("E", 0)};
  const auto told = [&](bool alerts_only, bool in_cluster) {
    ReportedLimits reported(alerts_only, in_cluster);
    CHECK(reported.NeedsEveryAccount() == !alerts_only);
    reported.Report(before, true);
    CHECK(reported.NeedsEveryAccount());
    return EventsOf(reported.Report(after, true));
  };
  CHECK(told(false, false) == "A:eased B:eased C:eased D:warning E:changed A1:ended F:ended ");
  CHECK(told(true, false) == "A:eased B:eased C:eased D:warning A1:ended F:ended ");
  CHECK(told(true, true) == "A:eased B:eased C:eased D:warning A1:ended ");
}

TEST_CASE("after a break a watch tells once of a call that came and went meanwhile", "[outage]") {
  const UtcTime long_ago = UtcNow() - std::chrono::hours(1);
  ReportedLimits reported(/*alerts_only=*/true, /*in_cluster=*/true);
  reported.Report({}, true);
  REQUIRE(reported.NeedsEveryAccount());
  const std::vector<CallRecord> ended = {
      {.account = AccountId("A"), .number = 1, .ended_at = long_ago},
      {.account = AccountId("B"), .number = 1, .ended_at = UtcNow()}};
  for (const char* expected : {"B:eased ", ""}) {
    std::vector everyone{FirstUpdate("A", 0), FirstUpdate("B", 0)};
    reported.AddEndedCalls(ended, everyone);
    CHECK(EventsOf(reported.Report(everyone, true)) == expected);
  }
}

TEST_CASE_METHOD(GuardedBook, "a reader chooses how long to wait for a lost server", "[outage]") {
  const Client client = As(operator_token);
  std::jthread stopping;
  const auto stop_server = [&](const std::vector<LimitUpdate>& /*updates*/) {
    if (!stopping.joinable()) stopping = std::jthread([this] { server.reset(); });
    return true;
  };
  int tries = 0;
  const auto try_thrice = [&](const absl::Status& /*why*/) { return ++tries < 3; };
  CHECK(absl::IsUnavailable(client.KeepWatchingLimits({}, stop_server, try_thrice)));
  CHECK(tries == 3);
  // A server that is not there at the start is no outage.
  CHECK(absl::IsUnavailable(client.KeepWatchingLimits({}, stop_server, try_thrice)));
  CHECK(tries == 3);
}

}  // namespace
}  // namespace plimsoll
