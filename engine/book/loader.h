#pragma once

#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

enum class LoadMode : uint8_t { kCommit, kOnlyCheck };

// Applies all the rows or none. Each code's rows run on a copy of the code, while orders go on with
// the original. The copies replace the originals only if every row was good. It takes the book's
// structure lock.
absl::StatusOr<LoadResult> LoadRows(BookParts& book, const BookRows& rows, LoadMode mode);

}  // namespace plimsoll
