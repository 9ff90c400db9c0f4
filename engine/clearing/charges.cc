#include "plimsoll/engine/clearing/charges.h"

#include "plimsoll/engine/ledger/statements.h"
#include "plimsoll/engine/markets/otc/settlement.h"

namespace plimsoll {

absl::Status AddCharges(const MarketData& market, Date since, const Holdings& holdings,
                        const Amounts& delivered, RevaluationFact& code, CodeCondition& condition) {
  // Stored formats 1 and 2 did not record the day.
  const Date paid_until = holdings.condition.penalties_paid_until.value_or(
      JointCalendar(*market.currencies[MarketData::kBaseCurrency].calendar)
          .AddBusinessDays(since, 1));
  PLIMSOLL_ASSIGN(FailedDeliveries failed,
                  ChargeFailures(market, paid_until, holdings.arrears, delivered,
                                 ClosingBalances(holdings.balances, code.lines)));
  condition.penalties_paid_until =
      failed.arrears.empty() ? std::nullopt : std::optional(failed.paid_until);
  code.arrears = std::move(failed.arrears);
  for (const auto& [lacking, penalty] : failed.penalties) {
    code.lines.push_back({.date = market.as_of,
                          .kind = Payout::kPenalty,
                          .asset = market.currencies[MarketData::kBaseCurrency].name,
                          .amount = -penalty,
                          .instrument = lacking});
  }
  const double years = (market.as_of - since) / kDaysPerYear;
  for (const Currency& currency : market.currencies) {
    const Decimal debt = std::min(Decimal(), AmountOf(holdings.balances, currency.name));
    PLIMSOLL_ASSIGN(const Decimal interest,
                    ToCash(debt.ToDouble() * currency.overdraft_rate * kPercent * years));
    if (interest == Decimal()) continue;
    code.lines.push_back({.date = market.as_of,
                          .kind = Payout::kInterest,
                          .asset = currency.name,
                          .amount = interest});
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
