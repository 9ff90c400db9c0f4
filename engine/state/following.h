#pragma once

#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

// Makes a change that the primary has decided, in a standby's book. It takes the structure lock.
absl::Status FollowChange(BookParts& book, const BookChange& change);

}  // namespace plimsoll
