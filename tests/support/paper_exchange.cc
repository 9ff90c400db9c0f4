#include "plimsoll/tests/support/paper_exchange.h"

#include "plimsoll/tests/support/files.h"

namespace plimsoll {

std::string PaperListing::Toml() const {
  static const TempFolder kFolder;
  return fmt::format(R"(
[grid]
price_points = 5
futures = "{}"
options = "{}"
spreads = [["JUN", "SEP"]]
[commodity.WHEAT]
price = 365
margin_rates = {}
concentration_limits = [100, 200]
x = 2
swapx = 2
w = 0.1
swapw = 0.1
penalty_rate = 100
terms = [{{ days = 10, swap = 10, risk = [4, 6, 8] }}, {{ days = 110, swap = 10, risk = [4, 6, 8] }}]
)",
                     kFolder.Write("futures.csv", futures).string(),
                     kFolder.Write("options.csv", options).string(), margin_rates);
}

PaperExchange::PaperExchange(const std::string& more_tables)
    : PaperBook(PaperListing().Toml() + more_tables) {
  for (const AccountId& below : {broker, first, second}) Allot(below, std::nullopt);
}

void PaperExchange::Allot(const AccountId& to, std::optional<Decimal> allotment,
                          bool price_advantage) {
  Must(book.DefineAccount({to, to == broker ? account : broker, allotment, price_advantage}));
}

void PaperExchange::Hold(const AccountId& in, const Deal& deal) {
  Must(book.BookTrade({in, TradeId(fmt::format("t{}", ++trades_held)), deal}));
}

Decision PaperExchange::PlaceIn(const AccountId& in, const std::string& id, const Deal& deal) {
  return Must(book.PlaceOrder({in, OrderId(id), deal}));
}

Deal Contracts(const std::string& instrument, int quantity, std::string_view price) {
  Deal deal{.product = Product::kListed,
            .side = quantity < 0 ? Side::kSell : Side::kBuy,
            .instrument = instrument,
            .quantity = Abs(Decimal(quantity))};
  if (!price.empty()) deal.price = Number(price);
  return deal;
}

Deal Wheat(int quantity, int days, std::string_view price) {
  Deal deal = Contracts("WHEAT", quantity, price);
  deal.product = Product::kCommodityForward;
  deal.end = Day("2024-03-15") + days;
  return deal;
}

Deal WheatSwap(int quantity, int near_days, int far_days, std::string_view price,
               std::string_view far_price) {
  Deal deal = Wheat(quantity, far_days, price);
  deal.product = Product::kCommoditySwap;
  deal.start = Day("2024-03-15") + near_days;
  deal.far_price = Number(far_price);
  return deal;
}

}  // namespace plimsoll
