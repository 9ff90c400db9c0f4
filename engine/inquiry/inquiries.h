#pragma once

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"

// Questions about a book that take too long for the order path: why a limit is what it is, what
// some commands would do to it, how large an order may be, and what a stress would lose.
//
// Each holds a code's lock only long enough to copy it, works on the copy, and changes nothing.
// Thread-safe. explanation.h and questions.h have their arguments and answers.
namespace plimsoll {

absl::StatusOr<Explanation> ExplainLimit(const Book& book, const ExplainQuery& query);
absl::StatusOr<WhatIfResult> WhatIf(const Book& book, const Basket& basket);
absl::StatusOr<LargestSize> FindLargestSize(const Book& book, const SizeQuery& query);
absl::StatusOr<StressResult> RunStress(const Book& book, const StressQuery& query);

}  // namespace plimsoll
