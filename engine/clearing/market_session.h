#pragma once

#include "plimsoll/engine/codes/book_parts.h"

// A change of market or of day, which is planned, checked and then committed.
//
// NextMarket plans the definition that follows the running one, and ReviewMarket checks its moves
// against the controls. A Revaluation finds what the new snapshot does to one code. None of these
// changes the book. A Transition commits their results in one step, and a dry run drops them.
// bound_moves.h commits a widening or a shift through a Transition too, and price_ticks.h a price
// feed's values.
namespace plimsoll {

// Runs an intraday update or a clearing, under the book's structure lock. `given` is a definition
// from new files, or null to go on from the running one. An update gives no statements.
absl::StatusOr<ClearingResult> ChangeMarket(BookParts& book, const MarketChange& change,
                                            const MarketDefinition* given, SessionKind session);

}  // namespace plimsoll
