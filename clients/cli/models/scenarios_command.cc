#include <fmt/format.h>
#include <algorithm>
#include <filesystem>
#include <map>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/models/model_report.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"
#include "plimsoll/clients/report/quoting.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {
namespace {

constexpr std::array<std::string_view, 5> kQuantileNames = {"min", "1%", "50%", "99%", "max"};

class ScenarioReport {
 public:
  explicit ScenarioReport(const Market& market)
      : factors_(market.data().factors), scenarios_(market.scenarios()) {}

  std::string Json() const {
    JsonWriter json;
    json.Object("factors", [&] {
      for (size_t f = 0; f < factors_.size(); ++f) {
        json.Object(factors_[f].name, [&] { WriteFactor(f, json); });
      }
    });
    json.Field("warnings", scenarios_.warnings);
    return json.Finish();
  }

  std::string Text() const {
    TextTable models({"factor", "model", "today", "forecast volatility, by day"}, 2);
    std::vector<std::string> header = {"factor", "set"};
    header.insert(header.end(), kQuantileNames.begin(), kQuantileNames.end());
    TextTable moves(header, 2);
    for (size_t f = 0; f < factors_.size(); ++f) {
      const std::string today = factors_[f].kind == FactorKind::kFx
                                    ? fmt::format("{:.6g}", Today(f))
                                    : fmt::format("{:.6g}%", 100 * Today(f));
      std::string model = "-";
      std::vector<std::string> days;
      if (const FactorForecast* forecast = ForecastOf(f)) {
        model = Describe(forecast->model) + (forecast->fallback.empty() ? "" : ", a FALLBACK");
        for (const double sigma : forecast->volatilities) days.push_back(FormatChange(f, sigma));
      }
      models.AddRow({factors_[f].name, model, today, fmt::format("{}", fmt::join(days, " "))});
      for (const auto& [set, quantiles] : Quantiles(f)) {
        std::vector<std::string> row = {factors_[f].name, std::string(NameOf(set))};
        for (const double change : quantiles) row.push_back(FormatChange(f, change));
        moves.AddRow(std::move(row));
      }
    }
    return models.ToString() + "\n" + moves.ToString();
  }

  std::string Toml() const {
    std::string toml;
    for (size_t f = 0; f < factors_.size(); ++f) {
      const FactorForecast* forecast = ForecastOf(f);
      if (forecast == nullptr || factors_[f].proxy) continue;
      toml += (toml.empty() ? "" : "\n") +
              ModelToml(factors_[f].name, forecast->model, forecast->fallback);
    }
    return toml;
  }

  void WriteCsv(std::ostream& out) const {
    out << "set,group,scenario";
    for (const Factor& factor : factors_) out << ',' << CsvText(factor.name);
    out << '\n';
    for (const ScenarioBlock& block : scenarios_.blocks) {
      for (size_t s = 0; s < block.count; ++s) {
        std::string line = fmt::format("{},{},{}", NameOf(block.set), block.group + 1,
                                       CsvText(scenarios_.NameIn(block, s)));
        for (size_t f = 0; f < factors_.size(); ++f)
          line += fmt::format(",{:.12g}", ChangeIn(f, block.begin + s));
        out << line << '\n';
      }
    }
  }

 private:
  double Today(size_t f) const { return scenarios_.levels[f][scenarios_.layout.today]; }

  double ChangeIn(size_t f, size_t scenario) const {
    const double move = scenarios_.levels[f][scenario] - Today(f);
    return factors_[f].change == Change::kRelative && move != 0 ? move / Today(f) : move;
  }

  const FactorForecast* ForecastOf(size_t f) const {
    if (scenarios_.forecasts.empty()) return nullptr;
    const std::optional<FactorForecast>& forecast = scenarios_.forecasts[f];
    return forecast ? &*forecast : nullptr;
  }

  std::string FormatChange(size_t f, double change) const {
    if (factors_[f].change == Change::kRelative) return fmt::format("{:.2f}%", 100 * change);
    if (factors_[f].kind == FactorKind::kRate) return fmt::format("{:.1f}bp", 10'000 * change);
    return fmt::format("{:.4g}", change);
  }

  // Returns, for each set, the quantiles of the factor's changes that kQuantileNames lists. Only
  // the scenarios of the factor's own group count, and the 1% tails are counted as `var` counts
  // them.
  std::map<SetKind, std::vector<double>> Quantiles(size_t f) const {
    std::map<SetKind, std::vector<double>> by_set;
    for (const ScenarioBlock& block : scenarios_.blocks) {
      if (!block.factors.empty() && std::ranges::count(block.factors, f) == 0) continue;
      for (size_t s = 0; s < block.count; ++s)
        by_set[block.set].push_back(ChangeIn(f, block.begin + s));
    }
    for (auto& [set, changes] : by_set) {
      std::ranges::sort(changes);
      const size_t last = changes.size() - 1;
      changes = {changes[0], changes[last / 100], changes[last / 2], changes[last - (last / 100)],
                 changes[last]};
    }
    return by_set;
  }

  void WriteFactor(size_t f, JsonWriter& json) const {
    json.Field("today", Today(f));
    json.Field("change", NameOf(factors_[f].change));
    if (const FactorForecast* forecast = ForecastOf(f)) {
      WriteModel(forecast->model, forecast->fallback, json);
      json.Field("forecast", forecast->volatilities);
    }
    json.Object("quantiles", [&] {
      for (const auto& entry : Quantiles(f)) {
        json.Object(NameOf(entry.first), [&] {
          for (size_t q = 0; q < kQuantileNames.size(); ++q)
            json.Field(kQuantileNames.at(q), entry.second[q]);
        });
      }
    });
  }

  const std::vector<Factor>& factors_;
  const Scenarios& scenarios_;
};

struct ScenariosArguments : CommonArguments {
  std::filesystem::path market;
  std::filesystem::path export_file;
  bool toml = false;
};

absl::Status RunScenarios(const ScenariosArguments& arguments) {
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, LoadMarket(arguments.market));
  Warn(market->scenarios().warnings);
  const ScenarioReport report(*market);
  if (!arguments.export_file.empty()) {
    PLIMSOLL_TRY(
        WriteFile(arguments.export_file, [&](std::ostream& out) { report.WriteCsv(out); }));
  }
  if (arguments.toml) {
    Print(report.Toml());
  } else {
    Print(arguments.json ? report.Json() : report.Text());
  }
  return absl::OkStatus();
}

}  // namespace

void AddScenariosCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunScenarios, "scenarios", "Show each factor's model, forecast and quantiles",
                {"scenarios --market market.toml --export scenarios.csv"});
  AddMarket(command, arguments.market)->required();
  AddFile(command, "--export", "Write every scenario's changes as CSV", arguments.export_file);
  command->add_flag("--toml", arguments.toml, "Print tables that pin every factor's parameters")
      ->excludes("--json");
}

}  // namespace plimsoll
