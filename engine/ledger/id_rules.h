#pragma once

#include <string>
#include <string_view>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/core/text.h"

namespace plimsoll {

inline constexpr size_t kLongestId = 128;

inline absl::Status CheckId(std::string_view field, const std::string& id) {
  if (id.empty()) return BadInput("{}: is missing", field);
  if (id.size() > kLongestId) return BadInput("{}: is longer than {} bytes", field, kLongestId);
  if (!IsPrintable(id)) return BadInput("{}: {} has a control character", field, Quote(id));
  return absl::OkStatus();
}

// Gives the same text for account names that differ only in letter case, or by a last dot or space.
// Those are one name mistyped, and opening both would split a member's book in two.
inline std::string LikenessOf(const AccountId& id) {
  std::string folded = FoldCase(id.text());
  folded.erase(folded.find_last_not_of(". ") + 1);
  return folded;
}

inline absl::Status CheckNoLookalike(const AccountId& id, const AccountId* other) {
  if (other == nullptr || *other == id) return absl::OkStatus();
  return absl::AlreadyExistsError(
      fmt::format("account: {} is too like {} to be another account; spell it the same",
                  Quote(id.text()), Quote(other->text())));
}

// How errors name a row: by its origin, or else by its place in its table.
inline std::string LabelOfRow(std::string_view origin, std::string_view table, size_t index) {
  return origin.empty() ? fmt::format("{}[{}]", table, index) : Escape(CutTo(origin, 300));
}

// A command under a used id is a retry only if no field differs. Otherwise this names the field.
inline absl::Status CheckRetry(const std::string& id, std::string_view differing_field) {
  if (differing_field.empty()) return absl::OkStatus();
  return absl::AlreadyExistsError(fmt::format(
      "{}: differs from what was sent before under the id {}", differing_field, Quote(id)));
}

}  // namespace plimsoll
