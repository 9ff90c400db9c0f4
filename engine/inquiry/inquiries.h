#pragma once

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"

// Each changes nothing, and holds a code's lock only to copy it. Thread-safe.
namespace plimsoll {

absl::StatusOr<Explanation> ExplainLimit(const Book& book, const ExplainQuery& query);
absl::StatusOr<WhatIfResult> WhatIf(const Book& book, const Basket& basket);
absl::StatusOr<LargestSize> FindLargestSize(const Book& book, const SizeQuery& query);
absl::StatusOr<StressResult> RunStress(const Book& book, const StressQuery& query);

}  // namespace plimsoll
