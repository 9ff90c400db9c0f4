// Below the limits on input, cost should grow in step with size.

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/engine/input/tables/series_file.h"

namespace plimsoll {
namespace {

constexpr int kRepeats = 5;

// prepare(times) gives the work at that many times the usual size.
template <typename Prepare>
absl::Status TimeGrowth(const std::string& name, Results& results, const Prepare& prepare) {
  const auto usual_work = prepare(1);
  const auto larger_work = prepare(10);
  std::vector<double> usual;
  std::vector<double> larger;
  for (int repeat = 0; repeat < kRepeats; ++repeat) {
    PLIMSOLL_TRY(Timed(usual, usual_work));
    PLIMSOLL_TRY(Timed(larger, larger_work));
  }
  results.Figure(name + "_milliseconds", Timing(usual).p50 / 1'000);
  results.Figure("10x_" + name + "_milliseconds", Timing(larger).p50 / 1'000);
  return absl::OkStatus();
}

FileReader Table(size_t rows) {
  std::string text = "date;rate\n";
  const Date first = Date::FromCivil(Date::kFirstYear, 1, 1).value_or(Date());
  for (size_t row = 0; row < rows; ++row) {
    const Date::Civil day = (first + static_cast<int>(row)).ToCivil();
    text += fmt::format("{}.{}.{};{},{:04}\n", day.day, day.month, day.year, row % 97, row % 9'973);
  }
  return [text](const std::filesystem::path& /*path*/, size_t /*most*/) { return text; };
}

}  // namespace

absl::Status BenchSizes(const ReferenceLoad& load, Results& results) {
  PLIMSOLL_TRY(TimeGrowth("history_rows", results, [](int times) {
    return [read = Table(size_t{10'000} * static_cast<size_t>(times))] {
      PLIMSOLL_ASSIGN(const SeriesFile file, SeriesFile::Read("history", {}, true, read));
      return file.ReadColumn(1, {}).status();
    };
  }));
  PLIMSOLL_TRY(TimeGrowth("fhs_scenarios", results, [&](int times) {
    MarketDefinition definition = load.market->definition();
    if (auto& fhs = definition.risk.fhs) fhs->scenarios *= static_cast<size_t>(times);
    return [definition] { return Market::Build(definition).status(); };
  }));
  MarketDefinition bare = load.market->definition();
  bare.speed = {};
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> uncached, Market::Build(std::move(bare)));
  const Market::WorkspaceLease workspace = uncached->LeaseWorkspace();
  return TimeGrowth("cash_flows", results, [&](int times) {
    const Deal swap =
        SwapDeal(Side::kPay, 1e8, uncached->data().as_of + 30, Tenor::Years(5 * times), Par());
    return
        [&, swap] { return uncached->otc().pricer().PriceNew(swap, workspace->pricing).status(); };
  });
}

}  // namespace plimsoll
