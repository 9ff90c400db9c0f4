#include "plimsoll/clients/cli/bounds/bounds_report.h"

#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

std::string BandText(const Band& band) {
  return fmt::format("{:.4f} to {:.4f}", band.low.ToDouble(), band.high.ToDouble());
}

std::string PriceText(const std::optional<Decimal>& price) {
  return price ? fmt::format("{:.10g}", price->ToDouble()) : "-";
}

std::string NameOfShift(const ShiftTarget& target) {
  return fmt::format("{}:{}:{}:{}", Escape(target.commodity), NameOf(target.kind),
                     NameOf(target.side), target.days);
}

}  // namespace

std::string BaseMarginsJson(const BaseMargins& margins) {
  JsonWriter json;
  json.Object("instruments", [&] {
    for (const BaseMargin& margin : margins.instruments) {
      json.Object(margin.instrument, [&] {
        json.Field("buy", margin.buy);
        json.Field("sell", margin.sell);
        json.Field("synthetic", margin.synthetic);
        json.Field("settlement_price", margin.settlement_price);
        json.Field("lower_limit", margin.lower_limit);
        json.Field("upper_limit", margin.upper_limit);
      });
    }
  });
  json.Field("market_version", margins.market_version);
  return json.Finish();
}

std::string BaseMarginsText(const BaseMargins& margins) {
  if (margins.instruments.empty()) return "The market lists no futures or options.\n";
  TextTable table(
      {"instrument", "buy", "sell", "synthetic", "settlement price", "lower limit", "upper limit"},
      1);
  for (const BaseMargin& margin : margins.instruments) {
    table.AddRow({margin.instrument, FormatMoney(margin.buy), FormatMoney(margin.sell),
                  FormatMoney(margin.synthetic), PriceText(margin.settlement_price),
                  PriceText(margin.lower_limit), PriceText(margin.upper_limit)});
  }
  return table.ToString();
}

std::string CorridorsJson(const std::vector<Corridors>& all) {
  JsonWriter json;
  json.Object("commodities", [&] {
    for (const Corridors& one : all) json.Object(one.commodity, [&] { WriteCorridors(one, json); });
  });
  return json.Finish();
}

std::string CorridorsText(const std::vector<Corridors>& all) {
  if (all.empty()) return "The market has no commodities.\n";
  std::string text;
  for (const Corridors& one : all) {
    TextTable terms(
        {"days", "price corridor", "swap, %", "interest range 1, %", "range 2", "range 3"}, 1);
    for (const Corridors::Term& term : one.terms) {
      terms.AddRow({std::to_string(term.days), BandText(term.corridor),
                    fmt::format("{:.4f}", term.swap.ToDouble()), BandText(term.interest[0]),
                    BandText(term.interest[1]), BandText(term.interest[2])});
    }
    TextTable swaps({"swap", "corridor, %", "in money"}, 1);
    for (const Corridors::Swap& swap : one.swaps) {
      swaps.AddRow({NameOfSwap(swap), BandText(swap.corridor), BandText(swap.corridor_money)});
    }
    text += fmt::format("{}{} at {}. Market ranges: {}; {}; {}\n\n{}{}", text.empty() ? "" : "\n",
                        Escape(one.commodity), PriceText(one.price), BandText(one.market[0]),
                        BandText(one.market[1]), BandText(one.market[2]), terms.ToString(),
                        one.swaps.empty() ? "" : "\n" + swaps.ToString());
  }
  return text;
}

std::string WideningJson(const WideningResult& result) {
  JsonWriter json;
  json.Field("lower_limit", result.lower_limit);
  json.Field("upper_limit", result.upper_limit);
  json.Field("settlement_price", result.settlement_price);
  json.Field("repeated", result.repeated);
  json.Field("market_version", result.market_version);
  return json.Finish();
}

std::string WideningText(const WideningResult& result) {
  return fmt::format("Market {}: limits from {} to {}, settlement price {}.{}\n",
                     result.market_version, result.lower_limit.ToString(),
                     result.upper_limit.ToString(), result.settlement_price.ToString(),
                     result.repeated ? " This was sent before; nothing changed." : "");
}

std::string ShiftsJson(const std::optional<ShiftResult>& applied, const ShiftStatus& status) {
  JsonWriter json;
  if (applied) {
    json.Object("applied", [&] {
      WriteShift(applied->event, json);
      json.Field("repeated", applied->repeated);
    });
  }
  json.Objects("proposals", status.proposals,
               [&](const ShiftEvent& event) { WriteShift(event, json); });
  json.Field("automatic", status.automatic);
  return json.Finish();
}

std::string ShiftsText(const std::optional<ShiftResult>& applied, const ShiftStatus& status) {
  std::string text;
  if (applied) {
    const ShiftEvent& event = applied->event;
    text += fmt::format("Market {}: {} by {} widths.{}\n", event.market_version,
                        NameOfShift(event.target), event.size.ToString(),
                        applied->repeated ? " This was sent before; nothing changed." : "");
  }
  for (const ShiftEvent& event : status.proposals) {
    text += fmt::format("Proposed: {} by {} widths.\n", NameOfShift(event.target),
                        event.size.ToString());
  }
  if (status.proposals.empty()) text += "No shift is proposed.\n";
  for (const std::string& commodity : status.automatic) {
    text += fmt::format("Shifts of {} apply at once.\n", Escape(commodity));
  }
  return text;
}

}  // namespace plimsoll
