#include "plimsoll/tests/support/simulated_files.h"

#include <fmt/ranges.h>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

constexpr std::string_view kSimulatedMarket = R"(as_of = {today}
base_currency = "RUB"
calendar.HOUSE.holidays = [{holidays}]
calendar.WEEKDAYS.holidays = []
curve.FLAT.values = {{ 1Y = 0 }}
currency.RUB = {{ discount = "FLAT", calendar = "HOUSE" }}
currency.USD = {{ discount = "FLAT", overdraft_rate = {overdraft} }}
fx.USD.value = {dollar}
vol.USD.values = {{ 1Y = 0 }}
hypothetical.scenario.up.fx = "+6%"
hypothetical.scenario.down.fx = "-6%"
speed = {{ swap_tenors = [], forward_tenors = ["1W"], cache_mebibytes = 1 }}
grid = {{ price_points = 5, futures = "futures.csv", options = "options.csv" }}
bonds.file = "bonds.csv"
index.NIGHT = {{ currency = "RUB", curve = "FLAT", tenor = "ON", day_count = "ACT/365F", averaging = "arithmetic", fixings = {{ {fixings} }} }}
convention.AVERAGE = {{ product = "irs", currency = "RUB", index = "NIGHT", frequency = "1W", fixed_frequency = "3W", payment_lag = 2, tenors = ["3W"] }}
[index.WEEK]
currency = "RUB"
curve = "FLAT"
tenor = "1W"
day_count = "ACT/365F"
fixing_days = 1
calendar = "WEEKDAYS"
fixings = {{ {fixings} }}
[commodity.WHEAT]
price = {wheat}
margin_rates = [0.2, 0.3, 0.4]
concentration_limits = [1000, 2000]
x = 1
swapx = 1
w = 0.1
swapw = 0.1
terms = [{{ days = 1, swap = 0, risk = [30, 40, 50] }}, {{ days = 60, swap = 0, risk = [30, 40, 50] }}]
)";

}  // namespace

SimulatedFiles::SimulatedFiles(PlainHouse& house) : house_(house), first_day_(house.today()) {
  CorrectPrice("fx.USD", 100);
  CorrectPrice("commodity.WHEAT", 400);
}

void SimulatedFiles::CorrectPrice(const std::string& name, double price) {
  if (std::exchange(prices_[name], price) != price) house_.prices[name] = price;
}

void SimulatedFiles::ListContracts(Dice& dice) {
  const std::string future = fmt::format("F{}", house_.contracts.size());
  const int days = dice.From(5, 40);
  house_.contracts[future] = {house_.today() + days};
  CorrectPrice("listed." + future, 1'000);
  // Prices are whole, so no option ends at the money.
  for (const bool call : {true, false}) {
    house_.contracts[future + (call ? "C" : "P")] = {house_.today() + dice.From(1, days), future,
                                                     dice.From(990, 1'010) + 0.5, call,
                                                     dice.OneIn(2)};
  }
}

void SimulatedFiles::DropExpired() {
  lists_bond_ = house_.bond.maturity > house_.today();
  for (const auto& [name, contract] : house_.contracts) {
    if (contract.final_price) prices_.erase("listed." + name);
  }
}

std::string SimulatedFiles::FuturesTable() const {
  std::string table = "instrument,underlying,expiry,settlement_price,limit,tick,tick_value\n";
  for (const auto& [name, contract] : house_.contracts) {
    if (!prices_.contains("listed." + name)) continue;
    table += fmt::format("{0},{0},{1},{2},100,0.5,0.5\n", name, contract.expiry.ToString(),
                         prices_.at("listed." + name));
  }
  return table;
}

std::string SimulatedFiles::OptionsTable() const {
  std::string table = "instrument,future,type,strike,expiry,style,volatility\n";
  for (const auto& [name, option] : house_.contracts) {
    if (!prices_.contains("listed." + option.future)) continue;
    table += fmt::format("{},{},{},{},{},{},0\n", name, option.future, option.call ? "call" : "put",
                         option.strike, option.expiry.ToString(),
                         option.premium ? "premium" : "margined");
  }
  return table;
}

MarketDefinition SimulatedFiles::Read() const {
  folder_.Write("futures.csv", FuturesTable());
  folder_.Write("options.csv", OptionsTable());
  folder_.Write("bonds.csv",
                "instrument,currency,face,coupon,period,maturity,price,curve,haircut\n" +
                    (lists_bond_ ? fmt::format("BOND,RUB,1000,7.3,14D,{},99,FLAT,5\n",
                                               house_.bond.maturity.ToString())
                                 : ""));
  std::vector<std::string> holidays;
  for (const Date day : house_.holidays()) holidays.push_back(day.ToString());
  std::vector<std::string> fixings;
  for (Date day = first_day_ - 10; day <= first_day_; day = day + 1)
    fixings.push_back(fmt::format("{} = {}", day.ToString(), PlainHouse::FixingOn(day)));
  const std::string toml =
      fmt::format(kSimulatedMarket, fmt::arg("today", house_.today().ToString()),
                  fmt::arg("holidays", fmt::format("{}", fmt::join(holidays, ", "))),
                  fmt::arg("overdraft", PlainHouse::kDollarOverdraftRate),
                  fmt::arg("dollar", prices_.at("fx.USD")),
                  fmt::arg("fixings", fmt::format("{}", fmt::join(fixings, ", "))),
                  fmt::arg("wheat", prices_.at("commodity.WHEAT")));
  return Must(ParseMarket(toml, folder_.path() / "market.toml"));
}

}  // namespace plimsoll
