#include "plimsoll/bench/desk_load.h"

#include <algorithm>

#include "plimsoll/bench/results.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/markets/otc/otc_exposure.h"
#include "plimsoll/engine/markets/otc/standard_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kTradesOfCode = 50;
constexpr size_t kOrdersOfCode = 20;
constexpr size_t kOrdersOfMarketMaker = 2'000;
constexpr size_t kCodesToOneMarketMaker = 100;
// An option far from the money has almost no risk, so no size would give it its share.
constexpr double kLargestDollars = 1e9;

Decimal Near(double value) { return Decimal::FromDouble(value).value_or(Decimal()); }

double Spot(const Market& market) {
  return market.otc().pricer().TodaysRate(FindByName(market.data().currencies, "USD", "").value());
}

Deal DrawRateSwap(DeskKind kind, Date as_of, Dice& random) {
  const bool term = kind != DeskKind::kOvernightSwap;
  const Date start = as_of + random.From(3, 182);
  Deal deal = SwapDeal(Side::kPay, 1, start,
                       start + (term ? random.From(365, 3'652) : random.From(30, 1'826)), Par());
  deal.index = term ? random.Pick({"RUB3M", "RUB6M"}) : random.Pick({"RUBON", "USDON"});
  if (deal.index == "USDON") deal.currency = "USD";
  return deal;
}

Deal DrawCrossCurrency(const Market& market, Dice& random) {
  const Date start = market.data().as_of + random.From(3, 182);
  return {.product = Product::kXccy,
          .side = Side::kPay,
          .currency = "RUB",
          .notional = Decimal(1),
          .start = start,
          .end = start + random.From(365, 3'652),
          .rate = Par(),
          .frequency = Tenor::Months(random.Pick({3, 6})),
          .other_currency = "USD",
          .csa = random.Pick({"RUB", "USD"}),
          .other_notional = Near(1 / Spot(market)),
          .other_index = "USDON"};
}

Deal DrawDollarDeal(DeskKind kind, const Market& market, Dice& random) {
  const Date as_of = market.data().as_of;
  Deal deal{.product = Product::kFxForward,
            .side = Side::kBuy,
            .currency = "USD",
            .notional = Decimal(1),
            .end = as_of + random.From(4, 730),
            .price = Par()};
  if (kind == DeskKind::kFxSwap) {
    const int near = random.From(3, 182);
    const int far = near + random.From(7, 365);
    deal.product = Product::kFxSwap;
    deal.start = as_of + near;
    deal.end = as_of + far;
    deal.far_price = Near(Spot(market) * (1 + (0.08 * far / 365)));
  } else if (kind == DeskKind::kOption) {
    deal.product = Product::kFxOption;
    deal.end = as_of + random.From(4, 365);
    deal.type = random.Pick({OptionType::kCall, OptionType::kPut});
    deal.strike = Near(Spot(market) * random.Between(0.85, 1.25));
  }
  return deal;
}

// Draws a deal at par, for a notional of one.
Deal DrawUnit(DeskKind kind, const DeskLoad& load, Dice& random) {
  Deal deal;
  if (kind == DeskKind::kStandard) {
    const bool swap = random.Coin();
    do {
      deal = load.standard_deals[random.Below(load.standard_deals.size())];
    } while (deal.rate.has_value() != swap);
  } else if (kind == DeskKind::kTermSwap || kind == DeskKind::kOvernightSwap) {
    deal = DrawRateSwap(kind, load.market->data().as_of, random);
  } else if (kind == DeskKind::kCrossCurrency) {
    deal = DrawCrossCurrency(*load.market, random);
  } else {
    deal = DrawDollarDeal(kind, *load.market, random);
  }
  if (random.Coin()) deal.side = deal.rate ? Side::kReceive : Side::kSell;
  return deal;
}

void Resize(Deal& unit, double notional) {
  unit.notional = Near(std::ceil(notional));
  if (unit.other_notional) unit.other_notional = Near(unit.other_notional->ToDouble() * notional);
}

absl::Status BookTrades(DeskLoad& load, size_t codes) {
  Dice random(11);
  BookRows rows;
  for (size_t code = 0; code < codes; ++code) {
    const AccountId id(fmt::format("CODE{:06}", code));
    rows.collateral.push_back({"", {id, {}, "RUB", Decimal(int64_t{1'000'000'000'000})}});
    rows.collateral.push_back({"", {id, {}, "EUR", Decimal(random.From(0, 1'000'000))}});
    for (size_t t = 0; t < kTradesOfCode; ++t) {
      Deal deal = DrawUnit(static_cast<DeskKind>((code + t) % kDeskKinds), load, random);
      const double roubles = random.LogBetween(1e7, deal.rate && !deal.other_notional ? 1e9 : 4e8);
      Resize(deal, deal.currency == "USD" ? roubles / Spot(*load.market) : roubles);
      rows.trades.push_back({"", {id, TradeId(std::to_string(t)), std::move(deal)}});
    }
  }
  PLIMSOLL_ASSIGN(const LoadResult loaded, load.book->Load(rows));
  for (const AccountLimit& limit : loaded.accounts) {
    load.codes.push_back({limit.account, (limit.parts.value - limit.parts.limit).ToDouble(),
                          load.codes.size() % kCodesToOneMarketMaker == 0});
  }
  return absl::OkStatus();
}

absl::StatusOr<Deal> DrawSized(DeskKind kind, const DeskLoad& load, double risk_of_code,
                               Dice& random) {
  constexpr double kProbeNotional = 1e5;
  const OtcMarket& market = load.market->otc();
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  Deal deal = DrawUnit(kind, load, random);
  ResolvedTerms resolved;
  PLIMSOLL_ASSIGN(const OtcDeal priced,
                  market.PriceNew(deal, {}, HeldAs::kOrder, *workspace, resolved));
  PLIMSOLL_ASSIGN(const Contribution probe, priced.At(Near(kProbeNotional), resolved.level, ""));
  const double margin =
      (ToMoney(probe.value) - OtcExposure::Alone(market, probe, *workspace)).ToDouble();
  const RiskShare share;
  const double risk = random.LogBetween(share.least, share.most) * risk_of_code;
  const double largest = kLargestDollars * (deal.currency == "USD" ? 1 : Spot(*load.market));
  Resize(deal, std::min(kProbeNotional * risk / std::max(margin, 1e-9), largest));
  (deal.rate ? deal.rate : deal.price) =
      Near(std::max(resolved.level.ToDouble(), 0.0) * random.Between(0.999, 1.001));
  return deal;
}

absl::Status PlaceOpenOrders(DeskLoad& load, size_t index) {
  DeskLoad::Code& code = load.codes[index];
  Dice random(1'000 + index);
  for (size_t i = 0; i < (code.makes_markets ? kOrdersOfMarketMaker : kOrdersOfCode); ++i) {
    const auto kind = static_cast<DeskKind>((index + i) % kDeskKinds);
    PLIMSOLL_ASSIGN(const Deal deal, DrawSized(kind, load, code.risk, random));
    const OrderId id(fmt::format("open{}", i));
    PLIMSOLL_ASSIGN(const Decision decision,
                    load.book->PlaceOrder({code.id, id, deal}, Figures::kDecision));
    if (!decision.accepted) return absl::InternalError("the desk load's order was refused");
    code.open.push_back({id, kind, deal.notional.value_or(Decimal())});
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<DeskLoad> DeskLoad::Build(const HistorySource& source, size_t codes) {
  DeskLoad load;
  const Stopwatch market_time;
  PLIMSOLL_ASSIGN(MarketDefinition definition, DeskMarket(source));
  PLIMSOLL_ASSIGN(load.market, Market::Build(std::move(definition)));
  load.market_seconds = market_time.Seconds();
  load.standard_deals =
      StandardDeals(load.market->data(), load.market->definition().speed.standard);

  const Stopwatch book_time;
  load.book = std::make_unique<Book>(load.market);
  PLIMSOLL_TRY(BookTrades(load, codes));
  std::vector<absl::Status> outcomes(load.codes.size());
  ParallelFor(outcomes.size(), [&](size_t code) { outcomes[code] = PlaceOpenOrders(load, code); });
  for (const absl::Status& outcome : outcomes) PLIMSOLL_TRY(outcome);
  load.book_seconds = book_time.Seconds();
  return load;
}

absl::StatusOr<Order> DeskLoad::DrawOrder(DeskKind kind, const Code& code, Dice& random) {
  PLIMSOLL_ASSIGN(Deal deal, DrawSized(kind, *this, code.risk, random));
  return Order{code.id, OrderId(std::to_string(orders_drawn++)), std::move(deal)};
}

}  // namespace plimsoll
