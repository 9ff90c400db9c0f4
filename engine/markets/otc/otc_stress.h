#pragma once

#include <map>
#include <memory>

#include "plimsoll/engine/markets/otc/otc_market.h"

namespace plimsoll {

// Revalues cash, bonds and over-the-counter trades in full, in one scenario of shifted risk
// factors. It has a pricer and vectors of its own, and so takes nothing from the checks. Not
// thread-safe.
class OtcStress {
 public:
  explicit OtcStress(const OtcMarket& market)
      : market_(market), bond_shifts_(market.bonds().size()) {}

  // Any name may be a risk factor's, so this market is asked last.
  static bool Takes(std::string_view /*name*/) { return true; }
  absl::Status ReadShift(const std::string& name, std::string_view text);
  absl::Status Prepare();

  absl::Status AddBalance(const Asset& asset, Decimal amount, StressedValue& value) const;
  absl::Status AddTrade(const Deal& deal, const ResolvedTerms& resolved, StressedValue& value);

 private:
  struct FactorShift {
    ptrdiff_t depth = 0;  // How narrow the name was that set it.
    double size = 0;
  };

  const OtcMarket& market_;
  std::map<FactorId, FactorShift> shifts_;
  std::vector<double> bond_shifts_;  // Each is a share of the value that the other shifts leave.
  Scenarios scenarios_;
  VectorPool pool_{kLineElements};
  std::unique_ptr<Pricer> pricer_;
  PricingScratch scratch_{pool_};
};

}  // namespace plimsoll
