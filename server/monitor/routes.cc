#include "plimsoll/server/monitor/routes.h"

#include "plimsoll/engine/input/deal_text.h"
#include "plimsoll/server/access/book_view.h"
#include "plimsoll/server/feed/subscription.h"
#include "plimsoll/server/json/book_json.h"
#include "plimsoll/server/json/json_questions.h"
#include "plimsoll/server/json/risk_json.h"
#include "plimsoll/server/monitor/market_page.h"

namespace plimsoll {
namespace {

BookView ViewOf(const Visit& visit) { return {visit.backend.book, *visit.caller}; }

template <absl::Status (*kWrite)(const Visit&, JsonWriter&)>
absl::StatusOr<HttpResponse> AsJson(const Visit& visit) {
  JsonWriter json(JsonWriter::Form::kOneLine);
  PLIMSOLL_TRY(kWrite(visit, json));
  return HttpResponse{.type = "application/json", .body = json.Finish()};
}

absl::Status WriteSession(const Visit& visit, JsonWriter& json) {
  json.Field("name", visit.caller->token().name);
  json.Field("role", visit.caller->token().role);
  json.Field("asks_for_tokens", visit.backend.gate.asks_for_tokens());
  json.Field("base_currency",
             AccountsOf(visit.backend.book).market()->data().currencies.front().name);
  json.Field("warn_at", visit.feed.warn_at());
  return absl::OkStatus();
}

absl::Status WriteLimits(const Visit& visit, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, visit.parameters.Account());
  std::vector<AccountLimit> limits;
  if (visit.parameters.All("account").empty()) {
    limits = ViewOf(visit).ListLimits();
  } else {
    PLIMSOLL_ASSIGN(limits.emplace_back(), ViewOf(visit).GetLimit(account));
  }
  json.Object("accounts", [&] {
    for (const AccountLimit& limit : limits)
      json.Object(limit.account.text(), [&] { WriteAccount(limit, json); });
  });
  return absl::OkStatus();
}

absl::Status WriteHeld(const Visit& visit, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, visit.parameters.Account());
  PLIMSOLL_ASSIGN(const Positions positions, ViewOf(visit).ListPositions(account));
  WritePositions(positions, json);
  return absl::OkStatus();
}

absl::Status WriteExplanation(const Visit& visit, JsonWriter& json) {
  ExplainQuery query;
  PLIMSOLL_ASSIGN(query.account, visit.parameters.Account());
  PLIMSOLL_ASSIGN(query.scenarios, visit.parameters.Count("scenarios", query.scenarios));
  PLIMSOLL_ASSIGN(query.holdings, visit.parameters.Count("holdings", query.holdings));
  PLIMSOLL_ASSIGN(const Explanation explanation, ViewOf(visit).ExplainLimit(query));
  WriteAnswer(explanation, json);
  return absl::OkStatus();
}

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

absl::Status WriteDay(const Visit& visit, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId code, visit.parameters.Account());
  PLIMSOLL_TRY(ViewOf(visit).CheckCode(code));
  visit.feed.Refresh();
  json.Field("now", TimeText(UtcNow()));
  json.Objects("limits", visit.feed.History(code), [&](const LimitHistory::Point& point) {
    json.Field("time", TimeText(point.time));
    json.Field("limit", point.limit);
  });
  json.Objects("refusals", visit.feed.Refusals(code), [&](const LimitFeed::Refused& refused) {
    json.Field("time", TimeText(refused.time));
    json.Field("account", refused.refusal.account);
    std::visit([&](const auto& fact) { WriteRefused(fact, json); }, refused.refusal.fact);
  });
  return absl::OkStatus();
}

template <typename Query, auto kAsk>
absl::Status WriteAnswerTo(const Visit& visit, JsonWriter& json) {
  Query query;
  PLIMSOLL_TRY(ReadQuestion(visit.body, query));
  PLIMSOLL_ASSIGN(const auto answer, (ViewOf(visit).*kAsk)(query));
  WriteAnswer(answer, json);
  return absl::OkStatus();
}

absl::StatusOr<WatchQuery> WatchQueryOf(const Parameters& parameters) {
  WatchQuery query;
  for (std::string& code : parameters.All("code")) query.codes.emplace_back(std::move(code));
  for (const std::string& text : parameters.All("warn_at")) {
    const absl::StatusOr<Decimal> level = ParseNumber(text);
    PLIMSOLL_TRY(At("warn_at", level.status()));
    query.warn_at.push_back(*level);
  }
  PLIMSOLL_ASSIGN(const std::string flag, parameters.One("alerts_only"));
  query.alerts_only = flag == "true";
  if (!flag.empty() && flag != "true" && flag != "false")
    return BadInput("alerts_only: must be true or false");
  return query;
}

// A line of JSON for each batch. An error is the last.
class LimitLines {
 public:
  LimitLines(const Visit& visit, std::unique_ptr<Subscription> subscription)
      : gate_(visit.backend.gate), caller_(visit.caller), subscription_(std::move(subscription)) {
    ++caller_->open_calls;
  }
  LimitLines(const LimitLines&) = delete;
  LimitLines& operator=(const LimitLines&) = delete;
  ~LimitLines() { --caller_->open_calls; }

  std::string Next() {
    if (subscription_ == nullptr) return "";
    const absl::StatusOr<std::vector<LimitUpdate>> updates = subscription_->Next();
    if (const absl::Status going = updates.ok() ? gate_.Confirm(*caller_) : updates.status();
        !going.ok()) {
      subscription_.reset();
      return ErrorResponse(going).body;
    }
    JsonWriter json(JsonWriter::Form::kOneLine);
    json.Objects("updates", *updates,
                 [&](const LimitUpdate& update) { WriteUpdate(update, json); });
    return json.Finish();
  }

 private:
  Gate& gate_;
  const std::shared_ptr<Caller> caller_;
  std::unique_ptr<Subscription> subscription_;
};

absl::StatusOr<HttpResponse> Watch(const Visit& visit) {
  PLIMSOLL_ASSIGN(const WatchQuery query, WatchQueryOf(visit.parameters));
  PLIMSOLL_ASSIGN(auto subscription, Subscription::Open(visit.feed, *visit.caller, query));
  const auto lines = std::make_shared<LimitLines>(visit, std::move(subscription));
  return HttpResponse{.type = "application/x-ndjson", .more = [lines] { return lines->Next(); }};
}

absl::StatusOr<HttpResponse> Scrape(const Visit& visit) {
  return HttpResponse{.type = "text/plain; version=0.0.4; charset=utf-8",
                      .body = MetricsText(visit)};
}

}  // namespace

std::span<const HttpRoute> HttpRoutes() {
  static const std::vector<HttpRoute> routes = {
      {"GET", "/api/v1/session", kEveryone, {}, AsJson<WriteSession>},
      {"GET", "/api/v1/limits", kEveryone, {"account"}, AsJson<WriteLimits>},
      {"GET", "/api/v1/positions", kEveryone, {"account"}, AsJson<WriteHeld>},
      {"GET",
       "/api/v1/explain",
       kEveryone,
       {"account", "scenarios", "holdings"},
       AsJson<WriteExplanation>},
      {"GET", "/api/v1/day", kEveryone, {"account"}, AsJson<WriteDay>},
      {"GET", "/api/v1/market", kEveryone, {}, AsJson<WriteMarket>},
      {"GET", "/api/v1/watch", kEveryone, {"code", "warn_at", "alerts_only"}, Watch},
      {"POST", "/api/v1/what-if", kEveryone, {}, AsJson<WriteAnswerTo<Basket, &BookView::WhatIf>>},
      {"POST",
       "/api/v1/largest-size",
       kEveryone,
       {},
       AsJson<WriteAnswerTo<SizeQuery, &BookView::FindLargestSize>>},
      {"POST",
       "/api/v1/stress",
       kEveryone,
       {},
       AsJson<WriteAnswerTo<StressQuery, &BookView::RunStress>>},
      {"GET", "/metrics", kOverseers, {}, Scrape}};
  return routes;
}

}  // namespace plimsoll
