#pragma once

#include <map>
#include <memory>

#include "plimsoll/engine/inquiry/code_holdings.h"
#include "plimsoll/engine/inquiry/questions.h"

namespace plimsoll {

// A market with one shifted state beside today's, in which everything is revalued in full. It has
// vectors of its own, and so takes nothing from the checks. Not thread-safe.
class StressedMarket {
 public:
  using Shifts = std::map<std::string, std::string>;

  // Errors start with the name of the shift at fault.
  static absl::StatusOr<std::unique_ptr<StressedMarket>> Build(std::shared_ptr<const Market> market,
                                                               const Shifts& shifts);

  explicit StressedMarket(std::shared_ptr<const Market> market) : market_(std::move(market)) {}

  const Market& market() const { return *market_; }
  // Of holdings on the same market. Open orders are left out.
  absl::StatusOr<StressedCode> Revalue(const CodeHoldings& holdings);

 private:
  struct Worth {
    Int128 today = 0;
    Int128 change = 0;
  };

  absl::Status Read(const Shifts& shifts);
  absl::Status ReadOne(const std::string& name, std::string_view text,
                       std::map<FactorId, double>& factors);
  absl::Status AddInstrument(const absl::StatusOr<Instrument>& instrument,
                             const ResolvedTerms& resolved, Worth& worth) const;
  absl::Status AddGoods(const absl::StatusOr<Tradable>& tradable, const ResolvedTerms& resolved,
                        Worth& worth) const;
  absl::Status AddPosition(const std::string& instrument, const NetPosition& position,
                           Worth& worth) const;

  const std::shared_ptr<const Market> market_;
  // Relative shifts, by future and by commodity.
  std::vector<double> prices_;
  std::vector<double> volatilities_;
  std::vector<double> goods_;
  std::vector<CommodityRanges> ranges_;
  Scenarios scenarios_;
  VectorPool pool_{kLineElements};
  std::unique_ptr<Pricer> pricer_;
  PricingScratch scratch_{pool_};
};

}  // namespace plimsoll
