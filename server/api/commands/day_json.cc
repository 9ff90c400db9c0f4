#include "plimsoll/server/api/commands/day_json.h"

#include "plimsoll/server/access/caller_view.h"
#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

void WriteRefused(const OrderFact& fact, JsonWriter& json) {
  json.Field("kind", "order");
  json.Field("id", fact.id);
  json.Field("reason", fact.decision.reason);
  json.Field("limit_after", fact.decision.limit_after);
  json.Object("terms", [&] { WriteDeal(fact.deal, json); });
}

void WriteRefused(const OrderChangeFact& fact, JsonWriter& json) {
  json.Field("kind", "amendment");
  json.Field("id", fact.change.order);
  json.Field("reason", fact.decision.reason);
  json.Field("limit_after", fact.decision.limit_after);
  json.Object("terms", [&] {
    WriteDeal({.notional = fact.change.notional, .price = fact.change.price}, json);
  });
}

void WriteRefused(const CollateralFact& fact, JsonWriter& json) {
  json.Field("kind", "collateral");
  json.Field("id", fact.move.id);
  json.Field("reason", fact.reason);
  json.Field("limit_after", std::optional<Money>());
  json.Object("terms", [&] {
    json.Field("asset", fact.move.asset);
    json.Field("amount", fact.move.amount);
  });
}

}  // namespace

absl::StatusOr<std::string> DayJson(LimitFeed& feed, const Caller& caller, const AccountId& code) {
  PLIMSOLL_TRY(CallerView(feed.book(), caller).CheckCode(code));
  PLIMSOLL_ASSIGN(const std::vector<CallRecord> calls,
                  feed.book().ListCalls({code, /*with_ended=*/true}));
  feed.Refresh();
  JsonWriter json(JsonWriter::Form::kOneLine);
  json.Field("now", TimeText(UtcNow()));
  json.Objects("limits", feed.History(code), [&](const LimitHistory::Point& point) {
    json.Field("time", TimeText(point.time));
    json.Field("limit", point.limit);
  });
  json.Objects("refusals", feed.Refusals(code), [&](const LimitFeed::Refused& refused) {
    json.Field("time", TimeText(refused.time));
    json.Field("account", refused.refusal.account);
    std::visit([&](const auto& fact) { WriteRefused(fact, json); }, refused.refusal.fact);
  });
  json.Objects("flagged_fills", feed.FlaggedFills(code), [&](const LimitFeed::Flagged& flagged) {
    const TradeFact& fact = flagged.fill.fact;
    json.Field("time", TimeText(flagged.time));
    json.Field("account", flagged.fill.account);
    json.Field("id", fact.id);
    json.Field("order", fact.order);
    json.Field("flag", fact.flag);
    json.Object("terms", [&] { WriteDeal(WithTerms(fact.deal, fact.resolved), json); });
  });
  WriteCalls(calls, json);
  return json.Finish();
}

}  // namespace plimsoll
