#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <sstream>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/input/market/market_check.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

constexpr size_t kStepsShown = 3;

// A step is the change from one observation of a series to the next.
struct Step {
  Observation from;
  Observation to;
};

struct ColumnSummary {
  explicit ColumnSummary(const FileReading::Column& column) {
    for (const Observation& seen : column.series->observations())
      values.push_back({seen.date, seen.value / column.unit});
    for (size_t i = 1; i < values.size(); ++i) gaps.push_back({values[i - 1], values[i]});
    jumps = gaps;
    KeepLargest(gaps, [](const Step& step) { return step.to.date - step.from.date; });
    // A price's jump is by ratio, so that a change of units stands out; a rate's is by difference.
    KeepLargest(jumps, [&](const Step& step) {
      const double move = std::abs(step.to.value - step.from.value);
      return column.unit == 1
                 ? move /
                       std::max(1e-12, std::min(std::abs(step.from.value), std::abs(step.to.value)))
                 : move;
    });
  }

  template <typename Size>
  static void KeepLargest(std::vector<Step>& steps, const Size& size) {
    std::ranges::stable_sort(steps, std::greater(), size);
    steps.resize(std::min(steps.size(), kStepsShown));
  }

  std::vector<Observation> values;
  std::vector<Step> gaps;
  std::vector<Step> jumps;
};

void WriteColumn(const FileReading::Column& column, JsonWriter& json) {
  const ColumnSummary summary(column);
  json.Field("header", column.header);
  json.Field("values", summary.values.size());
  json.Field("first_date", summary.values.front().date.ToString());
  json.Field("last_date", summary.values.back().date.ToString());
  json.Field("last_value", summary.values.back().value);
  const auto write_step = [&](const Step& step) {
    json.Field("from_date", step.from.date.ToString());
    json.Field("to_date", step.to.date.ToString());
    json.Field("from", step.from.value);
    json.Field("to", step.to.value);
  };
  json.Objects("longest_gaps", summary.gaps, write_step);
  json.Objects("largest_jumps", summary.jumps, write_step);
}

std::string CheckJson(const MarketCheck& check) {
  JsonWriter json;
  json.Objects("files", check.files, [&](const FileReading& file) {
    json.Field("table", file.table);
    json.Field("file", file.file);
    json.Field("kind", file.kind);
    json.Field("encoding", file.encoding);
    json.Field("header_row", file.header_row);
    json.Field("rows_passed_over", file.rows_passed_over);
    json.Field("date_column", file.date_column);
    json.Field("date_form", file.date_form);
    json.Field("newest_first", file.newest_first);
    json.Objects("columns", file.columns,
                 [&](const FileReading::Column& column) { WriteColumn(column, json); });
  });
  json.Field("warnings", check.warnings);
  std::vector<std::string> faults;
  std::istringstream lines{std::string(MessageOf(check.faults))};
  for (std::string line; std::getline(lines, line);) faults.push_back(line);
  json.Field("faults", faults);
  return json.Finish();
}

std::string FileText(const FileReading& file) {
  TextTable table(
      {"  column", "first", "last", "longest gap", "largest jump", "values", "last value"}, 5);
  for (const FileReading::Column& column : file.columns) {
    const ColumnSummary summary(column);
    std::string gap = "-";
    std::string jump = "-";
    if (!summary.gaps.empty()) {
      const Step& longest = summary.gaps.front();
      const Step& largest = summary.jumps.front();
      gap = fmt::format("{} days to {}", longest.to.date - longest.from.date,
                        longest.to.date.ToString());
      jump = fmt::format("{:g} to {:g} on {}", largest.from.value, largest.to.value,
                         largest.to.date.ToString());
    }
    table.AddRow({"  " + column.header, summary.values.front().date.ToString(),
                  summary.values.back().date.ToString(), gap, jump,
                  std::to_string(summary.values.size()),
                  fmt::format("{:g}", summary.values.back().value)});
  }
  return fmt::format(
      "{}: {}\n  {}{}; header in row {}; {} other rows passed over\n  dates under {}, {} first: "
      "{}\n{}\n",
      file.table, file.file, file.kind, file.encoding.empty() ? "" : ", in " + file.encoding,
      file.header_row, file.rows_passed_over, Quote(file.date_column),
      file.newest_first ? "newest" : "oldest", file.date_form, table.ToString());
}

struct CheckArguments : CommonArguments {
  std::filesystem::path market;
};

// Prints what it could read, and then returns the faults.
absl::Status RunCheck(const CheckArguments& arguments) {
  const MarketCheck check = CheckMarket(arguments.market);
  Warn(check.warnings);
  if (arguments.json) {
    Print(CheckJson(check));
  } else {
    for (const FileReading& file : check.files) Print(FileText(file));
    if (check.faults.ok()) Print("The market builds with no fault.\n");
  }
  return check.faults;
}

}  // namespace

void AddCheckCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunCheck, "check", "Say how a market's files were read, and list every fault",
                {"check --market market.toml"});
  AddMarket(command, arguments.market)->required();
}

}  // namespace plimsoll
