#include "plimsoll/engine/clearing/bond_payments.h"

namespace plimsoll {

void AddBondPayments(const MarketData& market, Date since, const Amounts& balances,
                     RevaluationFact& code) {
  for (const auto& [asset, quantity] : balances) {
    const Bond* bond = FindBond(market.bonds, asset);
    if (bond == nullptr) continue;
    const auto pay = [&](Payout kind, Date date, const std::string& in, Decimal amount) {
      if (amount == Decimal()) return;
      code.lines.push_back(
          {.date = date, .kind = kind, .asset = in, .amount = amount, .instrument = bond->name});
    };
    const std::string& currency = market.currencies[bond->currency].name;
    for (const Date date : CouponDatesAfter(*bond, since)) {
      if (date > market.as_of) break;
      pay(Payout::kCoupon, date, currency, Multiply(quantity, CouponAmountOf(*bond)));
    }
    if (!bond->redeemed) continue;
    pay(Payout::kRedemption, bond->maturity, currency, Multiply(quantity, bond->face));
    pay(Payout::kRedemption, bond->maturity, asset, -quantity);
  }
}

}  // namespace plimsoll
