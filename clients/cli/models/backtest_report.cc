#include "plimsoll/clients/cli/models/backtest_report.h"

#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

void WriteTest(std::string_view name, const RatioTest& test, JsonWriter& json) {
  json.Object(name, [&] {
    json.Field("statistic", test.statistic);
    json.Field("p_value", test.p_value);
  });
}

void WriteTrack(const MarginTrack& track, const std::vector<Date>& dates, JsonWriter& json) {
  const Coverage& coverage = track.coverage;
  json.Field("horizon", track.horizon);
  json.Field("confidence", track.confidence);
  json.Field("days", coverage.days);
  json.Field("exceptions", coverage.exceptions);
  json.Field("mean_margin", coverage.mean_margin);
  json.Field("peak_to_trough", coverage.peak_to_trough);
  json.Field("largest_30_day_rise", coverage.largest_rise);
  json.Field("tested_days", coverage.tested_days);
  json.Field("tested_exceptions", coverage.tested_exceptions);
  WriteTest("kupiec", coverage.kupiec, json);
  WriteTest("independence", coverage.independence, json);
  WriteTest("conditional_coverage", coverage.conditional_coverage, json);
  json.Field("traffic_light", NameOf(coverage.traffic_light));
  json.Objects("exception_days", track.ExceptionDays(), [&](size_t day) {
    json.Field("date", dates[day].ToString());
    json.Field("margin", track.margins[day]);
    json.Field("loss", track.losses[day]);
  });
}

}  // namespace

std::string FormatAmount(double amount) {
  return FormatAmount(Decimal::FromDouble(amount).value_or(Decimal()));
}

std::vector<std::string> CoverageHeader() {
  return {"exceptions",  "rate",     "mean margin",    "peak/trough",
          "30-day rise", "Kupiec p", "independence p", "light"};
}

std::vector<std::string> CoverageCells(const Coverage& coverage) {
  const double rate = static_cast<double>(coverage.exceptions) / static_cast<double>(coverage.days);
  return {std::to_string(coverage.exceptions),
          fmt::format("{:.2f}%", 100 * rate),
          FormatAmount(coverage.mean_margin),
          coverage.peak_to_trough ? fmt::format("{:.2f}", *coverage.peak_to_trough) : "-",
          coverage.largest_rise ? fmt::format("{:.0f}%", 100 * *coverage.largest_rise) : "-",
          fmt::format("{:.3f}", coverage.kupiec.p_value),
          fmt::format("{:.3f}", coverage.independence.p_value),
          std::string(NameOf(coverage.traffic_light))};
}

std::string BacktestJson(const Backtest& backtest) {
  JsonWriter json;
  json.Field("from", backtest.dates.front().ToString());
  json.Field("to", backtest.dates.back().ToString());
  json.Object("accounts", [&] {
    for (const AccountBacktest& account : backtest.accounts) {
      json.Object(account.account.text(), [&] {
        for (const MarginTrack& track : account.tracks) {
          json.Object(track.name, [&] { WriteTrack(track, backtest.dates, json); });
        }
      });
    }
  });
  json.Field("warnings", backtest.warnings);
  return json.Finish();
}

std::string BacktestText(const Backtest& backtest) {
  std::vector<std::string> header = CoverageHeader();
  header.insert(header.begin(), {"account", "set"});
  TextTable table(header, 2);
  for (const AccountBacktest& account : backtest.accounts) {
    for (const MarginTrack& track : account.tracks) {
      std::vector<std::string> row = CoverageCells(track.coverage);
      row.insert(row.begin(), {account.account.text(), track.name});
      table.AddRow(std::move(row));
    }
  }
  return fmt::format("{} days from {} to {}, in {}\n\n{}", backtest.dates.size(),
                     backtest.dates.front().ToString(), backtest.dates.back().ToString(),
                     backtest.base_currency, table.ToString());
}

}  // namespace plimsoll
