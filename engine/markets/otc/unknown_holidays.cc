#include "plimsoll/engine/markets/otc/unknown_holidays.h"

#include "plimsoll/engine/markets/otc/otc_products.h"

namespace plimsoll {

std::string WarningOfUnknownHolidays(const MarketData& market, const Deal& deal,
                                     const ResolvedTerms& resolved) {
  const absl::StatusOr<DealCalendar> calendar =
      CalendarOf(market, deal, resolved.calendar_changes_seen);
  if (!calendar.ok()) return {};
  const int end_year =
      calendar->PaymentDate(calendar->Adjust(resolved.end), deal.payment_lag.value_or(0))
          .ToCivil()
          .year;
  int known_year = end_year;
  std::string owner;
  const auto consider = [&](const auto& entry, std::string_view link = "of ") {
    if (entry.last_known_year.value_or(end_year) >= known_year) return;
    known_year = entry.last_known_year.value_or(end_year);
    owner = std::string(link) + entry.name;
  };
  if (const std::optional<CalendarId> named = calendar->named()) {
    consider(market.calendars[*named], "");
  } else {
    for (const CurrencyId currency : calendar->currencies()) consider(market.currencies[currency]);
  }
  for (const std::string* name : {&deal.index, &deal.other_index}) {
    if (name->empty()) continue;
    const absl::StatusOr<IndexId> found = FindByName(market.indices, *name, "index");
    if (!found.ok()) continue;
    const RateIndex& index = market.indices[*found];
    consider(index);
    if (!index.calendar) consider(market.currencies[index.currency]);
  }
  if (known_year == end_year) return {};
  return fmt::format(
      "it ends in {}, and the calendar {} knows the holidays only up to {}, so its later dates "
      "may move",
      end_year, owner, known_year);
}

}  // namespace plimsoll
