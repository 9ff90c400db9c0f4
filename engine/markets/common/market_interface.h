#pragma once

#include <concepts>
#include <span>

#include "plimsoll/engine/markets/common/limit_parts.h"
#include "plimsoll/engine/markets/common/price_changes.h"
#include "plimsoll/engine/markets/common/revaluation_report.h"
#include "plimsoll/engine/markets/common/stress_shifts.h"
#include "plimsoll/engine/scenario/layout.h"
#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/engine/vector/risk_kernels.h"
#include "plimsoll/engine/vector/view.h"

// What the engine asks of each market that it margins. This folder has the types that the markets
// share, each sibling folder has one market, and ../market.h registers them.
//
// A market is a class M that holds its immutable part of one snapshot of prices and parameters. It
// names the classes that do the rest of its work:
//
//   M::Priced       a deal that has been priced, and can be asked for at any size and price
//   M::Item         what one deal or balance adds to a code's sums
//   M::Exposure     one code's sums, and this market's part of the code's limit
//   M::Attribution  each holding's share of that part
//   M::Revaluation  the sums built again in the next snapshot, and what a clearing settles
//   M::Stress       a code's holdings revalued under a stress
//
// The interface is a set of concepts, and M is final, so an order makes no virtual call. All
// errors start with the name of the field at fault.
namespace plimsoll {

// Scratch memory for one thread's command. Only the market with scenario vectors looks inside.
struct Workspace;

template <typename M>
concept ValidatesAndPrices =
    requires(const M market, const typename M::Priced priced, const Deal deal, Subaccount where,
             ResolvedTerms resolved, Workspace& workspace, Decimal number) {
      { market.data() } -> std::same_as<const MarketData&>;
      // The form of the deal's product, or null if this market does not trade it.
      { M::FormOf(deal) } -> std::same_as<const ProductForm*>;
      // Validates a new deal, and writes its dates and its price or rate into `resolved`.
      {
        market.PriceNew(deal, where, HeldAs::kOrder, workspace, resolved)
      } -> std::same_as<absl::StatusOr<typename M::Priced>>;
      // Prices a deal that was accepted earlier. An item must come off a code's sums priced as it
      // went on: as an order, or as a trade.
      {
        market.Price(deal, where, resolved, HeldAs::kOrder, workspace)
      } -> std::same_as<absl::StatusOr<typename M::Priced>>;
      // The item for a size and a level. Asking again gives the same bits, so no item is stored.
      { priced.At(number, number, "size") } -> std::same_as<absl::StatusOr<typename M::Item>>;
      // Why an order at this level may not be placed, if anything stops it.
      { priced.BarAt(market.data(), deal, number) } -> std::same_as<Bar>;
      // Which of the controls refuses an order on these terms, if any does.
      { market.BarOfControls(OrderControls(), priced, deal, resolved) } -> std::same_as<Bar>;
      { priced.flow_dates() } -> std::same_as<FlowDates>;
      // What the sender of a new trade should be told. It is usually empty.
      { priced.BookingWarning(market.data(), deal, resolved) } -> std::same_as<std::string>;
    };

// An exposure's sums are exact, so they depend on what is held and not on the order of posting.
// Each item has a `value` and a `gross`, which is at least the size of anything that it adds to any
// sum. An exposure is not thread-safe, and its market must outlive it.
template <typename M>
concept KeepsExposure =
    requires(const M market, typename M::Exposure exposure, typename M::Attribution attribution,
             const typename M::Item item, const Deal deal, Workspace& workspace, LimitParts parts) {
      requires std::constructible_from<typename M::Exposure, const M&>;
      // Whether the sums stay exact if their gross grows by this much. Ask before posting.
      { exposure.HasRoomFor(item.gross) } -> std::same_as<bool>;
      exposure.Post(item, HeldAs::kTrade, Direction::kOn);
      // Starts to fetch the memory that trying this deal will read.
      exposure.Prefetch(market, deal, Subaccount());
      // The effect of one more order or trade. This changes no answer and allocates nothing.
      { exposure.Try(item, HeldAs::kOrder, workspace) } -> std::same_as<LimitEffect>;
      // Posts the order that was last tried, and may reuse what the trial found.
      exposure.Reserve(item, workspace);
      // The limit of an empty code that holds only this trade.
      { exposure.LimitAlone(item, workspace) } -> std::same_as<Money>;

      // This market's part of the code's limit, as one figure and in detail.
      { exposure.Limit(View::kWithOrders, workspace) } -> std::same_as<Money>;
      exposure.AddParts(parts, workspace);
      // That part before margin is taken off.
      { exposure.Funds() } -> std::same_as<Money>;
      // About how much memory the sums would take in that snapshot.
      { exposure.BytesIn(market) } -> std::same_as<size_t>;

      // Ask once for each posted item, and the shares add up to the parts.
      requires std::constructible_from<typename M::Attribution, const M&,
                                       const typename M::Exposure&, std::optional<SetKind>>;
      { attribution.ShareOf(item, HeldAs::kTrade) } -> std::same_as<LimitShare>;
    };

// A revaluation is run in rounds, while the code goes on trading. Each round calls PutTrades, then
// PutBalance for each balance, then PutOrders, so that orders give way if the sums have no room.
template <typename M>
concept Settles = requires(typename M::Revaluation revaluation, typename M::Exposure exposure,
                           std::span<const AccountHoldings> accounts, Workspace& workspace,
                           RevaluationReport report) {
  // It takes the next snapshot and the running one, which may be null only in a restore.
  requires std::constructible_from<typename M::Revaluation, const M&, const M*, Occasion>;
  // A clearing settles the trades here. The result counts the deals that were slow to price.
  { revaluation.PutTrades(accounts, workspace, report) } -> std::same_as<size_t>;
  revaluation.PutOrders(accounts, workspace, report);
  // Leaves the new sums empty until the next round.
  revaluation.Clear();
  // Swaps the new sums with a code's own, so a second call undoes the first.
  revaluation.SwapWith(exposure);
};

template <typename M>
concept Stresses = requires(typename M::Stress stress) {
  requires std::constructible_from<typename M::Stress, const M&>;
  // Whether a shift, such as "listed_vol.JUN", is for this market.
  { M::Stress::Takes("name") } -> std::same_as<bool>;
  // Shifts arrive widest first, so that a narrower name wins. Prepare follows the last of them.
  { stress.ReadShift("name", "+15%") } -> std::same_as<absl::Status>;
  { stress.Prepare() } -> std::same_as<absl::Status>;
};

// Steps that not every market needs. A market inherits these, and overrides those that it has a use
// for. The steps of a change of market are called on the running snapshot, in the order below.
struct MarketDefaults {
  virtual ~MarketDefaults() = default;

  // Runs before the live values are laid over the next snapshot's data, and may drop some of them.
  virtual void BeginNext(MarketData& /*next*/, LiveValues& /*live*/) const {}
  // Copies to the next snapshot the terms on which past clearings settled what had expired. A fill
  // that comes late is then settled just as its other side was.
  virtual void KeepFinalTerms(MarketData& /*next*/) const {}
  // Whether the price of this name has been fixed for good, so that setting it must do nothing.
  virtual bool HasFinalPrice(const MarketData& /*next*/, const std::string& /*name*/) const {
    return false;
  }
  // Runs once the new prices are set. A clearing fixes the final terms of what expires here.
  virtual void FinishNext(SessionKind /*session*/, MarketDefinition& /*next*/,
                          std::vector<std::string>& /*warnings*/) const {}
  virtual PriceChanges ChangesTo(const MarketData& /*next*/) const { return {}; }

  // Refuses a fill on an order that was placed on these terms, if it can no longer be booked.
  virtual absl::Status CheckFill(const Deal& /*order*/, const ResolvedTerms& /*resolved*/) const {
    return absl::OkStatus();
  }
  // Rewrites a trade's terms so that its two sides compare equal, however each was spelled.
  virtual void Normalise(const ResolvedTerms& /*resolved*/, Deal& /*terms*/) const {}
};

// How far a trade had been settled when it was booked, and how far it is now. Both have the same
// size and level.
struct TradeHistory {
  ResolvedTerms booked;
  ResolvedTerms now;
  bool has_matured = false;
};

// A market whose trades each stay on the books until they mature, and which has assets for them to
// pay or deliver.
template <typename M>
concept HasAssets =
    requires(const M market, typename M::Revaluation revaluation, typename M::Stress stress,
             const typename M::Item item, const Asset asset, const Deal deal, StressedValue value,
             const TradeHistory history, Workspace& workspace) {
      { market.asset_noun() } -> std::convertible_to<std::string_view>;
      { market.assets() } -> std::same_as<const std::vector<Asset>&>;
      { market.PriceAsset(asset) } -> std::same_as<typename M::Priced>;
      // What the clearings would have paid on that history, apart from variation margin.
      { market.PaidOn(deal, history, workspace) } -> std::same_as<absl::StatusOr<Amounts>>;
      { revaluation.PutBalance(item) } -> std::same_as<absl::Status>;
      { stress.AddBalance(asset, Decimal(), value) } -> std::same_as<absl::Status>;
      { stress.AddTrade(deal, ResolvedTerms(), value) } -> std::same_as<absl::Status>;
    };

// A market whose trades net into positions, which brokers and sections may hold. Such a trade comes
// off the sums by setting its position anew, since the average price cannot be subtracted.
template <typename Exposure>
concept NetsPositions = requires(Exposure exposure, LimitParts parts) {
  // This market's part of a broker's or a section's limit, as one figure and in detail.
  { exposure.LimitBelow(AccountLevel::kBroker, Node(), View::kWithOrders) } -> std::same_as<Money>;
  exposure.AddPartsBelow(AccountLevel::kBroker, Node(), parts);
};

template <typename M>
concept HasPositions = NetsPositions<typename M::Exposure> &&
                       requires(typename M::Exposure exposure, typename M::Attribution attribution,
                                typename M::Stress stress, const typename M::Priced priced,
                                const typename M::Item order, StressedValue value) {
                         // False, with nothing changed, if the sums have no room for the position.
                         { exposure.SetPosition(priced, NetPosition()) } -> std::same_as<bool>;
                         // Whether the order can only reduce risk, and so needs no limit.
                         { exposure.OnlyCloses(order) } -> std::same_as<bool>;
                         {
                           attribution.ShareOfPosition(Subaccount(), "name")
                         } -> std::same_as<absl::StatusOr<LimitShare>>;
                         {
                           stress.AddPosition("name", NetPosition(), value)
                         } -> std::same_as<absl::Status>;
                       };

template <typename M>
concept MarketInterface =
    std::derived_from<M, MarketDefaults> && ValidatesAndPrices<M> && KeepsExposure<M> &&
    Settles<M> && Stresses<M> && (HasAssets<M> || HasPositions<M>);

}  // namespace plimsoll
