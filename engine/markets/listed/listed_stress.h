#pragma once

#include <vector>

#include "plimsoll/engine/markets/listed/listed_market.h"

namespace plimsoll {

// Revalues listed positions after relative shifts of the futures' prices ("listed") and of their
// options' volatilities ("listed_vol"). market_interface.h describes the calls.
class ListedStress {
 public:
  explicit ListedStress(const ListedMarket& market)
      : market_(market),
        price_shifts_(market.data().listed.futures.size()),
        volatility_shifts_(price_shifts_.size()) {}

  static bool Takes(std::string_view name) {
    return KindOfShift(name) == "listed" || KindOfShift(name) == "listed_vol";
  }
  absl::Status ReadShift(const std::string& name, std::string_view text);
  absl::Status Prepare() { return absl::OkStatus(); }

  absl::Status AddPosition(const std::string& instrument, const NetPosition& position,
                           StressedValue& value) const;

 private:
  const ListedMarket& market_;
  std::vector<double> price_shifts_;  // Both lists have an element for each future.
  std::vector<double> volatility_shifts_;
};

}  // namespace plimsoll
