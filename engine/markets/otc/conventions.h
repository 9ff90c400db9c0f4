#pragma once

#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/common/deal.h"

// A deal that names a convention is completed once, when it arrives, and is recorded with all its
// terms. So changing or dropping a convention never changes a deal that was made under it.
namespace plimsoll {

// Finds the convention that the deal names.
absl::StatusOr<const Convention*> ConventionOf(const MarketData& market, const Deal& deal);

// Fills in the fields that the deal leaves to its convention, and returns the set of them. It fails
// if the deal gives a field another value than the convention does.
absl::StatusOr<FieldSet> ApplyConvention(const MarketData& market, Deal& deal);

// Returns a deal under the convention, with all its fields, whose legs are those of any order of
// that tenor. An FRA's tenor is the time until it starts.
absl::StatusOr<Deal> SpecimenOf(const MarketData& market, const Convention& convention,
                                Tenor tenor);

}  // namespace plimsoll
