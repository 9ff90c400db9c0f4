#include "plimsoll/server/json/risk_json.h"

#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

void WriteTail(const SetTail& tail, JsonWriter& json) {
  json.Field("set", tail.set);
  json.Field("group", tail.group);
  json.Field("scenarios", tail.scenarios);
  json.Field("measure", tail.measure);
  json.Objects("worst", tail.worst, [&](const TailScenario& scenario) {
    json.Field("name", scenario.name);
    json.Field("rank", scenario.rank);
    json.Field("result", scenario.result);
    json.Field("weight", scenario.weight);
    json.Objects("moves", scenario.moves, [&](const FactorMove& move) {
      json.Field("factor", move.factor);
      json.Field("change", move.change);
      json.Field("unit", move.unit);
    });
  });
  json.Field("lowest", tail.lowest);
  json.Field("highest", tail.highest);
  json.Field("counts", tail.counts);
}

void WriteOptional(std::string_view key, const std::optional<Decision>& decision,
                   JsonWriter& json) {
  if (!decision) return json.Field(key, std::optional<bool>());
  json.Object(key, [&] { WriteDecision(*decision, json); });
}

}  // namespace

void WriteAnswer(const Explanation& explanation, JsonWriter& json) {
  json.Field("account", explanation.limit.account);
  json.Object("limit", [&] { WriteAccount(explanation.limit, json); });
  json.Field("binding", explanation.binding);
  json.Objects("tails", explanation.tails, [&](const SetTail& tail) { WriteTail(tail, json); });
  json.Objects("contributions", explanation.contributions, [&](const HoldingShare& share) {
    json.Field("kind", share.kind);
    json.Field("account", share.account);
    json.Field("name", share.name);
    json.Field("value", share.value);
    json.Field("risk", share.risk);
    json.Field("event", share.event);
    json.Field("concentration", share.concentration);
    json.Field("margin", share.margin);
    json.Field("total", share.Total());
  });
  json.Objects("groups", explanation.groups, [&](const GroupResults& group) {
    json.Field("future", group.future);
    json.Field("prices", group.prices);
    json.Field("volatility_multipliers", group.volatility_multipliers);
    json.Field("results", group.results);
  });
}

void WriteAnswer(const WhatIfResult& result, JsonWriter& json) {
  json.Object("before", [&] { WriteAccount(result.before, json); });
  json.Object("after", [&] { WriteAccount(result.after, json); });
  json.Field("trade_values", result.trade_values);
  json.Objects("collateral", result.collateral, [&](const CollateralResult& move) {
    json.Field("accepted", move.accepted);
    json.Field("reason", move.reason);
    json.Field("balance", move.balance);
  });
}

void WriteAnswer(const LargestSize& found, JsonWriter& json) {
  json.Field("size", found.size);
  WriteOptional("decision", found.decision, json);
  WriteOptional("refusal", found.refusal, json);
  json.Field("other_notional", found.other_notional);
  json.Field("market_version", found.market_version);
}

void WriteAnswer(const StressResult& result, JsonWriter& json) {
  json.Objects("codes", result.codes, [&](const StressedCode& code) {
    json.Field("account", code.account);
    json.Field("value", code.value);
    json.Field("loss", code.loss);
    json.Field("uncovered", code.uncovered);
    json.FieldOrNull("member", code.member);
    json.FieldOrNull("group", code.group);
  });
  json.Field("two_largest", result.two_largest);
  json.Objects("groups", result.groups, [&](const StressedGroup& group) {
    json.Field("name", group.name);
    json.Field("codes", group.codes);
    json.Field("uncovered", group.uncovered);
  });
  json.Field("two_largest_groups", result.two_largest_groups);
  json.Field("faulty", result.faulty);
  json.Field("market_version", result.market_version);
}

void WriteUpdate(const LimitUpdate& update, JsonWriter& json) {
  json.Field("account", update.account);
  json.Field("code", update.code);
  json.Field("event", update.event);
  json.Field("limit", update.limit);
  json.Field("funds", update.funds);
  json.Field("use", update.use);
  json.Field("warning", update.warning);
  json.Field("margin_call", update.margin_call);
  json.Field("trading", update.trading);
  json.Field("market_version", update.market_version);
  json.Field("time", TimeText(update.time));
  json.FieldOrNull("member", update.member);
  json.Field("closed", update.closed);
  WriteCalls(update.calls, json);
  json.Field("flagged_fills", update.flagged_fills);
}

}  // namespace plimsoll
