#include "plimsoll/server/api/http/routes.h"

#include "plimsoll/server/api/commands/dispatch.h"
#include "plimsoll/server/api/http/market_page.h"
#include "plimsoll/server/api/http/watch_page.h"
#include "plimsoll/server/json/book_json.h"
#include "plimsoll/server/json/json_questions.h"
#include "plimsoll/server/json/risk_json.h"
#include "plimsoll/server/json/server_json.h"

namespace plimsoll {
namespace {

// Runs the command on this server, or in a cluster has `remote` put it to the primaries.
template <const auto& kRow, typename Remote>
ResultOf<kRow> Ask(const HttpCall& call, Remote remote, const InputOf<kRow>& input = {}) {
  // A route may be admitted as one command and then ask another, as /limits does with an account.
  PLIMSOLL_TRY(call.caller.CheckRole(kRow.roles));
  PLIMSOLL_ASSIGN(const auto cluster, call.Cluster());
  if (cluster == nullptr) return Run<kRow>(call, input);
  if constexpr (std::is_same_v<InputOf<kRow>, std::monostate>) {
    return std::invoke(remote, cluster);
  } else {
    return std::invoke(remote, cluster, input);
  }
}

template <absl::Status (*kWrite)(const HttpCall&, JsonWriter&)>
absl::StatusOr<HttpResponse> AsJson(const HttpCall& call) {
  JsonWriter json(JsonWriter::Form::kOneLine);
  PLIMSOLL_TRY(kWrite(call, json));
  return HttpResponse{.type = "application/json", .body = json.Finish()};
}

absl::Status WriteSession(const HttpCall& call, JsonWriter& json) {
  json.Field("name", call.caller.token().name);
  json.Field("role", call.caller.token().role);
  json.Field("asks_for_tokens", call.backend.authenticator.asks_for_tokens());
  json.Field("base_currency", BookView(call.backend.book).market()->data().currencies.front().name);
  json.Field("warn_at", call.backend.feed->warn_at());
  return absl::OkStatus();
}

absl::Status WriteLimits(const HttpCall& call, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const AccountId account, call.parameters.Account());
  std::vector<AccountLimit> limits;
  if (call.parameters.All("account").empty()) {
    PLIMSOLL_ASSIGN(limits, Ask<commands::kListLimits>(call, &ClusterReader::ListLimits));
  } else {
    PLIMSOLL_ASSIGN(limits.emplace_back(),
                    Ask<commands::kGetLimit>(call, &ClusterReader::GetLimit, account));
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
                  Ask<commands::kListPositions>(call, &ClusterReader::ListPositions, account));
  WritePositions(positions, json);
  return absl::OkStatus();
}

absl::Status WriteExplanation(const HttpCall& call, JsonWriter& json) {
  ExplainQuery query;
  PLIMSOLL_ASSIGN(query.account, call.parameters.Account());
  PLIMSOLL_ASSIGN(query.scenarios, call.parameters.Count("scenarios", query.scenarios));
  PLIMSOLL_ASSIGN(query.holdings, call.parameters.Count("holdings", query.holdings));
  PLIMSOLL_ASSIGN(const Explanation explanation,
                  Ask<commands::kExplainLimit>(call, &ClusterReader::ExplainLimit, query));
  WriteAnswer(explanation, json);
  return absl::OkStatus();
}

absl::StatusOr<HttpResponse> ShowDay(const HttpCall& call) {
  PLIMSOLL_ASSIGN(const AccountId code, call.parameters.Account());
  HttpResponse response{.type = "application/json"};
  PLIMSOLL_ASSIGN(response.body, Ask<commands::kGetDay>(call, &ClusterReader::GetDayAsJson, code));
  return response;
}

absl::Status WriteServers(const HttpCall& call, JsonWriter& json) {
  PLIMSOLL_ASSIGN(const auto cluster, call.Cluster());
  std::vector<ServerStatus> servers;
  if (cluster) {
    PLIMSOLL_ASSIGN(servers, cluster->ListServers());
  }
  json.Objects("servers", servers, [&](const ServerStatus& server) { WriteServer(server, json); });
  return absl::OkStatus();
}

// Answers a question that comes as JSON in the request's body.
template <const auto& kRow, auto kRemote>
absl::Status WriteAnswerTo(const HttpCall& call, JsonWriter& json) {
  InputOf<kRow> question;
  PLIMSOLL_TRY(ReadQuestion(call.body, question));
  PLIMSOLL_ASSIGN(const auto answer, Ask<kRow>(call, kRemote, question));
  WriteAnswer(answer, json);
  return absl::OkStatus();
}

absl::StatusOr<HttpResponse> Scrape(const HttpCall& call) {
  return HttpResponse{.type = "text/plain; version=0.0.4; charset=utf-8",
                      .body = MetricsText(call)};
}

}  // namespace

std::span<const HttpRoute> HttpRoutes() {
  using namespace commands;
  static const std::vector<HttpRoute> routes = {
      {"GET", "/api/v1/session", kGetSession, {}, AsJson<WriteSession>},
      {"GET", "/api/v1/limits", kListLimits, {"account"}, AsJson<WriteLimits>},
      {"GET", "/api/v1/positions", kListPositions, {"account"}, AsJson<WriteHeld>},
      {"GET",
       "/api/v1/explain",
       kExplainLimit,
       {"account", "scenarios", "holdings"},
       AsJson<WriteExplanation>},
      {"GET", "/api/v1/day", kGetDay, {"account"}, ShowDay},
      {"GET", "/api/v1/market", kGetMarket, {}, AsJson<WriteMarket>},
      {"GET", "/api/v1/servers", kListServers, {}, AsJson<WriteServers>},
      {"GET",
       "/api/v1/watch",
       kWatchLimits,
       {"code", "warn_at", "alerts_only", "call_alerts"},
       WatchLimits},
      {"POST",
       "/api/v1/what-if",
       kWhatIf,
       {},
       AsJson<WriteAnswerTo<kWhatIf, &ClusterReader::WhatIf>>},
      {"POST",
       "/api/v1/largest-size",
       kFindLargestSize,
       {},
       AsJson<WriteAnswerTo<kFindLargestSize, &ClusterReader::FindLargestSize>>},
      {"POST",
       "/api/v1/stress",
       kRunStress,
       {},
       AsJson<WriteAnswerTo<kRunStress, &ClusterReader::RunStress>>},
      {"GET", "/metrics", kGetMetrics, {}, Scrape}};
  return routes;
}

}  // namespace plimsoll
