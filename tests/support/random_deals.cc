#include "plimsoll/tests/support/random_deals.h"

#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

Date Today() { return SampleMarket()->data().as_of; }

Level RandomLevel(Dice& dice, int first, int last) {
  return dice.OneIn(3) ? Level(Par()) : Level(dice.Hundredths(first, last));
}

DayCount RandomDayCount(Dice& dice) { return static_cast<DayCount>(dice.From(0, 4)); }

Deal RandomSwap(Dice& dice, bool seasoned) {
  Deal deal{.product = Product::kIrs,
            .side = dice.Pick({Side::kPay, Side::kReceive}),
            .currency = "RUB",
            .notional = Decimal(dice.From(1, 500'000'000)),
            .start = Today() + 1,
            .end = Tenor::Years(dice.Pick({1, 2, 5, 10})),
            .rate = RandomLevel(dice, 600, 850),
            .index = "RUB3M"};
  if (dice.OneIn(3)) deal.index = dice.Pick({"RUBON", "RUB6M", "RUBKEY"});
  if (dice.OneIn(3)) return deal;
  Date start = Today() + dice.From(seasoned ? -900 : 0, 200);
  Date end = std::max(start, Today()) + dice.From(10, 4'500);
  if (dice.OneIn(4)) {
    start = start.EndOfMonth();
    end = (end + 40).EndOfMonth();
    if (dice.OneIn(2)) deal.roll = Roll::kEndOfMonth;
  }
  deal.start = start;
  deal.end = end;
  if (dice.OneIn(2)) deal.frequency = Tenor::Months(dice.Pick({1, 6, 12}));
  if (dice.OneIn(2)) deal.day_count = RandomDayCount(dice);
  if (dice.OneIn(3)) deal.spread = dice.Hundredths(-50, 50);
  if (dice.OneIn(3)) deal.fixed_frequency = Tenor::Months(dice.Pick({3, 6, 12}));
  if (dice.OneIn(2)) deal.stub = static_cast<Stub>(dice.From(0, 3));
  if (dice.OneIn(3)) deal.payment_lag = dice.From(0, 5);
  return deal;
}

Deal RandomFra(Dice& dice, bool seasoned) {
  return {.product = Product::kFra,
          .side = dice.Pick({Side::kPay, Side::kReceive}),
          .currency = "RUB",
          .notional = Decimal(dice.From(1, 500'000'000)),
          .start = Today() + (seasoned && dice.OneIn(3) ? dice.From(1, 2) : dice.From(1, 700)),
          .end = Tenor::Months(dice.Pick({1, 3, 6})),
          .rate = RandomLevel(dice, 600, 850),
          .index = dice.Pick({"RUB3M", "RUB6M"})};
}

Deal RandomForward(Dice& dice) {
  return {.product = Product::kFxForward,
          .side = dice.Pick({Side::kBuy, Side::kSell}),
          .currency = "USD",
          .notional = dice.Hundredths(1, 900'000'000),
          .end = dice.OneIn(2) ? When(Tenor::Months(3)) : When(Today() + dice.From(4, 900)),
          .price = RandomLevel(dice, 6'200, 6'600)};
}

Deal RandomBasis(Dice& dice, bool seasoned) {
  Deal deal = RandomSwap(dice, seasoned);
  deal.product = Product::kBasis;
  deal.other_frequency = std::exchange(deal.fixed_frequency, std::nullopt);
  deal.rate.reset();
  deal.day_count.reset();
  deal.other_index = dice.Pick({"RUB3M", "RUB6M", "RUBON"});
  return deal;
}

Deal RandomCrossCurrency(Dice& dice, bool seasoned) {
  Deal deal = RandomSwap(dice, seasoned);
  deal.product = Product::kXccy;
  deal.other_frequency = std::exchange(deal.fixed_frequency, std::nullopt);
  deal.other_currency = "USD";
  deal.other_notional = Decimal::FromNanos(deal.notional.value_or(Decimal()).nanos() / 63);
  if (dice.OneIn(2)) {
    deal.rate.reset();
  } else {
    deal.index.clear();
    deal.spread.reset();
  }
  if (dice.OneIn(2)) {
    deal.other_index = "USDON";
  } else {
    deal.other_rate = dice.Hundredths(200, 400);
  }
  return deal;
}

Deal RandomFxSwap(Dice& dice, bool seasoned) {
  Deal deal = RandomForward(dice);
  deal.product = Product::kFxSwap;
  deal.start = Today() + dice.From(1, 20);
  deal.end = Today() + dice.From(30, 700);
  deal.far_price = dice.Hundredths(6'300, 6'700);
  if (seasoned && dice.OneIn(2)) {
    deal.start = Today() - dice.From(0, 90);
    deal.price = Decimal(62);
  }
  return deal;
}

Deal RandomOption(Dice& dice) {
  Deal deal = RandomForward(dice);
  deal.product = Product::kFxOption;
  deal.type = dice.Pick({OptionType::kCall, OptionType::kPut});
  deal.strike = dice.Hundredths(5'000, 8'000);
  deal.price = RandomLevel(dice, 0, 300);
  if (dice.OneIn(3)) deal.price.reset();
  return deal;
}

Deal RandomPayment(Dice& dice) {
  Deal deal{.product = Product::kPayment,
            .side = dice.Pick({Side::kPay, Side::kReceive}),
            .currency = dice.Pick({"RUB", "USD"}),
            .notional = Decimal(dice.From(1, 300'000)),
            .end = Today() + dice.From(4, 900)};
  if (dice.OneIn(2)) {
    deal.start = Today() - dice.From(1, 300);
    deal.rate = dice.Hundredths(100, 900);
    deal.day_count = RandomDayCount(dice);
  }
  return deal;
}

}  // namespace

Deal RandomListedDeal(Dice& dice) {
  struct Quoted {
    const char* name;
    int low;  // in hundredths
    int high;
  };
  const auto [name, low, high] = dice.Pick<Quoted>({{"USD-SEP", 6'290'000, 6'710'000},
                                                    {"USD-SEP", 6'490'000, 6'510'000},
                                                    {"USD-DEC", 6'400'000, 6'800'000},
                                                    {"OIL-SEP", 6'450, 7'250},
                                                    {"USD-SEP-C66000", 100'000, 150'000},
                                                    {"USD-SEP-P63000", 70'000, 120'000},
                                                    {"USD-DEC-C70000", 100'000, 200'000},
                                                    {"OIL-SEP-P65", 100, 300}});
  return {.product = Product::kListed,
          .side = dice.Pick({Side::kBuy, Side::kSell}),
          .price = dice.Hundredths(low, high),
          .instrument = name,
          .quantity = Decimal(dice.From(1, 2'000))};
}

Deal RandomCommodityDeal(Dice& dice) {
  Deal deal{.product = Product::kCommodityForward,
            .side = dice.Pick({Side::kBuy, Side::kSell}),
            .end = Today() + dice.Pick({3, 30, 31, 200}),
            .price = dice.Hundredths(1'450'000, 1'600'000),
            .instrument = "WHEAT",
            .quantity = dice.Hundredths(1, 900'000)};
  if (dice.OneIn(3)) {
    deal.product = Product::kCommoditySwap;
    deal.start = Today() + dice.Pick({3, 30});
    deal.end = Today() + 200;
    deal.price = Decimal(15'000);
    deal.far_price = dice.Hundredths(1'550'000, 1'585'000);
  }
  return deal;
}

Deal RandomDeal(Dice& dice, bool seasoned) {
  const int kind = dice.From(0, 9);
  Deal deal;
  if (kind < 2) deal = RandomSwap(dice, seasoned);
  if (kind == 2 || kind == 3) deal = RandomForward(dice);
  if (kind == 4) deal = RandomPayment(dice);
  if (kind == 5) deal = RandomBasis(dice, seasoned);
  if (kind == 6) deal = RandomCrossCurrency(dice, seasoned);
  if (kind == 7) deal = RandomFxSwap(dice, seasoned);
  if (kind == 8) deal = RandomOption(dice);
  if (kind == 9) deal = RandomFra(dice, seasoned);
  if (kind == 0 && deal.index == "RUB3M") deal.convention = "ROUBLE-SWAP-FROM-TOMORROW";
  if (dice.OneIn(6)) deal.calendar = "OWN";
  if (dice.OneIn(4)) deal.csa = "USD";
  if (dice.OneIn(4)) deal.margin = dice.Hundredths(-1'000'000, 1'000'000);
  return deal;
}

}  // namespace plimsoll
