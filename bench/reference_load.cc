#include "plimsoll/bench/reference_load.h"

#include <algorithm>
#include <utility>

#include "plimsoll/bench/results.h"
#include "plimsoll/engine/markets/otc/otc_exposure.h"
#include "plimsoll/engine/markets/otc/standard_deals.h"

namespace plimsoll {
namespace {

constexpr size_t kTradesInOneLoad = 50'000;  // so that the rows do not count toward the memory

Decimal Rounded(double value) { return Decimal::FromDouble(value).value_or(Decimal()); }

AccountId CodeName(size_t code) { return AccountId(fmt::format("CODE{:06}", code)); }

double Margin(const LimitParts& parts) { return (parts.value - parts.limit).ToDouble(); }

Deal DrawTrade(const Market& market, Dice& random) {
  const MarketData& data = market.data();
  const auto today = [&](std::string_view name) {
    const FactorId factor = FactorsUnder(data, name).value().front();
    return market.scenarios().levels[factor][market.layout().today];
  };
  if (random.Coin()) {
    const int years = random.From(1, 10);
    const Date start = data.as_of - random.From(1, std::min(360 * years, 1'800));
    const Side side = random.Coin() ? Side::kPay : Side::kReceive;
    const double notional = random.LogBetween(1e7, 1e9);
    return SwapDeal(side, notional, start, Tenor::Years(years),
                    Rounded((100 * today("curve.RUB.3Y")) + random.Between(-1, 1)));
  }
  return {.product = Product::kFxForward,
          .side = random.Coin() ? Side::kBuy : Side::kSell,
          .currency = "USD",
          .notional = Rounded(std::round(random.LogBetween(1e5, 5e6))),
          .end = data.as_of + random.From(7, 730),
          .price = Rounded(today("fx.USD") * random.Between(1, 1.1))};
}

absl::Status FillBook(const Market& market, LoadSize size, Book& book) {
  Dice random(2);
  BookRows rows;
  for (size_t code = 0; code < size.codes; ++code) {
    const size_t trades = (size.trades + code) / size.codes;
    const double scale = static_cast<double>(std::max<size_t>(trades, 50));
    rows.collateral.push_back({"", {CodeName(code), {}, "RUB", Rounded(scale * 1e7)}});
    rows.collateral.push_back(
        {"", {CodeName(code), {}, "EUR", Rounded(random.From(0, 1'000'000))}});
    for (size_t t = 0; t < trades; ++t) {
      rows.trades.push_back(
          {"", {CodeName(code), TradeId(std::to_string(t)), DrawTrade(market, random)}});
    }
    if (rows.trades.size() >= kTradesInOneLoad || code + 1 == size.codes) {
      PLIMSOLL_TRY(book.Load(std::exchange(rows, {})).status());
    }
  }
  return absl::OkStatus();
}

}  // namespace

Deal SwapDeal(Side side, double notional, Date start, When end, Level rate) {
  return {.product = Product::kIrs,
          .side = side,
          .currency = "RUB",
          .notional = Rounded(std::round(notional)),
          .start = start,
          .end = end,
          .rate = rate,
          .index = "RUB3M"};
}

absl::StatusOr<ReferenceLoad> ReferenceLoad::Build(const HistorySource& source, LoadSize size,
                                                   void (*vary)(MarketDefinition&)) {
  ReferenceLoad load;
  const Stopwatch market_time;
  PLIMSOLL_ASSIGN(MarketDefinition definition, ReferenceMarket(source));
  if (vary != nullptr) vary(definition);
  PLIMSOLL_ASSIGN(load.market, Market::Build(std::move(definition)));
  load.market_seconds = market_time.Seconds();

  const Stopwatch book_time;
  load.book = std::make_unique<Book>(load.market);
  PLIMSOLL_TRY(FillBook(*load.market, size, *load.book));
  load.book_seconds = book_time.Seconds();
  return load;
}

absl::StatusOr<std::vector<Order>> ReferenceLoad::DrawOrders(size_t count, Dice& random,
                                                             RiskShare share) const {
  constexpr double kProbeNotional = 1e5;
  struct Standard {
    Deal deal;
    double par;
    double margin;  // of the probe's notional
  };
  std::vector<Standard> swaps;
  std::vector<Standard> forwards;
  const Market::WorkspaceLease workspace = market->LeaseWorkspace();
  for (const Deal& deal : StandardDeals(market->data(), market->definition().speed.standard)) {
    PLIMSOLL_ASSIGN(const Priced priced, market->otc().pricer().PriceNew(deal, workspace->pricing));
    PLIMSOLL_ASSIGN(const Contribution probe,
                    priced.instrument.At(Rounded(kProbeNotional), priced.resolved.level));
    (deal.rate ? swaps : forwards)
        .push_back({deal, priced.resolved.level.ToDouble(),
                    (ToMoney(probe.value) - OtcExposure::Alone(market->otc(), probe, *workspace))
                        .ToDouble()});
  }

  const std::vector<AccountLimit> codes = book->ListLimits();
  std::vector<Order> orders;
  orders.reserve(count);
  while (orders.size() < count) {
    const AccountLimit& code = codes[random.Below(codes.size())];
    const std::vector<Standard>& kind = random.Coin() ? swaps : forwards;
    const Standard& standard = kind[random.Below(kind.size())];
    Deal deal = standard.deal;
    const double risk = random.LogBetween(share.least, share.most) * Margin(code.parts);
    deal.notional = Rounded(std::ceil(kProbeNotional * risk / standard.margin));
    (deal.rate ? deal.rate : deal.price) = Rounded(standard.par * random.Between(0.999, 1.001));
    if (random.Coin()) deal.side = deal.rate ? Side::kReceive : Side::kSell;
    orders.push_back({code.account, OrderId(std::to_string(orders.size())), std::move(deal)});
  }
  return orders;
}

}  // namespace plimsoll
