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
auto AskBook(const Visit& visit, const Ask& ask) -> decltype(ask(std::declval<CallerView>())) {
  PLIMSOLL_ASSIGN(const std::optional<Client> cluster, visit.Cluster());
  return cluster ? ask(*cluster) : ask(CallerView(visit.backend.book, *visit.caller));
}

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
             BookView(visit.backend.book).market()->data().currencies.front().name);
  json.Field("warn_at", visit.feed.warn_at());
  return absl::OkStatus();
}

absl::Status WriteLimits(const Visit& visit, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, visit.parameters.Account());
  std::vector<AccountLimit> limits;
  if (visit.parameters.All("account").empty()) {
    PLIMSOLL_ASSIGN(limits, AskBook(visit, [&](const auto& book) { return book.ListLimits(); }));
  } else {
    PLIMSOLL_ASSIGN(limits.emplace_back(),
                    AskBook(visit, [&](const auto& book) { return book.GetLimit(account); }));
  }
  json.Object("accounts", [&] {
    for (const AccountLimit& limit : limits)
      json.Object(limit.account.text(), [&] { WriteAccount(limit, json); });
  });
  return absl::OkStatus();
}

absl::Status WriteHeld(const Visit& visit, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, visit.parameters.Account());
  PLIMSOLL_ASSIGN(const Positions positions,
                  AskBook(visit, [&](const auto& book) { return book.ListPositions(account); }));
  WritePositions(positions, json);
  return absl::OkStatus();
}

absl::Status WriteExplanation(const Visit& visit, JsonWriter& json) {
  ExplainQuery query;
  PLIMSOLL_ASSIGN(query.account, visit.parameters.Account());
  PLIMSOLL_ASSIGN(query.scenarios, visit.parameters.Count("scenarios", query.scenarios));
  PLIMSOLL_ASSIGN(query.holdings, visit.parameters.Count("holdings", query.holdings));
  PLIMSOLL_ASSIGN(const Explanation explanation,
                  AskBook(visit, [&](const auto& book) { return book.ExplainLimit(query); }));
  WriteAnswer(explanation, json);
  return absl::OkStatus();
}

absl::StatusOr<HttpResponse> ShowDay(const Visit& visit) {
  PLIMSOLL_ASSIGN(const AccountId code, visit.parameters.Account());
  HttpResponse response{.type = "application/json"};
  PLIMSOLL_ASSIGN(const std::optional<Client> cluster, visit.Cluster());
  PLIMSOLL_ASSIGN(response.body,
                  cluster ? cluster->GetDayAsJson(code) : DayJson(visit.feed, *visit.caller, code));
  return response;
}

absl::Status WriteServers(const Visit& visit, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const std::optional<Client> cluster, visit.Cluster());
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
absl::Status WriteAnswerTo(const Visit& visit, JsonWriter& json) {
  Query query;
  PLIMSOLL_TRY(ReadQuestion(visit.body, query));
  PLIMSOLL_ASSIGN(const auto answer,
                  AskBook(visit, [&](const auto& book) { return Put(book, query); }));
  WriteAnswer(answer, json);
  return absl::OkStatus();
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
