#include <hwy/targets.h>

#include <thread>

#include "plimsoll/bench/benchmarks.h"

namespace plimsoll {
namespace {

constexpr size_t kOrdersInCase = 40'000;

absl::Status TimeChecks(const ReferenceLoad& load, RiskShare share, const std::string& name,
                        Results& results) {
  Dice random(14);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders, load.DrawOrders(kOrdersInCase, random, share));
  std::vector<double> times;
  for (const Order& order : orders) {
    PLIMSOLL_TRY(
        Timed(times, [&] { return load.book->CheckOrder(order, Figures::kDecision); }).status());
  }
  results.Time(name, times);
  return absl::OkStatus();
}

void UseShortfall(MarketDefinition& definition) {
  if (auto& set = definition.risk.historical) set->measure.measure = Measure::kShortfall;
  if (auto& set = definition.risk.fhs) set->measure.measure = Measure::kShortfall;
}

void UseGroups(MarketDefinition& definition) {
  std::vector<std::vector<FactorId>> groups;
  for (const char* name : {"fx", "curve", "vol"})
    groups.push_back(FactorsUnder(definition.data, name).value());
  if (auto& set = definition.risk.historical) set->groups = groups;
  if (auto& set = definition.risk.fhs) set->groups = groups;
}

// The history is too short for more scenarios, so the extra ones are FHS.
void UseMoreScenarios(MarketDefinition& definition) {
  if (auto& set = definition.risk.fhs) set->scenarios = 123'130;
}

absl::Status CountChecks(const ReferenceLoad& load, size_t cores, Results& results) {
  constexpr size_t kRounds = 10;
  Dice random(15);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders, load.DrawOrders(cores * kOrdersInCase, random));
  std::vector<absl::Status> outcomes(cores);
  std::vector<std::jthread> threads;
  threads.reserve(cores);
  const Stopwatch clock;
  for (size_t core = 0; core < cores; ++core) {
    threads.emplace_back([&, core] {
      for (size_t i = 0; i < kRounds * kOrdersInCase; ++i) {
        const auto decision = load.book->CheckOrder(
            orders[(core * kOrdersInCase) + (i % kOrdersInCase)], Figures::kDecision);
        if (!decision.ok()) outcomes[core] = decision.status();
      }
    });
  }
  threads.clear();
  results.Figure(fmt::format("checks_a_second_on_{}", cores),
                 static_cast<double>(kRounds * orders.size()) / clock.Seconds());
  for (const absl::Status& outcome : outcomes) PLIMSOLL_TRY(outcome);
  return absl::OkStatus();
}

}  // namespace

absl::Status BenchCheckCases(const HistorySource& source, const ReferenceLoad& load,
                             Results& results) {
  for (const double share : {0.001, 0.01, 0.1, 0.3, 1.0, 10.0}) {
    PLIMSOLL_TRY(
        TimeChecks(load, {share, share}, fmt::format("check_of_{}_percent", 100 * share), results));
  }
  if (const int64_t supported = hwy::SupportedTargets(); (supported & HWY_AVX2) != 0) {
    hwy::SetSupportedTargetsForTest(HWY_AVX2);
    const absl::Status timed = TimeChecks(load, {}, "check_on_avx2", results);
    hwy::SetSupportedTargetsForTest(0);
    PLIMSOLL_TRY(timed);
  }
  for (const size_t cores : {size_t{1}, size_t{2}}) PLIMSOLL_TRY(CountChecks(load, cores, results));

  // A quarter of the codes, to fit in memory. They still take far more than the caches hold.
  for (const auto& [name, vary] : {std::pair{"check_with_es", &UseShortfall},
                                   {"check_with_groups", &UseGroups},
                                   {"check_at_10x_scenarios", &UseMoreScenarios}}) {
    PLIMSOLL_ASSIGN(const ReferenceLoad varied, ReferenceLoad::Build(source, {500, 25'000}, vary));
    PLIMSOLL_TRY(TimeChecks(varied, {}, name, results));
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
