#include "plimsoll/tests/support/markets.h"

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {

const std::string_view kPaperMarket = R"(as_of = 2024-03-15
base_currency = "RUB"
curve.FLAT.values = { 1Y = 0 }
currency.RUB.discount = "FLAT"
currency.USD.discount = "FLAT"
currency.XAU.collateral = false
fx.USD.value = 100
fx.XAU.value = 5000
hypothetical.scenario.up.fx = "+6%"
hypothetical.scenario.down.fx = "-6%"
index.FLAT3M = { currency = "RUB", curve = "FLAT", tenor = "3M", day_count = "ACT/360", fixing_days = 1, fixings = { 2024-03-01 = 9 } }
)";

absl::StatusOr<std::shared_ptr<const Market>> BuildMarket(std::string_view toml) {
  PLIMSOLL_ASSIGN(MarketDefinition definition, ParseMarket(toml, "market.toml"));
  return Market::Build(std::move(definition));
}

std::shared_ptr<const Market> PaperMarket(std::string_view more_toml) {
  return Must(BuildMarket(fmt::format("{}{}", kPaperMarket, more_toml)));
}

MarketDefinition SampleDefinition() {
  static const MarketDefinition kRead =
      Must(ReadMarket(SourceFolder() / "config/sample/market.toml"));
  MarketDefinition definition = kRead;
  if (definition.risk.historical) definition.risk.historical->scenarios = 301;
  if (definition.risk.fhs) definition.risk.fhs->scenarios = 1'237;
  definition.speed.cache_bytes = size_t{1} << 20U;  // small enough to evict
  return definition;
}

std::shared_ptr<const Market> SampleMarket() {
  static const std::shared_ptr<const Market> kMarket = Must(Market::Build(SampleDefinition()));
  return kMarket;
}

Deal Dollars(std::string_view quantity, std::string_view price) {
  return {.product = Product::kFxForward,
          .side = quantity.starts_with('-') ? Side::kSell : Side::kBuy,
          .currency = "USD",
          .notional = Abs(Number(quantity)),
          .end = Tenor::Months(1),
          .price = Number(price)};
}

void Deposit(Book& book, const AccountId& account, std::string_view amount,
             const std::string& asset) {
  const LoadResult result =
      Must(book.Load({.collateral = {{"", {account, {}, asset, Number(amount)}}}}));
  if (!result.collateral.front().accepted) throw std::runtime_error("the move was refused");
}

bool EqualsRebuild(const Book& book, const AccountId& account) {
  return AccountsOf(book).Find(account)->Read([&](Account& held, Workspace& workspace) {
    Exposure rebuilt = Must(held.Rebuild(workspace));
    return rebuilt == held.exposure() &&
           rebuilt.Limit(workspace) == held.Limit(account, workspace).parts;
  });
}

}  // namespace plimsoll
