#include "plimsoll/engine/markets/otc/bond_changes.h"

#include "plimsoll/engine/markets/otc/otc_market.h"

namespace plimsoll {
namespace {

bool PaysTheSame(const MarketData& running, const Bond& before, const MarketData& next,
                 const Bond& after) {
  return std::tie(before.face, before.coupon, before.period, before.maturity) ==
             std::tie(after.face, after.coupon, after.period, after.maturity) &&
         EqualsLoosely(running.currencies[before.currency].name,
                       next.currencies[after.currency].name);
}

Decimal PriceInFiles(const Bond& running, const LiveValues& live) {
  const auto set = live.prices.find(LiveKey(kBondPrefix, running.name));
  return set != live.prices.end() ? set->second.in_files.value_or(running.price) : running.price;
}

void KeepForItsHolders(const MarketData& running, Bond dropped, MarketData& next) {
  const absl::StatusOr<CurrencyId> currency =
      FindByName(next.currencies, running.currencies[dropped.currency].name, "");
  const bool is_old =
      dropped.redeemed && next.as_of - dropped.maturity > MarketData::kDaysPastTermsAreKept;
  if (dropped.maturity > next.as_of || is_old || !currency.ok()) return;
  dropped.currency = *currency;
  dropped.curve = 0;  // A redeemed bond is never discounted.
  dropped.redeemed = true;
  next.bonds.push_back(std::move(dropped));
}

}  // namespace

void CarryBondsOver(const MarketData& running, const LiveValues& live, MarketData& next) {
  for (const Bond& before : running.bonds) {
    Bond* after = FindBond(next.bonds, before.name);
    if (after == nullptr) {
      KeepForItsHolders(running, before, next);
      continue;
    }
    // An edit that moves a maturity into the past must not end a bond without its redemption.
    after->redeemed =
        after->maturity <= next.as_of && (before.redeemed || after->maturity > running.as_of);
    const bool is_same =
        !after->redeemed && !before.redeemed && after->price == PriceInFiles(before, live) &&
        PaysTheSame(running, before, next, *after) &&
        EqualsLoosely(running.curves[before.curve].name, next.curves[after->curve].name);
    after->spread = is_same ? before.spread : std::nullopt;
  }
}

PriceChanges BondChanges(const OtcMarket& running, const MarketData& next) {
  PriceChanges found;
  const MarketData& last = running.data();
  for (size_t place = 0; place < last.bonds.size(); ++place) {
    const Bond& before = last.bonds[place];
    const Bond* after = FindBond(next.bonds, before.name);
    if (after == nullptr || before.redeemed) continue;
    if (!PaysTheSame(last, before, next, *after)) {
      found.warnings.push_back(fmt::format(
          "the terms of the bond {} change; what it has already paid stays as it is", after->name));
    }
    if (after->spread || after->redeemed) continue;
    const double price = running.bonds()[place].price;
    const UnitVector& unit = running.pricer().UnitOfBond(place);
    const double covered = (before.haircut.ToDouble() * kPercent) +
                           (unit.today > 0 ? unit.largest_change / unit.today : 0);
    found.changes.push_back({LiveKey(kBondPrefix, after->name), price, after->price.ToDouble(),
                             price * (1 - covered), price * (1 + covered),
                             "its haircut and worst scenario"});
  }
  return found;
}

}  // namespace plimsoll
