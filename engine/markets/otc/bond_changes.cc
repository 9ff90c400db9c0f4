#include "plimsoll/engine/markets/otc/bond_changes.h"

#include "plimsoll/engine/markets/otc/otc_market.h"

namespace plimsoll {
namespace {

bool RepaysTheSame(const MarketData& running, const Bond& before, const MarketData& next,
                   const Bond& after) {
  return before.face == after.face && EqualsLoosely(running.currencies[before.currency].name,
                                                    next.currencies[after.currency].name);
}

bool PaysTheSame(const MarketData& running, const Bond& before, const MarketData& next,
                 const Bond& after) {
  return RepaysTheSame(running, before, next, after) &&
         std::tie(before.coupon, before.period, before.maturity) ==
             std::tie(after.coupon, after.period, after.maturity);
}

// A clearing pays the coupons that are dated after the clearing before it. So a coupon that new
// terms move across today is paid twice, or never. An old date and a new one are taken to be the
// same coupon's if they are less than half a period apart.
std::optional<std::string> CouponMovedAcross(Date today, const Bond& before, const Bond& after) {
  if (before.coupon == Decimal() || after.coupon == Decimal() || after.maturity <= today)
    return std::nullopt;
  const BondPeriod was = CouponPeriodOn(before, today);
  const BondPeriod is = CouponPeriodOn(after, today);
  const int half = std::min(was.end - was.start, is.end - is.start) / 2;
  const auto moved = [&](Date from, Date to, std::string_view outcome) {
    return fmt::format("the coupon of the bond {} moves from {} to {}, so it would {}", after.name,
                       from.ToString(), to.ToString(), outcome);
  };
  if (is.end - was.start < half) return moved(was.start, is.end, "be paid twice");
  if (was.end - is.start < half) return moved(was.end, is.start, "never be paid");
  return std::nullopt;
}

void ReviewNewTerms(const MarketData& running, const Bond& before, const MarketData& next,
                    const Bond& after, PriceChanges& found) {
  found.warnings.push_back(fmt::format(
      "the terms of the bond {} change; what it has already paid stays as it is", after.name));
  if (!RepaysTheSame(running, before, next, after)) {
    found.refusals.push_back(
        fmt::format("the face of the bond {} changes from {} {} to {} {}", after.name,
                    before.face.ToString(), running.currencies[before.currency].name,
                    after.face.ToString(), next.currencies[after.currency].name));
  }
  if (std::optional<std::string> moved = CouponMovedAcross(running.as_of, before, after))
    found.refusals.push_back(*std::move(moved));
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

void CarryBondsOver(const OtcMarket& running, LiveValues& live, MarketData& next) {
  const MarketData& last = running.data();
  for (size_t place = 0; place < last.bonds.size(); ++place) {
    const Bond& before = last.bonds[place];
    Bond* after = FindBond(next.bonds, before.name);
    if (after == nullptr) {
      KeepForItsHolders(last, before, next);
      continue;
    }
    // An edit that moves a maturity into the past must not end a bond without its redemption.
    after->redeemed =
        after->maturity <= next.as_of && (before.redeemed || after->maturity > last.as_of);
    after->spread.reset();
    if (after->redeemed || before.redeemed || after->price != PriceInFiles(before, live)) continue;
    if (PaysTheSame(last, before, next, *after) &&
        EqualsLoosely(last.curves[before.curve].name, next.curves[after->curve].name)) {
      after->spread = before.spread;
      continue;
    }
    // The old spread does not fit the new terms, and the price that was last given may be weeks
    // old.
    live.prices[LiveKey(kBondPrefix, after->name)] = {
        .date = last.as_of,
        .value = Decimal::FromDouble(running.bonds()[place].price).value_or(before.price),
        .in_files = after->price};
  }
}

PriceChanges BondChanges(const OtcMarket& running, const MarketData& next) {
  PriceChanges found;
  const MarketData& last = running.data();
  for (size_t place = 0; place < last.bonds.size(); ++place) {
    const Bond& before = last.bonds[place];
    const Bond* after = FindBond(next.bonds, before.name);
    if (after == nullptr || before.redeemed) continue;
    if (!PaysTheSame(last, before, next, *after)) ReviewNewTerms(last, before, next, *after, found);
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
