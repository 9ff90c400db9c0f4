#include "plimsoll/tests/fuzz/small_book.h"

#include "plimsoll/engine/input/market/market_bundle.h"
#include "plimsoll/server/journal/audit.h"

namespace plimsoll::fuzz {
namespace {

constexpr const char* kSmallMarket = R"(as_of = 2024-03-15
base_currency = "RUB"
curve.C.values = { 1M = 7, 5Y = 9 }
currency.RUB.discount = "C"
currency.USD.discount = "C"
fx.USD.value = 100
speed = { swap_tenors = ["2Y"], forward_tenors = ["1M"], cache_mebibytes = 0 }
vol.USD.values = { 1Y = 15 }
hypothetical.scenario.up = { fx = "+6%", curve = "+100bp" }
hypothetical.scenario.down = { fx = "-6%", curve = "-100bp" }
index.I = { currency = "RUB", curve = "C", tenor = "3M", day_count = "ACT/360", fixing_days = 0 }
grid = { price_points = 5, futures = "futures.csv", options = "options.csv" }
[commodity.W]
price = 365
margin_rates = [0.1, 0.2, 0.3]
concentration_limits = [100, 200]
x = 2
swapx = 2
w = 0.1
swapw = 0.1
shift = 0.25
terms = [{ days = 3, swap = 10, risk = [4, 6, 8] }, { days = 30, swap = 10, risk = [4, 6, 8] }]
)";

std::shared_ptr<const Market> SmallMarket() {
  const absl::StatusOr<MarketDefinition> definition =
      UnpackMarket({"market.toml",
                    {{"market.toml", kSmallMarket},
                     {"futures.csv",
                      "instrument,underlying,expiry,settlement_price,limit,tick,tick_value\nF,X,"
                      "2024-03-20,1000,50,1,1\n"},
                     {"options.csv",
                      "instrument,future,type,strike,expiry,style,volatility\nO,F,call,990,2024-03-"
                      "18,premium,20\n"}}});
  return Market::Build(definition.value()).value();
}

}  // namespace

void SmallBook::Reset() {
  static const std::shared_ptr<const Market> market = SmallMarket();
  const AccountId code("A");
  const AccountId broker("B");
  book_.emplace(market);
  PLIMSOLL_CHECK(book()
                     .Load({.collateral = {{"", {code, {}, "RUB", Decimal(1'000'000)}}},
                            .account_terms = {{"", {code}},
                                              {"", {broker, code}},
                                              {"", {AccountId("S"), broker, Decimal(5'000)}}}})
                     .ok());
  replayed_ = CopyState(book());
  KeepChangesIn(this, book());
}

absl::Status SmallBook::Keep(const BookChange& change) {
  std::string bytes;
  EncodeRecord("", change, bytes);
  AppendTime({}, bytes);
  const absl::StatusOr<JournalRecord> record = DecodeRecord(bytes);
  PLIMSOLL_CHECK(record.ok() && replayed_.Apply(record->change).ok());
  return DescribeRecord(1, *record, {},
                        [](const AuditEntry& /*entry*/) { return absl::OkStatus(); });
}

void SmallBook::CheckThatItWouldRestart() {
  const std::string bytes = EncodeState(replayed_);
  PLIMSOLL_CHECK(bytes == EncodeState(CopyState(book())));
  const absl::StatusOr<std::unique_ptr<Book>> rebuilt = RebuildBook(DecodeState(bytes).value(), {});
  PLIMSOLL_CHECK(rebuilt.ok() && (*rebuilt)->ListLimits() == book().ListLimits());
}

}  // namespace plimsoll::fuzz
