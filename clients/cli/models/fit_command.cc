#include "plimsoll/clients/cli/models/fit_command.h"

#include <algorithm>

#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/models/fit_report.h"
#include "plimsoll/clients/cli/models/model_report.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/input/tables/series_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {
namespace {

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

// The given value; or else all of `usual` if choosing, and its first if not.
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

}  // namespace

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

}  // namespace plimsoll
