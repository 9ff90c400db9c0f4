#include "plimsoll/engine/ledger/postings.h"

namespace plimsoll {

HouseBalances HouseSideOf(const Amounts& balances, const std::optional<HouseBalances>& house) {
  if (house) return *house;
  HouseBalances brought_in;
  for (const auto& [asset, balance] : balances)
    brought_in[asset][static_cast<size_t>(HouseAccount::kOutside)] = -balance;
  return brought_in;
}

void PostBothSides(const BalancePosting& posting, Amounts& balances,
                   std::optional<HouseBalances>& house) {
  if (posting.against && !house) house = HouseSideOf(balances, house);
  if (house) {
    const auto account = static_cast<size_t>(posting.against.value_or(HouseAccount::kOutside));
    Decimal& other_side = (*house)[posting.asset].at(account);
    other_side = other_side - posting.amount;
  }
  Decimal& balance = balances[posting.asset];
  balance = balance + posting.amount;
  if (balance == Decimal()) balances.erase(posting.asset);
}

}  // namespace plimsoll
