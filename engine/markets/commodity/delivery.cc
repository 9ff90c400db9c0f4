#include "plimsoll/engine/markets/commodity/delivery.h"

#include <algorithm>

#include "plimsoll/engine/markets/otc/settlement.h"

namespace plimsoll {

absl::StatusOr<FailedDeliveries> ChargeFailures(const MarketData& market, Date paid_until,
                                                const Amounts& arrears, const Amounts& delivered,
                                                const Amounts& closing) {
  const Currency& base = market.currencies[MarketData::kBaseCurrency];
  const Date next_day = JointCalendar(*base.calendar).AddBusinessDays(market.as_of, 1);
  const Date until = arrears.empty() ? next_day : std::max(next_day, paid_until);

  FailedDeliveries failed{.paid_until = until};
  const auto charge = [&](const std::string& asset, double price, double rate) -> absl::Status {
    // A debt may have other causes, such as variation margin. Only deliveries draw a penalty.
    const Decimal owed_before = AmountOf(arrears, asset);
    const Decimal lacking = std::min(
        -AmountOf(closing, asset), owed_before + std::max(Decimal(), -AmountOf(delivered, asset)));
    if (lacking <= Decimal()) return absl::OkStatus();
    failed.arrears[asset] = lacking;
    const Decimal old = std::min(lacking, owed_before);
    const double unit_days = (old.ToDouble() * (until - paid_until)) +
                             ((lacking - old).ToDouble() * (until - market.as_of));
    PLIMSOLL_ASSIGN(const Decimal penalty,
                    ToCash(unit_days * price * rate * kPercent / kDaysPerYear));
    if (penalty != Decimal()) failed.penalties[asset] = penalty;
    return absl::OkStatus();
  };
  PLIMSOLL_TRY(charge(base.name, 1, base.penalty_rate));
  for (const Commodity& commodity : market.commodities) {
    PLIMSOLL_TRY(charge(commodity.name, commodity.price, commodity.penalty_rate));
  }
  return failed;
}

}  // namespace plimsoll
