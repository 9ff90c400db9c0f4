#pragma once

#include <span>
#include <string>
#include <vector>

#include "plimsoll/bench/reference_load.h"

// Adds listed and commodity business to the reference load.
namespace plimsoll {

// One deal in three is in the future of that group, and the rest are in its options.
Deal DrawListed(const Market& market, size_t group, Dice& random);

// Gives each code a broker named after `tag`, and under it `each` sections that hold futures and
// options of three groups. All have allotments. Returns `orders` orders on sections drawn at
// random, each in one of its section's groups.
absl::StatusOr<std::vector<Order>> AddSections(const ReferenceLoad& load,
                                               std::span<const AccountId> codes,
                                               const std::string& tag, size_t each, size_t orders,
                                               Dice& random);

// Gives each code ten commodity forwards, and returns `orders` orders priced within the corridors.
absl::StatusOr<std::vector<Order>> AddCommodityTrades(const ReferenceLoad& load,
                                                      std::span<const AccountId> codes,
                                                      size_t orders, Dice& random);

}  // namespace plimsoll
