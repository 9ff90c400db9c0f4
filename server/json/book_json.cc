#include "plimsoll/server/json/book_json.h"
#include "plimsoll/server/common/utc_time.h"

namespace plimsoll {
namespace {

std::vector<Decimal> AsList(const Band& band) { return {band.low, band.high}; }

std::vector<std::vector<Decimal>> AsList(const BandsByLevel& bands) {
  return {AsList(bands[0]), AsList(bands[1]), AsList(bands[2])};
}

template <typename T>
void WriteTerm(std::string_view name, const T& value, JsonWriter& json) {
  if constexpr (requires { value.has_value(); }) {
    if (value) WriteTerm(name, *value, json);
  } else if constexpr (requires { value.index(); }) {
    std::visit([&](const auto& held) { WriteTerm(name, held, json); }, value);
  } else if constexpr (std::is_same_v<T, Par>) {
    json.Field(name, "par");
  } else if constexpr (std::is_same_v<T, Date> || std::is_same_v<T, Tenor>) {
    json.Field(name, value.ToString());
  } else if constexpr (std::is_same_v<T, std::string>) {
    if (!value.empty()) json.Field(name, value);
  } else {
    json.Field(name, value);
  }
}

}  // namespace

void WriteAccount(const AccountLimit& limit, JsonWriter& json) {
  const LimitParts& parts = limit.parts;
  json.Field("limit", parts.limit);
  json.Field("value", parts.value);
  json.Field("historical", parts.historical);
  json.Field("fhs", parts.fhs);
  json.Field("hypothetical", parts.hypothetical);
  json.Field("event", parts.event);
  json.Field("concentration", parts.concentration);
  json.Field("listed_margin", parts.listed_margin);
  json.Field("listed_cash", parts.listed_cash);
  json.Field("commodity_margin", parts.commodity_margin);
  json.Field("commodity_value", parts.commodity_value);
  json.Field("limit_without_orders", limit.limit_without_orders);
  json.Field("margin_call", limit.margin_call);
  json.Field("market_version", limit.market_version);
  json.Field("level", NameOf(limit.level));
  json.FieldOrNull("parent", limit.parent);
  json.Field("allotment", limit.allotment);
  json.Field("trading", NameOf(limit.trading));
  json.Objects("cash_calls", limit.cash_calls, [&](const CashCall& call) {
    json.Field("asset", call.asset);
    json.Field("amount", call.amount);
  });
  json.FieldOrNull("fault", limit.fault);
  json.FieldOrNull("member", limit.member);
  json.FieldOrNull("group", limit.group);
}

void WriteDecision(const Decision& decision, JsonWriter& json) {
  json.Field("accepted", decision.accepted);
  json.Field("reason", NameOf(decision.reason));
  json.Field("limit_after", decision.limit_after);
  json.Field("reserved", decision.reserved);
  json.Field("limit_if_filled", decision.limit_if_filled);
  json.Field("standalone", decision.standalone);
  json.Field("market_version", decision.market_version);
}

void WriteDeal(const Deal& deal, JsonWriter& json) {
  ForEachDealField(
      [&](std::string_view name, auto member) { WriteTerm(name, deal.*member, json); });
}

void WritePositions(const Positions& positions, JsonWriter& json) {
  json.Objects("collateral", positions.collateral, [&](const Positions::Balance& balance) {
    json.Field("asset", balance.asset);
    json.Field("amount", balance.amount);
  });
  json.Objects("trades", positions.trades, [&](const Positions::HeldTrade& trade) {
    json.Field("id", trade.id);
    json.Object("deal", [&] { WriteDeal(trade.deal, json); });
    json.Field("value", trade.value);
  });
  json.Objects("orders", positions.orders, [&](const Positions::OpenOrder& order) {
    json.Field("id", order.id);
    json.Object("deal", [&] { WriteDeal(order.deal, json); });
    json.Field("open_notional", order.open_notional);
    json.Field("trade_out", order.trade_out);
  });
  json.Objects("listed", positions.listed, [&](const Positions::Listed& position) {
    json.Field("account", position.account);
    json.Field("instrument", position.instrument);
    json.Field("quantity", position.quantity);
    json.Field("average_price", position.average_price);
  });
  json.Field("market_version", positions.market_version);
}

void WriteCalls(const std::vector<CallRecord>& calls, JsonWriter& json) {
  json.Objects("calls", calls, [&](const CallRecord& call) {
    json.Field("account", call.account);
    json.Field("number", call.number);
    json.Field("kind", call.asset.empty() ? "margin" : "cash");
    json.FieldOrNull("asset", call.asset);
    json.Field("amount", call.amount);
    json.Field("time", TimeText(call.time));
    json.Field("deadline", TimeText(call.deadline));
    json.Field("overdue", call.overdue);
    json.Field("outcome", call.outcome);
    json.FieldOrNull("ended_at", call.ended_at ? TimeText(*call.ended_at) : "");
    json.Field("outstanding", call.outstanding);
  });
}

std::string NameOfSwap(const Corridors::Swap& swap) {
  return fmt::format("{}/{}", swap.near_days, swap.far_days);
}

void WriteCorridors(const Corridors& corridors, JsonWriter& json) {
  json.Field("price", corridors.price);
  json.Field("market", AsList(corridors.market));
  json.Object("terms", [&] {
    for (const Corridors::Term& term : corridors.terms) {
      json.Object(std::to_string(term.days), [&] {
        json.Field("swap", term.swap);
        json.Field("swap_money", term.swap_money);
        json.Field("interest", AsList(term.interest));
        json.Field("interest_money", AsList(term.interest_money));
        json.Field("corridor", AsList(term.corridor));
      });
    }
  });
  json.Object("swaps", [&] {
    for (const Corridors::Swap& swap : corridors.swaps) {
      json.Object(NameOfSwap(swap), [&] {
        json.Field("corridor", AsList(swap.corridor));
        json.Field("corridor_money", AsList(swap.corridor_money));
      });
    }
  });
  json.Field("market_version", corridors.market_version);
}

void WriteShift(const ShiftEvent& event, JsonWriter& json) {
  json.Field("sequence", event.sequence);
  json.Field("commodity", event.target.commodity);
  json.Field("kind", NameOf(event.target.kind));
  json.Field("side", NameOf(event.target.side));
  json.Field("days", event.target.days);
  json.Field("size", event.size);
  json.Field("market_version", event.market_version);
}

}  // namespace plimsoll
