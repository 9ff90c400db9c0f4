#include "plimsoll/tests/support/markets.h"

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/clearing/revaluation.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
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
  // Columns of the sample stand in for the histories that it lacks.
  constexpr std::string_view kMore = R"(
[index]
RUB6M = { currency = "RUB", curve = "CSA", tenor = "6M", day_count = "ACT/365F", fixing_days = 2, file = "synthetic_history.csv", column = "RUB 6M" }
RUBON = { currency = "RUB", curve = "RUB", tenor = "ON", day_count = "ACT/ACT", file = "synthetic_history.csv", column = "RUB 3M" }
USDON = { currency = "USD", curve = "USD", tenor = "ON", day_count = "ACT/360", file = "synthetic_history.csv", column = "USD 3M" }
RUBKEY = { currency = "RUB", curve = "CSA", tenor = "ON", day_count = "ACT/ACT", averaging = "arithmetic", file = "synthetic_history.csv", column = "RUB 3M" }
[calendar.OWN]
base = "UK"
joins = ["US"]
[convention.ROUBLE-SWAP-FROM-TOMORROW]
product = "irs"
currency = "RUB"
start_days = 1
index = "RUB3M"
[curve.CSA]
interpolation = "log_linear"
file = "synthetic_history.csv"
columns = { 1M = "RUB 2Y", 4Y = "RUB 7Y" }
[currency.RUB.discount_under_csa]
USD = "CSA"
[vol.USD]
file = "synthetic_history.csv"
columns = { 1M = "USD 1Y", 1Y = "RUB 10Y" }
values = { 1M = 12, 1Y = 15 }
)";
  const std::filesystem::path path = SourceFolder() / "config/sample/market.toml";
  static const MarketDefinition kRead =
      Must(ParseMarket(Must(ReadBytes(path, kMebibyte)).append(kMore), path));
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

std::shared_ptr<const Market> GroupedMarket() {
  static const std::shared_ptr<const Market> kGrouped = [] {
    MarketDefinition definition = SampleDefinition();
    const std::vector groups = {Must(FactorsUnder(definition.data, "fx")),
                                Must(FactorsUnder(definition.data, "curve")),
                                Must(FactorsUnder(definition.data, "vol"))};
    RiskSettings& risk = definition.risk;
    risk.event_basis = EventBasis::kSinceClearing;
    if (risk.fhs) risk.fhs->groups = groups;
    if (risk.historical) {
      risk.historical->groups = groups;
      risk.historical->combine = Combine::kPooled;
    }
    return Must(Market::Build(definition));
  }();
  return kGrouped;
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

Portfolio SumsOf(const Book& book, const AccountId& account) {
  return Must(Must(BookView(book).RequireCodeOf(account)).Read([](const SettlementCode& held) {
    return absl::StatusOr<Portfolio>(held.portfolio());
  }));
}

bool EqualsRebuild(const Book& book, const AccountId& account) {
  const CodeView code = Must(BookView(book).RequireCodeOf(account));
  const LimitParts parts = Must(book.GetLimit(code.id())).parts;
  return Must(code.Read([&](const SettlementCode& held) -> absl::StatusOr<bool> {
    std::shared_ptr<const Market> market = BookView(book).market();
    Revaluation from_nothing(market, nullptr, Occasion::kRestore);
    from_nothing.CatchUp(held.tree().ToHoldings());
    Must(from_nothing.faults().ToStatus());
    Portfolio rebuilt(*market);
    from_nothing.SwapWith(market, rebuilt);
    return rebuilt == held.portfolio() && rebuilt.Parts(*market->LeaseWorkspace()) == parts;
  }));
}

}  // namespace plimsoll
