#include "plimsoll/engine/market_data/listed_data.h"

#include <algorithm>

#include "plimsoll/engine/market_data/find_by_name.h"

namespace plimsoll {
namespace {

template <typename Instrument>
InstrumentPrice SettlementPriceOf(Instrument& instrument) {
  return {kListedPrefix, instrument.name, &instrument.settlement_price};
}

InstrumentPrice PriceLimitOf(Future& future) {
  return {.prefix = "limit.", .name = future.name, .value = &future.limit, .is_derived = true};
}

}  // namespace

void ForEachPriceIn(ListedData& listed, const PriceVisitor& visit) {
  for (Future& future : listed.futures) {
    visit(SettlementPriceOf(future));
    visit(PriceLimitOf(future));
  }
  for (ListedOption& option : listed.options) visit(SettlementPriceOf(option));
}

absl::StatusOr<InstrumentPrice> FindPriceToSet(ListedData& listed, std::string_view name,
                                               Decimal value) {
  const auto future = std::ranges::find(listed.futures, name, &Future::name);
  const auto option = std::ranges::find(listed.options, name, &ListedOption::name);
  if (future == listed.futures.end() && option == listed.options.end())
    return NoSuchName(listed.futures, name, "future or option");
  PLIMSOLL_TRY(CheckPriceOrQuantity(name, value));
  if (future != listed.futures.end()) return SettlementPriceOf(*future);
  if (value < Decimal()) return BadInput("{}: an option's price cannot be negative", name);
  return SettlementPriceOf(*option);
}

void SetLiveLimit(Future& future, Decimal limit, Date as_of, LiveValues& live) {
  SetLivePrice(PriceLimitOf(future), limit, as_of, live);
}

}  // namespace plimsoll
