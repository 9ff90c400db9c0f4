#include "plimsoll/engine/markets/otc/conventions.h"

#include "plimsoll/engine/markets/common/product_form.h"

namespace plimsoll {
namespace {

bool IsSameTerm(const std::string& a, const std::string& b) { return EqualsLoosely(a, b); }

template <typename T>
bool IsSameTerm(const std::optional<T>& a, const std::optional<T>& b) {
  return a == b;
}

template <typename Field>
absl::Status Supply(const Convention& convention, std::string_view name, const Field& term,
                    Field& field) {
  if (!IsSet(term)) return absl::OkStatus();
  if (!IsSet(field)) {
    field = term;
  } else if (!IsSameTerm(field, term)) {
    return BadInput("{}: is {}, but the convention {} has {}", name, Quote(FieldText(field)),
                    convention.name, Quote(FieldText(term)));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<const Convention*> ConventionOf(const MarketData& market, const Deal& deal) {
  const absl::StatusOr<ConventionId> found =
      FindByName(market.conventions, deal.convention, "convention");
  if (!found.ok()) return At("convention", found.status());
  return &market.conventions[*found];
}

absl::StatusOr<FieldSet> ApplyConvention(const MarketData& market, Deal& deal) {
  PLIMSOLL_ASSIGN(const Convention* convention, ConventionOf(market, deal));
  const FieldSet given = GivenFields(deal);
#define PLIMSOLL_SUPPLY_TERM(type, name) \
  PLIMSOLL_TRY(Supply(*convention, #name, convention->name, deal.name));
  PLIMSOLL_CONVENTION_TERMS(PLIMSOLL_SUPPLY_TERM)
#undef PLIMSOLL_SUPPLY_TERM
  // A start of no days is the convention's spot date.
  if (deal.product == Product::kFxSwap && !deal.start) deal.start = Tenor();
  if (deal.product == Product::kFra && !deal.end) {
    if (const auto index = FindByName(market.indices, deal.index, ""); index.ok())
      deal.end = market.indices[*index].tenor;
  }
  return GivenFields(deal) & ~given;
}

absl::StatusOr<Deal> SpecimenOf(const MarketData& market, const Convention& convention,
                                Tenor tenor) {
  const Product product = convention.product.value_or(Product::kIrs);
  const bool exchange = product == Product::kFxForward || product == Product::kFxSwap;
  Deal deal{.side = exchange ? Side::kBuy : Side::kPay,
            .notional = Decimal(1),
            .convention = convention.name};
  (product == Product::kFra ? deal.start : deal.end) = tenor;
  if (exchange) {
    deal.price = Decimal(1);
  } else if (product == Product::kBasis || (product == Product::kXccy && IsSet(convention.index))) {
    deal.spread = Decimal(1);
  } else {
    deal.rate = Decimal(1);
  }
  if (product == Product::kFxSwap) deal.far_price = Decimal(1);
  if (product == Product::kXccy) deal.other_notional = Decimal(1);
  if (product == Product::kXccy && !IsSet(convention.other_index)) deal.other_rate = Decimal(1);
  PLIMSOLL_TRY(ApplyConvention(market, deal).status());
  return deal;
}

}  // namespace plimsoll
