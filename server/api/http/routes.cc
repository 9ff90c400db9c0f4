#include "plimsoll/server/api/http/routes.h"

#include "plimsoll/server/access/caller_view.h"
#include "plimsoll/server/api/http/day_page.h"
#include "plimsoll/server/api/http/market_page.h"
#include "plimsoll/server/api/http/watch_page.h"
#include "plimsoll/server/json/book_json.h"
#include "plimsoll/server/json/json_questions.h"
#include "plimsoll/server/json/risk_json.h"
#include "plimsoll/server/json/server_json.h"

namespace plimsoll {
namespace {

// ask(book) gets this server's book or the cluster's, which take the same questions.
template <typename Ask>
auto AskBook(const HttpCall& call, const Ask& ask) -> decltype(ask(std::declval<CallerView>())) {
  PLIMSOLL_ASSIGN(const std::optional<Client> cluster, call.Cluster());
  return cluster ? ask(*cluster) : ask(CallerView(call.backend.book, *call.caller));
}

template <absl::Status (*kWrite)(const HttpCall&, JsonWriter&)>
absl::StatusOr<HttpResponse> AsJson(const HttpCall& call) {
  JsonWriter json(JsonWriter::Form::kOneLine);
  PLIMSOLL_TRY(kWrite(call, json));
  return HttpResponse{.type = "application/json", .body = json.Finish()};
}

absl::Status WriteSession(const HttpCall& call, JsonWriter& json) {
  json.Field("name", call.caller->token().name);
  json.Field("role", call.caller->token().role);
  json.Field("asks_for_tokens", call.backend.gate.asks_for_tokens());
  json.Field("base_currency", BookView(call.backend.book).market()->data().currencies.front().name);
  json.Field("warn_at", call.feed.warn_at());
  return absl::OkStatus();
}

absl::Status WriteLimits(const HttpCall& call, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, call.parameters.Account());
  std::vector<AccountLimit> limits;
  if (call.parameters.All("account").empty()) {
    PLIMSOLL_ASSIGN(limits, AskBook(call, [&](const auto& book) { return book.ListLimits(); }));
  } else {
    PLIMSOLL_ASSIGN(limits.emplace_back(),
                    AskBook(call, [&](const auto& book) { return book.GetLimit(account); }));
  }
  json.Object("accounts", [&] {
    for (const AccountLimit& limit : limits)
      json.Object(limit.account.text(), [&] { WriteAccount(limit, json); });
  });
  return absl::OkStatus();
}

absl::Status WriteHeld(const HttpCall& call, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, call.parameters.Account());
  PLIMSOLL_ASSIGN(const Positions positions,
                  AskBook(call, [&](const auto& book) { return book.ListPositions(account); }));
  WritePositions(positions, json);
  return absl::OkStatus();
}

absl::Status WriteExplanation(const HttpCall& call, JsonWriter& json) {
  ExplainQuery query;
  PLIMSOLL_ASSIGN(query.account, call.parameters.Account());
  PLIMSOLL_ASSIGN(query.scenarios, call.parameters.Count("scenarios", query.scenarios));
  PLIMSOLL_ASSIGN(query.holdings, call.parameters.Count("holdings", query.holdings));
  PLIMSOLL_ASSIGN(const Explanation explanation,
                  AskBook(call, [&](const auto& book) { return book.ExplainLimit(query); }));
  WriteAnswer(explanation, json);
  return absl::OkStatus();
}

absl::StatusOr<HttpResponse> ShowDay(const HttpCall& call) {
  PLIMSOLL_ASSIGN(const AccountId code, call.parameters.Account());
  HttpResponse response{.type = "application/json"};
  PLIMSOLL_ASSIGN(const std::optional<Client> cluster, call.Cluster());
  PLIMSOLL_ASSIGN(response.body,
                  cluster ? cluster->GetDayAsJson(code) : DayJson(call.feed, *call.caller, code));
  return response;
}

absl::Status WriteServers(const HttpCall& call, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const std::optional<Client> cluster, call.Cluster());
  std::vector<ServerStatus> servers;
  if (cluster) {
    PLIMSOLL_ASSIGN(servers, cluster->ListServers());
  }
  json.Objects("servers", servers, [&](const ServerStatus& server) { WriteServer(server, json); });
  return absl::OkStatus();
}

auto Put(const auto& book, const Basket& basket) { return book.WhatIf(basket); }
auto Put(const auto& book, const SizeQuery& query) { return book.FindLargestSize(query); }
auto Put(const auto& book, const StressQuery& query) { return book.RunStress(query); }

template <typename Query>
absl::Status WriteAnswerTo(const HttpCall& call, JsonWriter& json) {
  Query query;
  PLIMSOLL_TRY(ReadQuestion(call.body, query));
  PLIMSOLL_ASSIGN(const auto answer,
                  AskBook(call, [&](const auto& book) { return Put(book, query); }));
  WriteAnswer(answer, json);
  return absl::OkStatus();
}

absl::StatusOr<HttpResponse> Scrape(const HttpCall& call) {
  return HttpResponse{.type = "text/plain; version=0.0.4; charset=utf-8",
                      .body = MetricsText(call)};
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
      {"GET", "/api/v1/day", kEveryone, {"account"}, ShowDay},
      {"GET", "/api/v1/market", kEveryone, {}, AsJson<WriteMarket>},
      {"GET", "/api/v1/servers", kOverseers, {}, AsJson<WriteServers>},
      {"GET", "/api/v1/watch", kEveryone, {"code", "warn_at", "alerts_only"}, WatchLimits},
      {"POST", "/api/v1/what-if", kEveryone, {}, AsJson<WriteAnswerTo<Basket>>},
      {"POST", "/api/v1/largest-size", kEveryone, {}, AsJson<WriteAnswerTo<SizeQuery>>},
      {"POST", "/api/v1/stress", kEveryone, {}, AsJson<WriteAnswerTo<StressQuery>>},
      {"GET", "/metrics", kOverseers, {}, Scrape}};
  return routes;
}

}  // namespace plimsoll
