#pragma once

#include <array>
#include <bitset>
#include <optional>

#include "plimsoll/engine/ledger/reason.h"
#include "plimsoll/engine/markets/common/holdings.h"

namespace plimsoll {

// Which figures a decision carries. kDecision gives only `limit_after` and `reserved`, and takes
// about a third of the work of kAll.
enum class Figures : uint8_t { kDecision, kAll };

struct Order {
  AccountId account;
  OrderId id;  // A check reads only the account and the deal.
  Deal deal;
  // A clearing to a later date cancels the order. A tenor counts from the market's date, so 0D
  // gives an order for the day. By default an order lasts until it is cancelled.
  std::optional<When> good_until;
  std::string session;  // Orders can be listed and cancelled by this name, which may be empty.
  // A server sets this for a session that has asked for its orders to go with its connection.
  bool ends_with_session = false;
};

// Amendments and cancellations share one space of ids.
struct Amendment {
  AccountId account;
  RequestId id;
  OrderId order;
  std::optional<Decimal> notional;  // The new notional or quantity, including what has filled.
  std::optional<Decimal> price;     // The new price, or the new rate in percent.
};

struct Cancellation {
  AccountId account;
  RequestId id;
  OrderId order;
};

// The answer to an order or an amendment. Its figures are the settlement code's, even for a
// section's order. An order that is refused whatever the limit, such as on a suspended code, has no
// figures. A retry gets the first decision again, with the same figures.
struct Decision {
  bool accepted = false;
  Reason reason = Reason::kUnspecified;
  std::optional<Money> limit_after;      // The limit while this order is open.
  std::optional<Money> reserved;         // The limit before the order, less limit_after.
  std::optional<Money> limit_if_filled;  // The limit with this order as a trade.
  std::optional<Money> standalone;       // The collateral that the trade would need by itself.
  bool repeated = false;
  uint64_t market_version = 0;

  bool operator==(const Decision&) const = default;
};

// Cancels every open order that matches all the fields that are given, of which there must be one.
struct MassCancellation {
  AccountId account;  // Its brokers and sections are included.
  RequestId id;       // With no account, the id is unique in the whole book.
  std::string instrument;
  std::string session;

  bool operator==(const MassCancellation&) const = default;
};

struct MassCancelResult {
  size_t cancelled_orders = 0;
  bool repeated = false;
};

struct CancelResult {
  Decimal cancelled_notional;  // This is zero if the order was no longer open.
  Money limit;
  bool repeated = false;
  uint64_t market_version = 0;
};

inline constexpr std::array kLevels = {AccountLevel::kCode, AccountLevel::kBroker,
                                       AccountLevel::kSection};

constexpr size_t IndexOf(AccountLevel level) { return static_cast<size_t>(level); }

using LevelSet = std::bitset<kLevels.size()>;

struct OrderFact {
  void ForEachTouched(auto& touch) const { touch.Order(id); }

  OrderId id;
  Deal deal;
  ResolvedTerms resolved;
  Decision decision;
  LevelSet trade_out;              // The order counts as the one trade-out order at these levels.
  std::optional<When> good_until;  // This is as it was sent, and `resolved` has the date.
  std::string session;
  bool ends_with_session = false;
};

// An amendment, or a cancellation if `change` has neither a notional nor a price.
struct OrderChangeFact {
  void ForEachTouched(auto& touch) const { touch.Order(change.order); }

  Amendment change;
  Decision decision;
  Decimal cancelled_notional;
  LevelSet trade_out;
};

}  // namespace plimsoll
