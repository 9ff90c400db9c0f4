#include "plimsoll/engine/vector/grid_kernels.h"

#include <algorithm>
#include <vector>

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/instruction_sets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {

TEST_CASE("the grid's kernels equal their plain twins at any length and size") {
  OnEachInstructionSet([] {
    Dice dice(3);
    for (size_t length = 1; length < 40; ++length) {
      const double quantity = dice.Pick({-2.5, 7.0, 1e11});
      const Ticks gain = dice.From(0, 500);
      std::vector<double> results;
      std::vector<Ticks> group;
      std::vector<Ticks> section;
      std::vector<Ticks> broker;
      std::vector<Ticks> losses;
      WorstResults worst;
      const Ticks before = std::min(0, dice.From(-50'000, 50'000));
      const Ticks after = std::min(0, dice.From(-50'000, 50'000));
      for (size_t s = 0; s < length; ++s) {
        results.push_back(dice.From(-200'000, 200'000) / 2.0);
        for (auto* row : {&group, &section, &broker}) row->push_back(dice.From(-90'000, 90'000));
        losses.push_back(std::min<Ticks>(0, RoundTicks(quantity * results[s]) + gain));
        const Ticks passed_up = std::min(after, group[s] + losses[s]) - std::min(before, group[s]);
        worst = {std::min({worst.section_before, before, section[s]}),
                 std::min(worst.section_after, std::min(before, section[s]) + passed_up),
                 std::min(worst.broker_after, broker[s] + passed_up)};
      }
      std::vector<Ticks> rounded(length);
      RoundLosses(rounded, results.data(), 100'000, quantity, gain);
      CHECK(rounded == losses);
      CHECK(FindWorst({group.data(), section.data(), broker.data(), before, after}, losses) ==
            worst);
    }
  });
}

}  // namespace plimsoll
