#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/market_data/listed_data.h"
#include "plimsoll/engine/markets/common/deal.h"

// A future or an option as an exchange lists it, in a row of a market's files or on a running
// market. docs/listed.md describes the fields.
namespace plimsoll {

struct FutureListing {
  std::string instrument;
  std::string underlying;
  Date expiry;
  Decimal settlement_price;
  Decimal limit;
  Decimal tick;
  Decimal tick_value;
  Decimal min_margin;
  Decimal fx_addon;
  OptionModel model = OptionModel::kBlack;
  std::optional<Smile> smile;

  bool operator==(const FutureListing&) const = default;
};

struct OptionListing {
  std::string instrument;
  std::string future;
  OptionType type = OptionType::kCall;
  Decimal strike;
  Date expiry;
  OptionStyle style = OptionStyle::kMargined;
  std::optional<Decimal> volatility;
  std::optional<Decimal> settlement_price;

  bool operator==(const OptionListing&) const = default;
};

// These check a listing, and their errors start with the field at fault. `place` is that of the
// option's future among `futures`, if it is there.
absl::StatusOr<Future> FutureOf(const FutureListing& listing);
absl::StatusOr<ListedOption> OptionOf(const OptionListing& listing,
                                      const std::vector<Future>& futures,
                                      std::optional<uint32_t> place);

// Lists more instruments on a running market of the date `as_of`. The error lists the bad ones.
absl::Status AddListings(std::span<const FutureListing> futures,
                         std::span<const OptionListing> options, Date as_of, ListedData& listed);

// Copies to new `files` the live instruments that were added to `running`, unless the files now
// list them.
void KeepAddedListings(const ListedData& running, ListedData& files);
bool HasAddedListings(const ListedData& listed);

}  // namespace plimsoll
