#include "plimsoll/engine/input/market/convention_keys.h"

#include "plimsoll/engine/input/market/references.h"
#include "plimsoll/engine/markets/otc/conventions.h"
#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {
namespace {

constexpr size_t kMostReadyTenors = 200;
constexpr std::array kProductsWithConventions = {Product::kIrs,       Product::kFra,
                                                 Product::kBasis,     Product::kXccy,
                                                 Product::kFxForward, Product::kFxSwap};

template <typename Entry>
std::string SpellingOf(const Section& table, std::string_view key,
                       const std::vector<Entry>& entries, std::string_view noun) {
  const std::optional<uint16_t> found = ReadReference(table, key, entries, noun);
  return found ? entries[*found].name : "";
}

void ReadTerm(const Section& table, std::string_view key, const MarketData& market,
              std::string& name) {
  if (key == "calendar") {
    name = SpellingOf(table, key, market.calendars, "calendar");
  } else if (key.ends_with("index")) {
    name = SpellingOf(table, key, market.indices, "index");
  } else {
    name = SpellingOf(table, key, market.currencies, "currency");
  }
}

template <typename T>
void ReadTerm(const Section& table, std::string_view key, const MarketData& /*market*/,
              std::optional<T>& term) {
  if constexpr (std::is_integral_v<T>) {
    if (const auto days = table.Within<int64_t>(key, 0, kLongestPaymentLag))
      term = static_cast<T>(*days);
  } else {
    term = table.Get<T>(key);
  }
}

// A convention is sound if a deal under it is, so the deals' own rules check it.
absl::Status CheckByDealing(const MarketData& market, const Convention& convention) {
  PLIMSOLL_ASSIGN(const Deal deal, SpecimenOf(market, convention, Tenor::Months(3)));
  PLIMSOLL_TRY(Validate(OtcFormOf(deal), deal));
  PLIMSOLL_ASSIGN(const ResolvedTerms resolved, ResolveDates(market, deal));
  return LegsOf(market, deal, resolved).status();
}

}  // namespace

void AddConvention(const Section& table, MarketData& market) {
  table.Require({"product", "currency"});
  Convention& convention = market.conventions.emplace_back(Convention{
      .name = table.name(),
      .start_days = static_cast<int>(table.Within<int64_t>("start_days", 0, 10).value_or(0)),
      .tenors = table.Get<std::vector<Tenor>>("tenors")});
#define PLIMSOLL_READ_TERM(type, name) ReadTerm(table, #name, market, convention.name);
  PLIMSOLL_CONVENTION_TERMS(PLIMSOLL_READ_TERM)
#undef PLIMSOLL_READ_TERM
  if (convention.tenors && convention.tenors->size() > kMostReadyTenors)
    table.Fail("tenors", fmt::format("are more than {}", kMostReadyTenors));
  if (convention.product && std::ranges::count(kProductsWithConventions, *convention.product) == 0)
    table.Fail("product", "must be irs, fra, basis, xccy, fx_forward or fx_swap");
  if (convention.product == Product::kFra) table.Require({"index"});
  // After an earlier fault, a deal might fail only for want of what could not be read.
  if (table.document().settings_sound) table.Check("", CheckByDealing(market, convention));
}

}  // namespace plimsoll
