#include "plimsoll/engine/clearing/charges.h"

#include <algorithm>

#include "plimsoll/engine/ledger/statements.h"
#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

Date NextBusinessDay(const MarketData& market, Date date) {
  return JointCalendar(*market.currencies[MarketData::kBaseCurrency].calendar)
      .AddBusinessDays(date, 1);
}

// What the code still lacks of its deliveries, by asset. A debt may have other causes, such as
// variation margin, and only the part that deliveries caused counts.
Amounts ArrearsAfter(const Holdings& holdings, const std::vector<StatementLine>& lines) {
  Amounts delivered;
  for (const StatementLine& line : lines) {
    if (line.kind == Payout::kDelivery) delivered[line.asset] = delivered[line.asset] + line.amount;
  }
  Amounts arrears;
  for (const auto& [asset, closing] : ClosingBalances(holdings.balances, lines)) {
    const Decimal given = std::max(Decimal(), -AmountOf(delivered, asset));
    const Decimal lacking = std::min(-closing, AmountOf(holdings.arrears, asset) + given);
    if (lacking > Decimal()) arrears[asset] = lacking;
  }
  return arrears;
}

// A penalty is charged in advance, up to the next business day. So the charge on older arrears runs
// from `paid_until`, and the charge on new arrears runs from today.
absl::Status AddPenalties(const Market& market, Date since, const Holdings& holdings,
                          RevaluationFact& code, CodeCondition& condition) {
  const MarketData& data = market.data();
  // Stored formats 1 and 2 did not record the day that penalties were paid until.
  const Date paid_until =
      holdings.condition.penalties_paid_until.value_or(NextBusinessDay(data, since));
  const Date next_day = NextBusinessDay(data, data.as_of);
  const Date until = holdings.arrears.empty() ? next_day : std::max(next_day, paid_until);

  Amounts& arrears = code.arrears.emplace();
  const std::vector<FoundAsset> assets = AssetsOf(market);
  for (const auto& [name, lacking] : ArrearsAfter(holdings, code.lines)) {
    const auto found = std::ranges::find_if(
        assets, [&wanted = name](const FoundAsset& one) { return one.asset->name == wanted; });
    if (found == assets.end() || !found->asset->is_delivered) continue;
    arrears[name] = lacking;
    const Decimal old = std::min(lacking, AmountOf(holdings.arrears, name));
    const double unit_days = (old.ToDouble() * (until - paid_until)) +
                             ((lacking - old).ToDouble() * (until - data.as_of));
    PLIMSOLL_ASSIGN(const Decimal penalty,
                    ToCash(unit_days * found->asset->penalty_price * found->asset->penalty_rate *
                           kPercent / kDaysPerYear));
    if (penalty == Decimal()) continue;
    code.lines.push_back({.date = data.as_of,
                          .kind = Payout::kPenalty,
                          .asset = data.currencies[MarketData::kBaseCurrency].name,
                          .amount = -penalty,
                          .instrument = name});
  }
  condition.penalties_paid_until = arrears.empty() ? std::nullopt : std::optional(until);
  return absl::OkStatus();
}

absl::Status AddInterest(const MarketData& market, Date since, const Amounts& opening,
                         RevaluationFact& code) {
  const double years = (market.as_of - since) / kDaysPerYear;
  for (const Currency& currency : market.currencies) {
    const Decimal debt = std::min(Decimal(), AmountOf(opening, currency.name));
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

}  // namespace

absl::Status AddCharges(const Market& market, Date since, const Holdings& holdings,
                        RevaluationFact& code, CodeCondition& condition) {
  PLIMSOLL_TRY(AddPenalties(market, since, holdings, code, condition));
  return AddInterest(market.data(), since, holdings.balances, code);
}

}  // namespace plimsoll
