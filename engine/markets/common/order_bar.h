#pragma once

#include <optional>
#include <string>

#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/scenario/controls.h"

namespace plimsoll {

// Why no order may be placed on some terms, however large the limit is.
// The last three come from the market's controls.
enum class Bar : uint8_t {
  kNone,
  kPastFlow,
  kExpired,
  kOutsidePriceLimits,
  kOutsideCorridor,
  kOutsidePriceBand,
  kTooLarge,
  kOffTick
};

// `worth` is the order's size in the base currency.
inline bool IsTooLarge(const OrderControls& controls, const Deal& order, double worth) {
  const auto largest = controls.largest_orders.find(order.product.value_or(Product{}));
  return largest != controls.largest_orders.end() && !(worth <= largest->second.ToDouble());
}

// The payment dates of a deal's last settled flow and of its first flow that is still owed.
struct FlowDates {
  std::optional<Date> last_settled;
  std::optional<Date> first_owed;
};

// All of an order's flows must lie ahead. One of today counts as ahead only if the order says, with
// `unsettled_from`, that today's flows are unsettled.
inline bool HasPastFlow(const Deal& order, const FlowDates& dates, Date as_of) {
  const Date first = dates.first_owed.value_or(Date::Earliest());
  if (dates.last_settled || first < as_of) return true;
  return first == as_of && order.unsettled_from != When(as_of) &&
         order.unsettled_from != When(Tenor());
}

// Warns of a new trade whose sender may not expect its flows to count as settled. Usually empty.
inline std::string WarningOfSettledFlows(const FlowDates& dates, Date as_of) {
  if (dates.last_settled != as_of && dates.first_owed) return {};
  return fmt::format(
      "{}; give unsettled_from for flows that are still owed",
      !dates.first_owed ? "nothing is left to pay, since its flows up to today are taken as settled"
                        : "a flow of today is taken as settled");
}

}  // namespace plimsoll
