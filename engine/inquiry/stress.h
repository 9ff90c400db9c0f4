#pragma once

#include <span>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/inquiry/stressed_market.h"

namespace plimsoll {

// RunStress, on just these codes of the book.
absl::StatusOr<StressResult> StressCodes(const Book& book, std::span<const CodeView> codes,
                                         const StressQuery& query);

// Sorts a result's codes with the worst first, gathers them in groups, and adds up the two largest
// uncovered losses of each.
void Rank(StressResult& result);

}  // namespace plimsoll
