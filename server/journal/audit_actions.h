#pragma once

#include <string>
#include <utility>

#include "plimsoll/engine/ledger/book_change.h"
#include "plimsoll/server/common/utc_time.h"

// How the audit trail words each kind of fact.
namespace plimsoll {

// The part of an audit entry that depends on the kind of fact. With adds "key=value" to the detail,
// and skips empty values. An action with no name gives no entry.
struct AuditAction {
  template <typename T>
  AuditAction& With(std::string_view key, const T& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) With(key, *value);
    } else if constexpr (std::is_enum_v<T>) {
      With(key, NameOf(value));
    } else if constexpr (requires { value.ToString(); }) {
      With(key, value.ToString());
    } else if constexpr (std::is_same_v<T, UtcTime>) {
      With(key, TimeText(value));
    } else if constexpr (std::is_same_v<T, Money>) {
      With(key, value.amount());
    } else if constexpr (requires { value.text(); }) {
      With(key, value.text());
    } else if (const std::string text = fmt::format("{}", value); !text.empty()) {
      detail += fmt::format("{}{}={}", detail.empty() ? "" : " ", key, text);
    }
    return *this;
  }

  // Adds each amount under its name, with `prefix` in front.
  AuditAction& WithEach(std::string_view prefix, const auto& amounts) {
    for (const auto& [of, amount] : amounts) With(fmt::format("{}{}", prefix, of), amount);
    return *this;
  }
  AuditAction& With(const Deal& deal) {
    detail += (detail.empty() ? "" : " ") + ToString(deal);
    return *this;
  }

  AuditAction& With(const Decision& decision) {
    return With("accepted", decision.accepted)
        .With("reason", decision.reason)
        .With("limit_after", decision.limit_after);
  }

  AuditAction& With(const ShiftTarget& target) {
    return With("commodity", target.commodity)
        .With("kind", target.kind)
        .With("side", target.side)
        .With("days", target.days);
  }

  std::string name;
  std::string id;
  std::string detail;
};

AuditAction ActionOf(const Fact& fact);  // A CallsFact has no action, but each of its calls has.
AuditAction ActionOf(const CallRecord& call);
AuditAction ActionOf(const BookCancellation& done);
AuditAction ActionOf(const MarketLog::Entry& entry);
AuditAction ActionOf(const ChangedValues& changed);
AuditAction ActionOf(const RevaluedCode& code);
// The action comes with the code that it is about.
std::pair<AccountId, AuditAction> ActionOfMove(const MoveFact& fact);

}  // namespace plimsoll
