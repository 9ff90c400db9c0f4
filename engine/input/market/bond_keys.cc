#include "plimsoll/engine/input/market/bond_keys.h"

#include "plimsoll/engine/input/market/format_keys.h"
#include "plimsoll/engine/input/market/instrument_table.h"

namespace plimsoll {
namespace {

// Each bond has a vector of its own, with a figure for every scenario.
constexpr size_t kMostBonds = 2'000;
// A month counts as its longest here, so that a bound in days also holds for a period in months.
constexpr int kDaysInMonth = 31;
constexpr int kLongestPeriodDays = 120 * kDaysInMonth;

absl::Status CheckWithin(std::string_view field, Decimal value, Decimal most) {
  if (value >= Decimal() && value <= most) return absl::OkStatus();
  return BadInput("{}: must be from 0 to {}, not {}", field, most.ToString(), value.ToString());
}

template <typename Entry>
absl::Status CheckNoneAlike(const std::vector<Entry>& entries, std::string_view noun,
                            const std::string& name) {
  for (const Entry& entry : entries) {
    if (EqualsLoosely(entry.name, name)) {
      return BadInput(
          "instrument: {} is too like the {} {}, so collateral in it would be ambiguous",
          Quote(name), noun, Quote(entry.name));
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<Bond> ReadBond(Record& record, const MarketData& market) {
  const auto number = [&](std::string_view column) {
    return record.Number(column).value_or(Decimal());
  };
  const std::optional<Decimal> price = record.Number("price");
  Bond bond{.name = record.Text("instrument"),
            .origin = record.Origin(),
            .face = number("face"),
            .coupon = number("coupon"),
            .period = record.Length("period"),
            .maturity = record.Day("maturity"),
            .price = price.value_or(Decimal()),
            .haircut = number("haircut")};
  PLIMSOLL_TRY(record.status());
  const auto currency = FindByName(market.currencies, record.Text("currency"), "currency");
  const auto curve = FindByName(market.curves, record.Text("curve"), "curve");
  Faults faults;
  faults.Add(CheckNoneAlike(market.currencies, "currency", bond.name));
  faults.Add(CheckNoneAlike(market.commodities, "commodity", bond.name));
  faults.Add(At("currency", currency.status()));
  faults.Add(At("curve", curve.status()));
  faults.Add(bond.face > Decimal() ? CheckWithin("face", bond.face, Decimal(1'000'000'000))
                                   : BadInput("face: must be positive"));
  faults.Add(CheckWithin("coupon", bond.coupon, Decimal(100)));
  faults.Add(CheckWithin("haircut", bond.haircut, Decimal(100)));
  if (bond.maturity > market.as_of) {
    faults.Add(price ? CheckBondPrice("price", *price)
                     : BadInput("price: is missing, and {} cannot be valued without one",
                                Quote(bond.name)));
  }
  const int most_periods = static_cast<int>(kMostPeriods);
  const int days =
      bond.period.count * (bond.period.unit == Tenor::Unit::kMonths ? kDaysInMonth : 1);
  if (bond.maturity - market.as_of > days * most_periods || days > kLongestPeriodDays)
    faults.Add(BadInput("period: must be at most 10Y, and leave at most {} coupons", most_periods));
  PLIMSOLL_TRY(faults.ToStatus());
  bond.currency = *currency;
  bond.curve = *curve;
  return bond;
}

bool IsDiscountCurveOf(const Currency& currency, CurveId curve) {
  return currency.discount == curve ||
         std::ranges::any_of(currency.discount_under_csa,
                             [&](const auto& under) { return under.second == curve; });
}

// The spread makes any curve fit the price, so only the scenarios would show that it is the wrong
// one.
void WarnOfForeignCurve(const Bond& bond, const MarketData& market, TomlDocument& document) {
  const auto uses_it = [&](const Currency& one) { return IsDiscountCurveOf(one, bond.curve); };
  const Currency& own = market.currencies[bond.currency];
  const auto other = std::ranges::find_if(market.currencies, uses_it);
  if (uses_it(own) || other == market.currencies.end()) return;
  document.notes.push_back(fmt::format("{}: curve: {} is a discount curve of {}, and {} is in {}",
                                       bond.origin, Quote(market.curves[bond.curve].name),
                                       other->name, Quote(bond.name), own.name));
}

}  // namespace

std::vector<Bond> ReadBonds(const Section& table, const MarketData& market) {
  table.Require({"file"});
  const TableFormat format = ReadTableFormat(table);
  const auto file = table.Get<std::string>("file");
  if (!file) return {};
  const std::vector<ColumnSpec> columns = {{"instrument", CellKind::kText, true},
                                           {"currency", CellKind::kText, true, {"ccy"}},
                                           {"face", CellKind::kNumber, true, {"face value"}},
                                           {"coupon", CellKind::kPercent, true, {"coupon rate"}},
                                           {"period", CellKind::kText, true, {"coupon period"}},
                                           {"maturity", CellKind::kDate, true, {"maturity date"}},
                                           {"price", CellKind::kPercent, false, {"clean price"}},
                                           {"curve", CellKind::kText, true},
                                           {"haircut", CellKind::kPercent}};
  std::vector<Bond> bonds;
  PlacesByName names;
  const absl::Status read = ReadInstruments(
      {table.document(), *file, format}, columns, kMostBonds, names, [&](Record& record) {
        PLIMSOLL_ASSIGN(Bond bond, ReadBond(record, market));
        PLIMSOLL_TRY(CheckNoneAlike(bonds, "bond", bond.name));
        WarnOfForeignCurve(bond, market, table.document());
        bonds.push_back(std::move(bond));
        return absl::OkStatus();
      });
  table.CheckFile("file", read);
  return bonds;
}

}  // namespace plimsoll
