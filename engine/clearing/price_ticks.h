#pragma once

#include "plimsoll/engine/codes/book_parts.h"

namespace plimsoll {

// Sets the values of a price feed, under the book's structure lock. Book::SetPrices describes it.
absl::StatusOr<PricesResult> SetPrices(BookParts& book, const NamedValues& values);

}  // namespace plimsoll
