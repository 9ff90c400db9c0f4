#include "plimsoll/engine/markets/listed/listed_market.h"

#include <algorithm>

#include "plimsoll/engine/markets/listed/final_terms.h"
#include "plimsoll/engine/markets/listed/next_prices.h"

namespace plimsoll {
namespace {

constexpr ProductForm kListedForm = {.product = Product::kListed,
                                     .sides = kBuyOrSell,
                                     .required = Fields({"instrument", "quantity"}),
                                     .optional = Fields({"price"}),
                                     .price = PriceKind::kQuoted,
                                     .size = {"quantity", &Deal::quantity, kLargestPriceOrQuantity},
                                     .nets_into_position = true};

}  // namespace

const ProductForm* ListedMarket::FormOf(const Deal& deal) {
  return deal.product == kListedForm.product ? &kListedForm : nullptr;
}

absl::StatusOr<ListedDeal> ListedMarket::PriceNew(const Deal& deal, const Subaccount& subaccount,
                                                  HeldAs held_as, Workspace& workspace,
                                                  ResolvedTerms& resolved) const {
  PLIMSOLL_TRY(Validate(FormOf(deal), deal));
  PLIMSOLL_ASSIGN(const ListedDeal priced, Price(deal, subaccount, resolved, held_as, workspace));
  const Decimal* given = GivenPrice(deal);
  resolved = {.start = data_.as_of,
              .end = priced.contract().expiry,
              .notional = deal.quantity.value_or(Decimal()),
              .level = given != nullptr ? *given : priced.contract().prices.settlement_price};
  return priced;
}

absl::StatusOr<ListedDeal> ListedMarket::Price(const Deal& deal, const Subaccount& subaccount,
                                               const ResolvedTerms& /*resolved*/,
                                               HeldAs /*held_as*/, Workspace& /*workspace*/) const {
  const Contract* contract = grid_->Find(deal.instrument);
  if (contract == nullptr) return At("instrument", grid_->Require(deal.instrument).status());
  if (contract->expired && !contract->settled) {
    return absl::FailedPreconditionError(fmt::format(
        "instrument: {} expired on {}", Quote(contract->name), contract->expiry.ToString()));
  }
  return ListedDeal(subaccount, *contract, deal.side == Side::kBuy);
}

// An option counts at the price of its future, and has its future's tick.
Bar ListedMarket::BarOfControls(const OrderControls& controls, const ListedDeal& priced,
                                const Deal& deal, const ResolvedTerms& resolved) const {
  const Contract& contract = priced.contract();
  const Future& future = data_.listed.futures[contract.group];
  const double worth = resolved.notional.ToDouble() * Abs(future.settlement_price).ToDouble() *
                       contract.point_ticks / kTicksPerUnit;
  if (IsTooLarge(controls, deal, worth)) return Bar::kTooLarge;
  // A settlement price need not be on the tick, and is the price of an order that names none.
  const bool takes_default =
      GivenPrice(deal) == nullptr && resolved.level == contract.prices.settlement_price;
  return controls.check_ticks && !takes_default && resolved.level.nanos() % future.tick.nanos() != 0
             ? Bar::kOffTick
             : Bar::kNone;
}

absl::StatusOr<Decimal> ListedMarket::ValueAt(const std::string& instrument,
                                              const NetPosition& position,
                                              std::optional<Decimal> price) const {
  PLIMSOLL_ASSIGN(const Contract* contract, grid_->Require(instrument));
  if (price) PLIMSOLL_TRY(ListedDeal({}, *contract, /*buys=*/true).At({}, *price, "").status());
  return ToCash(
      UnsettledTicks(*contract, position, price.value_or(contract->prices.settlement_price)) /
      kTicksPerUnit);
}

void ListedMarket::BeginNext(MarketData& next, LiveValues& live) const {
  NoteRelistings(*this, next, live);
}

void ListedMarket::KeepFinalTerms(MarketData& next) const { KeepExpiredInstruments(*this, next); }

// A price feed may go on sending the price of an instrument that has ended.
bool ListedMarket::HasFinalPrice(const MarketData& next, const std::string& name) const {
  if (!name.starts_with(kListedPrefix)) return false;
  const Contract* before = grid_->Find(name.substr(kListedPrefix.size()));
  if (before == nullptr || !before->settled) return false;
  const ListedData& listed = next.listed;
  const auto future = std::ranges::find(listed.futures, before->name, &Future::name);
  if (future != listed.futures.end()) return future->settled;
  const auto option = std::ranges::find(listed.options, before->name, &ListedOption::name);
  return option != listed.options.end() && option->final_price;
}

void ListedMarket::FinishNext(SessionKind session, MarketDefinition& next,
                              std::vector<std::string>& warnings) const {
  RaiseLimitsToMinMargin(*this, next, warnings);
  if (session == SessionKind::kClearing) FixFinalPrices(*this, next.data, warnings);
  CarryWidenings(*this, session, next.data);
}

PriceChanges ListedMarket::ChangesTo(const MarketData& next) const {
  return ListedPriceChanges(*this, next);
}

// A late fill must not become a position in a new instrument that has taken the old one's name.
absl::Status ListedMarket::CheckFill(const Deal& order, const ResolvedTerms& resolved) const {
  const auto old = data_.relisted.find(order.instrument);
  if (old == data_.relisted.end() || resolved.end > old->second) return absl::OkStatus();
  return absl::FailedPreconditionError(
      fmt::format("order_id: is in the {} that expired on {}, whose name has been listed anew; "
                  "book what it owes as a payment",
                  Quote(order.instrument), old->second.ToString()));
}

absl::StatusOr<PlannedWidening> ListedMarket::Widen(const std::string& future, Bound side,
                                                    std::optional<Decimal> limit,
                                                    MarketData& next) const {
  PLIMSOLL_TRY(CheckKnown("side", side));
  const Contract* contract = grid_->Find(future);
  if (contract == nullptr || contract->kind != ContractKind::kFuture)
    return At("future", NoSuchName(data_.listed.futures, future, "future"));
  if (contract->expired)
    return absl::FailedPreconditionError("future: expired on " + contract->expiry.ToString());
  Future& widened = next.listed.futures[contract->group];
  PLIMSOLL_TRY(plimsoll::Widen(widened, side, limit));
  return PlannedWidening{contract->group, widened.widenings.back(), LimitsOf(widened)};
}

std::vector<bool> ListedMarket::MovedGroups(const MarketData& next) const {
  const ListedData& before = data_.listed;
  std::vector<bool> moved(before.futures.size());
  for (size_t i = 0; i < before.futures.size(); ++i)
    moved[i] = before.futures[i] != next.listed.futures.at(i);
  for (size_t i = 0; i < before.options.size(); ++i) {
    if (before.options[i].settlement_price != next.listed.options.at(i).settlement_price)
      moved[before.options[i].future] = true;
  }
  return moved;
}

absl::StatusOr<std::shared_ptr<const ScenarioGrid>> ListedMarket::GridOn(
    const MarketData& next) const {
  const std::vector<bool> moved = MovedGroups(next);
  if (std::ranges::count(moved, true) == 0) return grid_;
  return grid_->WithGroups(next.listed, moved);
}

void WarnOfExpired(const ScenarioGrid& grid, std::vector<std::string>& warnings) {
  const auto is_left_over = [](const Contract& one) { return one.expired && !one.settled; };
  const auto first = std::ranges::find_if(grid.contracts(), is_left_over);
  if (first == grid.contracts().end()) return;
  warnings.push_back(fmt::format("{} of the listed instruments, such as {}, have expired",
                                 std::ranges::count_if(grid.contracts(), is_left_over),
                                 first->name));
}

}  // namespace plimsoll
