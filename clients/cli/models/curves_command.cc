#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/bootstrap.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/market_data/zero_curve.h"
#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

struct CurvesArguments : CommonArguments {
  std::filesystem::path market;
  std::vector<std::string> curves;
};

// The rates are in percent, in the curve's compounding. The forward rate runs from the tenor
// before.
struct CurvePoint {
  Tenor tenor;
  Date date;
  double discount_factor = 0;
  double zero_rate = 0;
  double forward_rate = 0;
};

struct ShownCurve {
  const Curve* curve;
  std::vector<CurvePoint> points;
  std::vector<RepricedQuote> quotes;
};

std::vector<CurvePoint> PointsOf(const Curve& curve, const ZeroCurve& today, Date as_of) {
  const auto in_percent = [&](double rate) {
    return QuotedRate(rate, curve.compounding) / kPercent;
  };
  std::vector<CurvePoint> points;
  Date before = as_of;
  for (const Pillar& pillar : curve.pillars) {
    const Date date = as_of + pillar.tenor;
    // Two tenors, such as 4W and 1M in February, can fall on one day.
    const double forward =
        date > before ? in_percent(today.LogGrowth(before, date) * kDaysPerYear / (date - before))
                      : points.back().forward_rate;
    points.push_back(
        {pillar.tenor, date, today.Discount(date), in_percent(today.Rate(date)), forward});
    before = date;
  }
  return points;
}

std::string CurvesJson(Date as_of, const std::vector<ShownCurve>& curves) {
  JsonWriter json;
  const auto write_curve = [&](const ShownCurve& shown) {
    json.Field("compounding", shown.curve->compounding);
    json.Field("interpolation", shown.curve->interpolation);
    for (const auto& column : {std::pair{"discount_factors", &CurvePoint::discount_factor},
                               {"zero_rates", &CurvePoint::zero_rate},
                               {"forward_rates", &CurvePoint::forward_rate}}) {
      json.Object(column.first, [&] {
        for (const CurvePoint& point : shown.points)
          json.Field(point.tenor.ToString(), point.*column.second);
      });
    }
    json.Object("quotes", [&] {
      for (const RepricedQuote& quote : shown.quotes) {
        json.Object(quote.tenor.ToString(), [&] {
          json.Field("instrument", quote.instrument);
          json.Field("pillar", quote.last_day.ToString());
          json.Field("unit", quote.in_points ? "price" : "percent");
          json.Field("quote", quote.quote);
          json.Field("implied", quote.implied);
          json.Field("error", quote.implied - quote.quote);
        });
      }
    });
  };
  json.Field("as_of", as_of.ToString());
  json.Object("curves", [&] {
    for (const ShownCurve& shown : curves)
      json.Object(shown.curve->name, [&] { write_curve(shown); });
  });
  return json.Finish();
}

std::string CurveText(const ShownCurve& shown) {
  TextTable points({"tenor", "date", "discount factor", "zero rate", "forward rate"}, 2);
  for (const CurvePoint& point : shown.points) {
    points.AddRow({point.tenor.ToString(), point.date.ToString(),
                   fmt::format("{:.8f}", point.discount_factor),
                   fmt::format("{:.4f}", point.zero_rate),
                   fmt::format("{:.4f}", point.forward_rate)});
  }
  TextTable quotes({"instrument", "pillar", "quote", "implied", "error"}, 2);
  for (const RepricedQuote& quote : shown.quotes) {
    // An error is shown in basis points, or in ten-thousandths of a price.
    const double error = std::abs(quote.implied - quote.quote) * (quote.in_points ? 1e4 : 100);
    quotes.AddRow({quote.instrument, quote.last_day.ToString(), fmt::format("{:.6f}", quote.quote),
                   fmt::format("{:.6f}", quote.implied),
                   fmt::format("{:.4f} {}", error, quote.in_points ? "pips" : "bp")});
  }
  const Curve& curve = *shown.curve;
  return fmt::format("{}: {} rates, {}\n{}{}", curve.name, NameOf(curve.compounding),
                     NameOf(curve.interpolation), points.ToString(),
                     shown.quotes.empty() ? "" : "\n" + quotes.ToString());
}

// Today's curves need no scenario, so a market whose history is still too short can be shown.
absl::Status RunCurves(const CurvesArguments& arguments) {
  PLIMSOLL_ASSIGN(const MarketDefinition definition, ReadMarket(arguments.market));
  const MarketData& market = definition.data;
  const absl::StatusOr<std::vector<double>> values = TodaysValues(market);
  PLIMSOLL_TRY(At(Label(arguments.market), values.status()));
  std::vector<CurveId> wanted;
  for (const std::string& name : arguments.curves) {
    const absl::StatusOr<CurveId> id = FindByName(market.curves, name, "curve");
    PLIMSOLL_TRY(At("--curve", id.status()));
    wanted.push_back(*id);
  }
  const CurvesAndRates today = TodaysCurvesAndRates(market, *values);
  std::vector<ShownCurve> shown;
  for (size_t id = 0; id < market.curves.size(); ++id) {
    if (!wanted.empty() && std::ranges::count(wanted, id) == 0) continue;
    const Curve& curve = market.curves[id];
    PLIMSOLL_ASSIGN(std::vector<RepricedQuote> quotes, RepriceQuotes(market, curve, today));
    shown.push_back({&curve, PointsOf(curve, today.curves[id], market.as_of), std::move(quotes)});
  }
  Warn(definition.notes);
  std::string text;
  for (const ShownCurve& one : shown) text += (text.empty() ? "" : "\n") + CurveText(one);
  if (shown.empty()) text = "No curves.\n";
  Print(arguments.json ? CurvesJson(market.as_of, shown) : text);
  return absl::OkStatus();
}

}  // namespace

void AddCurvesCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunCurves, "curves", "Show today's curves, and how well each quote is repriced",
                {"curves --market market.toml --curve RUB"});
  AddMarket(command, arguments.market)->required();
  AddRepeated(command, "--curve", "Show only this curve. May be repeated",
              [&names = arguments.curves](const std::string& name) {
                names.push_back(name);
                return absl::OkStatus();
              })
      ->type_name("NAME");
}

}  // namespace plimsoll
