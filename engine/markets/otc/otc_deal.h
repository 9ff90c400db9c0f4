#pragma once

#include <string>

#include "plimsoll/engine/markets/common/resolved_terms.h"
#include "plimsoll/engine/markets/otc/instrument.h"

namespace plimsoll {

// An over-the-counter deal, or a currency, that has been priced. It is valid until the workspace
// that it was priced in is used again. market_interface.h describes its calls.
class OtcDeal {
 public:
  explicit OtcDeal(Instrument&& instrument) : instrument_(std::move(instrument)) {}

  absl::StatusOr<Contribution> At(Decimal size, Decimal level, std::string_view field) const {
    absl::StatusOr<Contribution> item = instrument_.At(size, level);
    if (!item.ok()) item = plimsoll::At(field, item.status());
    return item;
  }
  Bar BarAt(const MarketData& market, const Deal& deal, Decimal level) const;
  FlowDates flow_dates() const { return instrument_.flow_dates(); }
  std::string BookingWarning(const MarketData& market, const Deal& deal,
                             const ResolvedTerms& resolved) const;

  const Instrument& instrument() const { return instrument_; }

 private:
  Instrument instrument_;
};

}  // namespace plimsoll
