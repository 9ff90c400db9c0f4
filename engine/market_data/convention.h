#pragma once

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/day_count.h"
#include "plimsoll/engine/market_data/product.h"
#include "plimsoll/engine/market_data/schedule.h"

namespace plimsoll {

// The fields of a deal that a convention can supply, as TERM(type, name). Each has the name, the
// type and the meaning that it has in a deal. The order is stored, so a new term goes at the end.
#define PLIMSOLL_CONVENTION_TERMS(TERM)       \
  TERM(std::optional<Product>, product)       \
  TERM(std::string, currency)                 \
  TERM(std::string, other_currency)           \
  TERM(std::string, csa)                      \
  TERM(std::string, index)                    \
  TERM(std::string, other_index)              \
  TERM(std::string, calendar)                 \
  TERM(std::optional<Tenor>, frequency)       \
  TERM(std::optional<Tenor>, fixed_frequency) \
  TERM(std::optional<Tenor>, other_frequency) \
  TERM(std::optional<DayCount>, day_count)    \
  TERM(std::optional<Roll>, roll)             \
  TERM(std::optional<Stub>, stub)             \
  TERM(std::optional<int32_t>, payment_lag)

// A Convention has the terms that traders leave unsaid when they quote "five years at 14.3". Orders
// and trades name it in place of those terms, and so do the quotes that a curve is built from. Its
// names are spelled as the market spells them.
struct Convention {
  std::string name;
  int start_days = 0;  // The spot date is this many business days after the day of the deal.
  // Deals of these tenors are priced in advance. Without the list, the market's standard ones are.
  std::optional<std::vector<Tenor>> tenors;
#define PLIMSOLL_DECLARE_TERM(type, name) type name;
  PLIMSOLL_CONVENTION_TERMS(PLIMSOLL_DECLARE_TERM)
#undef PLIMSOLL_DECLARE_TERM
};

}  // namespace plimsoll
