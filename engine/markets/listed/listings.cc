#include "plimsoll/engine/markets/listed/listings.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/market_data/find_by_name.h"
#include "plimsoll/engine/markets/listed/price_limits.h"

namespace plimsoll {
namespace {

// The instruments of a market by name, as more are added to it.
class ListedNames {
 public:
  explicit ListedNames(ListedData& listed) : listed_(listed) {
    for (uint32_t i = 0; i < listed.futures.size(); ++i) places_[listed.futures[i].name] = i;
    for (const ListedOption& option : listed.options) places_[option.name] = std::nullopt;
  }

  bool Has(const std::string& name) const { return places_.contains(name); }
  std::optional<uint32_t> PlaceOfFuture(const std::string& name) const {
    const auto found = places_.find(name);
    return found != places_.end() ? found->second : std::nullopt;
  }

  void Add(Future future) {
    future.is_added = true;
    places_[future.name] = static_cast<uint32_t>(listed_.futures.size());
    listed_.futures.push_back(std::move(future));
  }
  void Add(ListedOption option) {
    option.is_added = true;
    places_[option.name] = std::nullopt;
    listed_.options.push_back(std::move(option));
  }

 private:
  ListedData& listed_;
  absl::flat_hash_map<std::string, std::optional<uint32_t>> places_;
};

template <typename Instrument>
absl::Status AddIfNew(absl::StatusOr<Instrument> made, Date as_of, ListedNames& names) {
  PLIMSOLL_TRY(made.status());
  if (names.Has(made->name))
    return absl::AlreadyExistsError("instrument: is listed already; new files can change it");
  if (!made->expiry.IsSupported() || made->expiry < as_of)
    return BadInput("expiry: must not be before the market's date, {}", as_of.ToString());
  names.Add(*std::move(made));
  return absl::OkStatus();
}

bool IsFinite(const Smile& smile) {
  return std::isfinite(smile.s + smile.a + smile.b + smile.c + smile.d + smile.e);
}

}  // namespace

absl::StatusOr<Future> FutureOf(const FutureListing& listing) {
  PLIMSOLL_TRY(CheckKnown("model", listing.model));
  if (listing.smile && !IsFinite(*listing.smile)) return BadInput("smile: must be finite numbers");
  Future future{.name = listing.instrument,
                .underlying = listing.underlying,
                .expiry = listing.expiry,
                .settlement_price = listing.settlement_price,
                .limit = listing.limit,
                .tick = listing.tick,
                .tick_value = listing.tick_value,
                .min_margin = listing.min_margin,
                .fx_addon = listing.fx_addon,
                .model = listing.model,
                .smile = listing.smile};
  PLIMSOLL_TRY(CheckFuture(future));
  return future;
}

absl::StatusOr<ListedOption> OptionOf(const OptionListing& listing,
                                      const std::vector<Future>& futures,
                                      std::optional<uint32_t> place) {
  PLIMSOLL_TRY(CheckKnown("type", listing.type));
  PLIMSOLL_TRY(CheckKnown("style", listing.style));
  if (!place) return At("future", NoSuchName(futures, listing.future, "future"));
  const Future& future = futures[*place];
  if (listing.expiry > future.expiry) {
    return BadInput("expiry: {} is after that of its future, {}", listing.expiry.ToString(),
                    future.expiry.ToString());
  }
  PLIMSOLL_TRY(CheckPriceOrQuantity("strike", listing.strike));
  for (const auto& [field, value] : {std::pair{"volatility", listing.volatility},
                                     {"settlement_price", listing.settlement_price}}) {
    if (value.value_or(Decimal()) < Decimal()) return BadInput("{}: must not be negative", field);
    PLIMSOLL_TRY(CheckPriceOrQuantity(field, value.value_or(Decimal())));
  }
  if (!listing.volatility && !future.smile)
    return BadInput("volatility: is missing, and the future {} has no smile", Quote(future.name));
  ListedOption option{.name = listing.instrument,
                      .future = *place,
                      .call = listing.type == OptionType::kCall,
                      .strike = listing.strike,
                      .expiry = listing.expiry,
                      .style = listing.style,
                      .settlement_price = listing.settlement_price};
  if (listing.volatility) option.volatility = listing.volatility->ToDouble();
  return option;
}

absl::Status AddListings(std::span<const FutureListing> futures,
                         std::span<const OptionListing> options, Date as_of, ListedData& listed) {
  if (listed.price_points == 0)
    return absl::FailedPreconditionError("grid: the market has none, so it lists no futures");
  if (listed.futures.size() + listed.options.size() + futures.size() + options.size() >
      kMostInstruments)
    return BadInput("a market may list at most {} instruments", kMostInstruments);
  ListedNames names(listed);
  Faults faults;
  for (const FutureListing& listing : futures)
    faults.Add(
        At("future " + Quote(listing.instrument), AddIfNew(FutureOf(listing), as_of, names)));
  for (const OptionListing& listing : options) {
    const std::optional<uint32_t> place = names.PlaceOfFuture(listing.future);
    faults.Add(At("option " + Quote(listing.instrument),
                  place && listed.futures[*place].settled
                      ? BadInput("future: {} has been settled for good", Quote(listing.future))
                      : AddIfNew(OptionOf(listing, listed.futures, place), as_of, names)));
  }
  return faults.ToStatus();
}

void KeepAddedListings(const ListedData& running, ListedData& files) {
  if (files.price_points == 0) return;
  ListedNames names(files);
  for (const Future& future : running.futures) {
    if (future.is_added && !future.settled && !names.Has(future.name)) names.Add(future);
  }
  for (ListedOption option : running.options) {
    const std::optional<uint32_t> place = names.PlaceOfFuture(running.futures[option.future].name);
    if (!option.is_added || option.final_price || !place || names.Has(option.name)) continue;
    option.future = *place;
    names.Add(std::move(option));
  }
}

bool HasAddedListings(const ListedData& listed) {
  return std::ranges::any_of(listed.futures, &Future::is_added) ||
         std::ranges::any_of(listed.options, &ListedOption::is_added);
}

}  // namespace plimsoll
