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

// A future or an option in one market. What a check reads comes first.
struct Contract {
  const double* results = nullptr;  // of closing one long contract in each scenario, in ticks
  uint32_t index = 0;
  uint32_t group = 0;   // the index of its future
  uint32_t spread = 0;  // the index of its spread's first future, or else its group
  bool in_spread = false;
  bool expired = false;
  bool settled = false;  // by a clearing, for good. Only a late trade can still be held in it
  ContractKind kind = ContractKind::kFuture;
  bool call = false;
  double point_ticks = 0;     // what one unit of its price is worth
  double largest_result = 0;  // no result is larger in size, and nor is the short minimum
  double short_minimum = 0;   // the least margin on one short contract, in ticks; zero for a future
  PriceLimits prices;         // an option has no limits
  Decimal strike;
  Date expiry;
  std::string name;
  uint32_t row = 0;                    // of its results in the grid
  std::optional<Decimal> final_price;  // as in ListedOption
  int futures_on_exercise = 0;         // 1 for a call that was exercised, and -1 for such a put
};

// The least margin on a quantity of a contract. Only a short option has one.
inline Ticks ShortMinimumOf(const Contract& contract, Decimal quantity) {
  if (contract.short_minimum == 0 || quantity >= Decimal()) return 0;
  return RoundTicks(-quantity.ToDouble() * contract.short_minimum);
}

// Every listed instrument's results over its group's grid of prices and volatilities. Immutable.
class ScenarioGrid {
 public:
  // With `settles_today`, what expires on `as_of` counts as settled at today's prices, though
  // `data` does not say so.
  static absl::StatusOr<std::shared_ptr<const ScenarioGrid>> Build(const ListedData& data,
                                                                   Date as_of,
                                                                   bool settles_today = false);
  // The same grid with one group worked out again. `data` may differ in that future alone.
  absl::StatusOr<std::shared_ptr<const ScenarioGrid>> WithGroup(const ListedData& data,
                                                                uint32_t group) const;

  size_t length() const { return length_; }
  // The futures in the data's order, and then the options.
  std::span<const Contract> contracts() const { return contracts_; }
  const Contract* Find(const std::string& name) const;  // null if there is none
  // An error for one that is unknown, with a suggestion.
  absl::StatusOr<const Contract*> Require(const std::string& name) const;

  // Of every instrument that has not expired.
  std::vector<BaseMargin> BaseMargins() const;

  // These need the data that the grid was built from.
  std::vector<double> PricesOf(const ListedData& data, uint32_t group) const;
  // What closing one long contract gives, in ticks and with no add-on, once its future has moved by
  // `move` and its volatility has been multiplied.
  absl::StatusOr<double> ResultAfter(const ListedData& data, const Contract& contract, double move,
                                     double multiplier) const;

 private:
  using Index = absl::flat_hash_map<std::string, uint32_t>;

  absl::Status Fill(const ListedData& data, std::optional<uint32_t> only_group);
  absl::Status FillContract(const ListedData& data, Contract& contract);
  // Whether its value can still change: it lives on, or has become a future that does.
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
