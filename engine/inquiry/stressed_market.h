#pragma once

#include <map>
#include <memory>
#include <string>

#include "plimsoll/engine/inquiry/code_holdings.h"
#include "plimsoll/engine/inquiry/questions.h"

namespace plimsoll {

// A snapshot with one set of shifts applied, in which each market revalues its holdings in full.
// Not thread-safe.
class StressedMarket {
 public:
  using Shifts = ShiftTexts;

  // Errors start with the name of the shift at fault.
  static absl::StatusOr<std::unique_ptr<StressedMarket>> Build(std::shared_ptr<const Market> market,
                                                               const Shifts& shifts);
  explicit StressedMarket(std::shared_ptr<const Market> market)
      : market_(std::move(market)), stresses_(market_->parts()) {}

  const Market& market() const { return *market_; }

  // The holdings must be on the same snapshot. Open orders are left out.
  absl::StatusOr<StressedCode> Revalue(const CodeHoldings& holdings);

 private:
  absl::Status ReadShift(const std::string& name, std::string_view text);
  absl::Status AddBalance(const std::string& asset, Decimal amount, StressedValue& value);
  absl::Status AddTrade(const CodeHoldings::Held& trade, StressedValue& value);

  const std::shared_ptr<const Market> market_;
  AllMarkets::Stresses stresses_;
};

}  // namespace plimsoll
