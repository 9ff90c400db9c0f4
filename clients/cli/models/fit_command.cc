#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/models/fit_report.h"
#include "plimsoll/clients/cli/models/model_report.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/history.h"
#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/model/model_form.h"

namespace plimsoll {
namespace {

struct FitArguments : CommonArguments {
  std::filesystem::path file;
  std::optional<std::string> column;
  std::vector<std::pair<std::string, std::string>> where;  // Each is a header and a value.
  std::vector<std::string> missing;
  TableFormat format;
  std::optional<double> scale;
  std::optional<Change> changes = Change::kRelative;  // It is empty for --changes none.
  double max_jump = kDefaultMaxJump;
  std::optional<Date> from;
  std::optional<Date> to;
  size_t window = 0;  // Zero stands for all the changes.

  // With `choose`, the fit searches over each of the next four that is not given.
  std::optional<VarianceModel> model;
  std::optional<Orders> arma;
  std::optional<Orders> order;
  std::optional<Distribution> distribution;
  std::optional<double> lambda;
  bool constant = false;
  bool choose = false;

  std::optional<std::string> toml;  // It names the factor to print a table for.
};

constexpr size_t kMostChanges = 100'000;

SeriesOptions OptionsOf(const FitArguments& arguments) {
  SeriesOptions options{.scale = arguments.scale, .missing_words = arguments.missing};
  for (const std::string& mark : arguments.missing) {
    const absl::StatusOr<double> number = NumberReader({.decimal_mark = '.'}).ReadDouble(mark);
    if (number.ok()) options.missing.push_back(*number);
  }
  return options;
}

absl::StatusOr<std::vector<double>> ReadChanges(const FitArguments& arguments) {
  const bool needs_dates = arguments.changes || arguments.from || arguments.to;
  absl::StatusOr<SeriesFile> file = SeriesFile::Read(arguments.file, arguments.format, needs_dates);
  if (!file.ok() && needs_dates && SeriesFile::Read(arguments.file, arguments.format, false).ok()) {
    return BadInput("{}\nif the file holds changes with no dates, use --changes none",
                    MessageOf(file.status()));
  }
  PLIMSOLL_TRY(file.status());
  for (const auto& [header, value] : arguments.where)
    PLIMSOLL_TRY(At("--where", file->KeepRowsWhere(header, value)));
  PLIMSOLL_ASSIGN(const size_t column, file->FindColumn(arguments.column));
  PLIMSOLL_ASSIGN(Series series, file->ReadColumn(column, OptionsOf(arguments)));
  Warn(file->NotesOn(column));

  std::vector<Date> dates;
  std::vector<double> values;
  for (const Observation& seen : series.observations()) {
    if (seen.date < arguments.from.value_or(seen.date) ||
        seen.date > arguments.to.value_or(seen.date))
      continue;
    dates.push_back(seen.date);
    values.push_back(seen.value);
  }
  const size_t extra = arguments.changes ? 1 : 0;
  const size_t known = values.size() - std::min(extra, values.size());
  const size_t wanted = arguments.window > 0 ? arguments.window : std::max<size_t>(known, 1);
  if (known < wanted) {
    return BadInput("{}: the series is too short: it has {} changes in that range", file->label(),
                    known);
  }
  if (wanted > kMostChanges) {
    return BadInput("{}: a fit takes at most {} changes; use --window", file->label(),
                    kMostChanges);
  }
  if (!arguments.changes)
    return std::vector(values.end() - static_cast<std::ptrdiff_t>(wanted), values.end());
  const Factor factor{.name = Quote(file->header().NameOf(column)),
                      .change = *arguments.changes,
                      .history = std::make_shared<Series>(std::move(series)),
                      .max_jump = arguments.changes == Change::kRelative
                                      ? std::optional(arguments.max_jump)
                                      : std::nullopt};
  return ChangesOver(factor, std::span(dates).last(wanted + 1), 1, 0);
}

// Returns the values to try: the given one, or else all of `usual` with --choose, or else its
// first.
template <typename T>
std::vector<T> Choices(const std::optional<T>& given, bool choose, std::vector<T> usual) {
  if (given) return {*given};
  usual.resize(choose ? usual.size() : 1);
  return usual;
}

std::vector<ModelForm> Forms(const FitArguments& given) {
  using enum VarianceModel;
  using enum Distribution;
  std::vector<ModelForm> forms;
  for (const VarianceModel model : Choices(given.model, given.choose, {kGarch, kGjr, kEgarch})) {
    for (const Orders arma : Choices(given.arma, given.choose, {{0, 0}, {1, 0}, {0, 1}, {1, 1}})) {
      for (const Orders order :
           Choices(given.order, given.choose && model != kEwma, {{1, 1}, {2, 1}, {1, 2}})) {
        for (const auto errors :
             Choices(given.distribution, given.choose, {kNormal, kStudent, kGed})) {
          forms.push_back({model, arma, order, given.constant, errors, given.lambda});
        }
      }
    }
  }
  return forms;
}

absl::Status RunFit(const FitArguments& arguments) {
  if (arguments.model == VarianceModel::kEwma &&
      arguments.order.value_or(Orders{1, 1}) != Orders{1, 1}) {
    return BadInput("--order: ewma has no order but 1,1");
  }
  PLIMSOLL_ASSIGN(const std::vector<double> changes, ReadChanges(arguments));
  const std::vector<ModelForm> forms = Forms(arguments);
  PLIMSOLL_TRY(At(Label(arguments.file), CheckFittable(forms.front(), changes)));

  const std::vector<Fit> ranking =
      arguments.choose ? RankByBic(forms, changes) : std::vector<Fit>();
  const Fit fit = ranking.empty() ? FitModel(forms.front(), changes) : ranking.front();
  if (!fit.fallback.empty()) Warn({{"the fit fell back to ewma: " + fit.fallback}});
  if (arguments.toml) {
    Print(ModelToml(*arguments.toml, fit.model, fit.fallback));
  } else {
    Print(arguments.json ? FitJson(fit, changes, ranking) : FitText(fit, changes, ranking));
  }
  return absl::OkStatus();
}

// Unlike CLI11's own check of a range, this flag refuses a NaN.
template <typename Target>
CLI::Option* AddNumber(CLI::App* command, const std::string& name, const std::string& help,
                       double least, double most, Target& value) {
  return AddParsed(command, name, help,
                   [&value, least, most](const std::string& text) {
                     const absl::StatusOr<double> number =
                         NumberReader({.decimal_mark = '.'}).ReadDouble(text);
                     if (!number.ok() || *number < least || *number > most)
                       return BadInput("must be a number from {} to {}", least, most);
                     value = *number;
                     return absl::OkStatus();
                   })
      ->type_name("NUMBER");
}

// The flag takes the two orders of a model, as in "1,1".
CLI::Option* AddOrders(CLI::App* command, const std::string& name, const std::string& help,
                       size_t least_first, std::optional<Orders>& orders) {
  return AddParsed(command, name, help,
                   [&orders, least_first](const std::string& text) {
                     constexpr size_t kMost = VolatilityModel::kLongestLag;
                     const size_t comma = text.find(',');
                     const auto read = [](const std::string& part) {
                       return static_cast<size_t>(ParseDigits(part).value_or(kMost + 1));
                     };
                     const Orders given{read(text.substr(0, comma)), read(text.substr(comma + 1))};
                     if (comma == std::string::npos || given.first < least_first ||
                         std::max(given.first, given.second) > kMost) {
                       return BadInput("must be two orders from {},0 to {},{}", least_first, kMost,
                                       kMost);
                     }
                     orders = given;
                     return absl::OkStatus();
                   })
      ->type_name("N,N");
}

void AddFitFlags(CLI::App* command, FitArguments& arguments) {
  AddFile(command, "file", "A table with the series", arguments.file)->required();
  command->add_option("--column", arguments.column,
                      "Its header, or its position as in #3, if there are several");
  AddRepeated(command, "--where", "Use only the rows that have this value under this header",
              [&arguments](const std::string& text) {
                const size_t equals = text.find('=');
                if (equals == std::string::npos)
                  return BadInput("{} is not HEADER=VALUE", Quote(text));
                arguments.where.emplace_back(text.substr(0, equals), text.substr(equals + 1));
                return absl::OkStatus();
              })
      ->type_name("HEADER=VALUE");
  command->add_option("--missing", arguments.missing, "A word or a number that stands for no value")
      ->allow_extra_args(false);
  AddParsed(command, "--changes", "Default: relative. With none, the values are the changes",
            [&arguments](const std::string& text) {
              arguments.changes.reset();
              if (FoldCase(text) == "none") return absl::OkStatus();
              PLIMSOLL_ASSIGN(arguments.changes, ParseName<Change>(text));
              return absl::OkStatus();
            })
      ->type_name("none|relative|absolute");
  AddNamed(command, "--model", "Default: garch", arguments.model);
  AddOrders(command, "--arma", "Lags of ar and ma. Default: 0,0", 0, arguments.arma);
  AddOrders(command, "--order", "Lags of alpha and beta. Default: 1,1", 1, arguments.order);
  AddNamed(command, "--distribution", "Default: normal", arguments.distribution);
  command->add_flag("--constant", arguments.constant, "Give the mean a constant");
  AddNumber(command, "--lambda", "Fix ewma's decay, which is otherwise fitted", 0.01, 1,
            arguments.lambda);
  command->add_flag("--choose", arguments.choose,
                    "Choose by BIC the model, orders and distribution that are not given");
  command->add_option("--toml", arguments.toml, "Print a table that pins this factor's parameters")
      ->type_name("FACTOR")
      ->excludes("--json");
  AddDate(command, "--from", "The first date to use", arguments.from);
  AddDate(command, "--to", "The last date to use", arguments.to);
  AddCount(command, "--window", "Use only this many last changes", arguments.window);
  AddNumber(command, "--scale", "Multiply the values: 0.01 for rates in percent", 1e-12, 1e12,
            arguments.scale);
  AddNumber(command, "--max-jump", "The largest believable ratio between two days. Default: 5", 1,
            1e15, arguments.max_jump);
  AddTableFormat(command, arguments.format);
}

}  // namespace

void AddFitCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunFit, "fit", "Fit a volatility model to one series",
                {"fit synthetic_history.csv --column USD --window 1000 --model gjr"});
  AddFitFlags(command, arguments);
}

}  // namespace plimsoll
