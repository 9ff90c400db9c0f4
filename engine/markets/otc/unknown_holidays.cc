#include "plimsoll/engine/markets/otc/unknown_holidays.h"

#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {

std::string WarningOfUnknownHolidays(const MarketData& market, const Deal& deal,
                                     const ResolvedTerms& resolved) {
  const int end_year = resolved.end.ToCivil().year;
  int known_year = end_year;
  std::string_view owner;
  const auto consider = [&](const auto& entry) {
    if (entry.last_known_year.value_or(end_year) >= known_year) return;
    known_year = entry.last_known_year.value_or(end_year);
    owner = entry.name;
  };
  if (const auto calendar = CalendarOf(market, deal, resolved.calendar_changes_seen);
      calendar.ok()) {
    for (const CurrencyId currency : calendar->currencies()) consider(market.currencies[currency]);
  }
  for (const std::string* name : {&deal.index, &deal.other_index}) {
    if (name->empty()) continue;
    if (const auto index = FindByName(market.indices, *name, "index"); index.ok())
      consider(market.indices[*index]);
  }
  if (known_year == end_year) return {};
  return fmt::format(
      "it ends in {}, and the calendar of {} knows the holidays only up to {}, so its later dates "
      "may move",
      end_year, owner, known_year);
}

}  // namespace plimsoll
