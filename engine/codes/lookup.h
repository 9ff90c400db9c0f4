#pragma once

#include "plimsoll/engine/codes/book_parts.h"

// Finding an account by name, and what to answer when it is not here. Thread-safe.
namespace plimsoll {

absl::StatusOr<Route> RequireAccount(const BookParts& book, const AccountId& id);
// As RequireAccount, except that naming a broker or a section is an error.
absl::StatusOr<CodeSlot*> RequireCode(const BookParts& book, const AccountId& id);

// For an account that was not found: the other shard that has it, or the move that it is part of.
std::optional<Elsewhere> FindElsewhere(const BookParts& book, const AccountId& id);

// The error for an account that is not open.
absl::Status NoSuchAccount(const AccountId& id);
// An order for such an account gets a refusal and not an error, since a gateway must act on it.
absl::StatusOr<Decision> RefuseUnknown(const BookParts& book, const AccountId& id);

}  // namespace plimsoll
