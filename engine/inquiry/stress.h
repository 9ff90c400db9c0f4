#pragma once

#include <span>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/inquiry/stressed_market.h"

namespace plimsoll {

// RunStress, on just these codes of the book.
absl::StatusOr<StressResult> StressCodes(const Book& book, std::span<const CodeView> codes,
                                         const StressedMarket::Shifts& shifts);

// Sorts a result's codes with the worst first, and adds up the two largest uncovered losses.
void Rank(StressResult& result);

}  // namespace plimsoll
