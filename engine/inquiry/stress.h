#pragma once

#include <span>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/inquiry/stressed_market.h"

namespace plimsoll {

// RunStress, on just these codes of the book.
absl::StatusOr<StressResult> StressCodes(const Book& book, std::span<const CodeView> codes,
                                         const StressedMarket::Shifts& shifts);

// Sorts its codes, and sums the two largest.
void Rank(StressResult& result);

}  // namespace plimsoll
