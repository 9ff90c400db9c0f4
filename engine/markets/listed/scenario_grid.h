#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/markets/listed/base_margin.h"
#include "plimsoll/engine/markets/listed/price_limits.h"
#include "plimsoll/engine/vector/ticks.h"

namespace plimsoll {

enum class ContractKind : uint8_t { kFuture, kMarginedOption, kPremiumOption };

// A future or an option in one snapshot. The fields that a check reads come first.
struct Contract {
  const double* results = nullptr;  // The gain on one long contract in each scenario, in ticks.
  uint32_t index = 0;
  uint32_t group = 0;   // The index of its future.
  uint32_t spread = 0;  // The index of the first future of its spread, or else its group.
  bool in_spread = false;
  bool expired = false;
  bool settled = false;  // A clearing has ended it. Only a late trade can still be held in it.
  ContractKind kind = ContractKind::kFuture;
  bool call = false;
  double point_ticks = 0;     // What a move of one unit in its price is worth.
  double largest_result = 0;  // Neither a result nor the short minimum is larger in size.
  double short_minimum = 0;   // The least margin on one short option, in ticks.
  PriceLimits prices;         // An option has a settlement price, but no limits.
  Decimal strike;
  Date expiry;
  std::string name;
  uint32_t row = 0;                    // Where its results lie in the grid.
  std::optional<Decimal> final_price;  // ListedOption describes it.
  int futures_on_exercise = 0;         // An exercised call gives 1, and a put -1.
};

// The least margin on a quantity of a contract. Only a short option has one.
inline Ticks ShortMinimumOf(const Contract& contract, Decimal quantity) {
  if (contract.short_minimum == 0 || quantity >= Decimal()) return 0;
  return RoundTicks(-quantity.ToDouble() * contract.short_minimum);
}

// Every listed instrument's results over its group's grid of prices and volatilities. Immutable.
class ScenarioGrid {
 public:
  // `settles_today` is for data of stored format 1 or 2, which did not record settlements. It makes
  // whatever expires on `as_of` count as settled at today's prices.
  static absl::StatusOr<std::shared_ptr<const ScenarioGrid>> Build(const ListedData& data,
                                                                   Date as_of,
                                                                   bool settles_today = false);
  // The same grid with some groups worked out again. `data` may differ only in their prices and
  // limits. `groups` has a flag for each future.
  absl::StatusOr<std::shared_ptr<const ScenarioGrid>> WithGroups(
      const ListedData& data, const std::vector<bool>& groups) const;

  size_t length() const { return length_; }
  // The futures in the data's order, and then the options.
  std::span<const Contract> contracts() const { return contracts_; }
  const Contract* Find(const std::string& name) const;  // Null if there is none.
  // As Find, but an unknown name is an error that suggests a known one.
  absl::StatusOr<const Contract*> Require(const std::string& name) const;

  // The margin on one contract of each instrument that has not expired.
  std::vector<BaseMargin> BaseMargins() const;

  // The future's prices on the grid. `data`, here and below, is what the grid was built from.
  std::vector<double> PricesOf(const ListedData& data, uint32_t group) const;
  // The gain on one long contract, in ticks and without the currency add-on, if its future's price
  // moves by `move` and its volatility is multiplied by `multiplier`.
  absl::StatusOr<double> ResultAfter(const ListedData& data, const Contract& contract, double move,
                                     double multiplier) const;

 private:
  using Index = absl::flat_hash_map<std::string, uint32_t>;

  absl::Status Fill(const ListedData& data, const std::vector<bool>& groups);
  absl::Status FillContract(const ListedData& data, Contract& contract);
  // A contract's value can still change if it is alive, or was exercised into a live future.
  bool HasRisk(const Contract& contract) const {
    return !contract.settled ||
           (contract.futures_on_exercise != 0 && !contracts_[contract.group].settled);
  }

  Date as_of_;
  size_t length_ = 0;
  std::vector<Contract> contracts_;
  std::vector<double> results_;
  std::shared_ptr<const Index> index_;
};

}  // namespace plimsoll
