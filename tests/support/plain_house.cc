#include "plimsoll/tests/support/plain_house.h"

#include <algorithm>
#include <utility>

namespace plimsoll {
namespace {

bool IsGoods(const PlainDeal& deal) {
  return deal.product == Product::kCommodityForward || deal.product == Product::kCommoditySwap;
}

Date WeekdayBefore(Date day) {
  Date before = day - 1;
  while (before.IsWeekend()) before = before - 1;
  return before;
}

void AddReceived(const PlainDeal& deal, const PlainTrade& trade, double sign, Cash& sum) {
  for (const auto& [asset, amount] : trade.flows) sum[asset] += sign * amount;
  sum[deal.csa] += sign * (trade.margin + trade.ending);
}

}  // namespace

bool PlainHouse::IsBusinessDay(Date day) const {
  return !day.IsWeekend() && !holidays_.contains(day);
}

bool PlainHouse::IsOpenFor(const PlainDeal& deal, Date day) const {
  return deal.on_weekdays ? !day.IsWeekend() : IsBusinessDay(day);
}

Date PlainHouse::ModifiedFollowing(const PlainDeal& deal, Date date) const {
  Date day = date;
  while (!IsOpenFor(deal, day)) day = day + 1;
  if (day <= date.EndOfMonth()) return day;
  day = date;
  while (!IsOpenFor(deal, day)) day = day - 1;
  return day;
}

Date PlainHouse::AfterLag(const PlainDeal& deal, Date day) const {
  for (int left = deal.averaged ? 2 : 0; left > 0; left -= IsOpenFor(deal, day) ? 1 : 0)
    day = day + 1;
  return day;
}

const PlainDeal& PlainHouse::Agree(PlainDeal deal) {
  for (const Date date : deal.dates) {
    deal.days.push_back(IsGoods(deal) ? date : ModifiedFollowing(deal, date));
    deal.paid.push_back(AfterLag(deal, deal.days.back()));
  }
  return deals_.emplace_back(std::move(deal));
}

// A day that has come stays where it is, and no other moves into the past. An FRA is over once its
// start has come.
void PlainHouse::SetHolidays(std::set<Date> holidays) {
  holidays_ = std::move(holidays);
  for (PlainDeal& deal : deals_) {
    for (size_t i = 0; i < deal.days.size() && !IsGoods(deal); ++i) {
      if (deal.product == Product::kFra && deal.days[0] <= today_) break;
      if (deal.days[i] > today_)
        deal.days[i] = std::max(today_, ModifiedFollowing(deal, deal.dates[i]));
      if (deal.paid[i] > today_) deal.paid[i] = std::max(today_, AfterLag(deal, deal.days[i]));
    }
  }
}

std::vector<PlainHouse::Flow> PlainHouse::InterestOf(const PlainDeal& deal) const {
  const std::vector<Date>& days = deal.days;
  std::vector<Flow> flows;
  for (size_t i = 1; i < days.size(); ++i) {
    const Date fixed_on = WeekdayBefore(days[i - 1]);
    const double years = (days[i] - days[i - 1]) / 365.0;
    const double fixed = deal.price * years / 100;
    const double floating = fixed_on <= today_ ? FixingOn(fixed_on) * years / 100 : 0;
    if (deal.product == Product::kFra) {
      flows.push_back({days[0], "RUB", (fixed - floating) / (1 + floating)});
    } else if (!deal.averaged) {
      flows.push_back({days[i], "RUB", fixed - floating});
    } else {
      flows.push_back({deal.paid.back(), "RUB", fixed});
      for (Date day = days[i - 1]; day < std::min(days[i], today_); day = day + 1)
        flows.push_back({deal.paid[i], "RUB", -FixingOn(day) / 36'500});
    }
  }
  return flows;
}

std::vector<PlainHouse::Flow> PlainHouse::FlowsOf(const PlainDeal& deal) const {
  const std::vector<Date>& days = deal.days;
  std::vector<Flow> flows;
  if (deal.product == Product::kIrs || deal.product == Product::kFra) {
    flows = InterestOf(deal);
  } else if (deal.product == Product::kFxOption) {
    const auto cleared = cleared_dollars_.find(days[0]);
    const double dollar = cleared != cleared_dollars_.end() ? cleared->second : prices.at("fx.USD");
    flows = {{Date::Earliest(), "RUB", -deal.price},
             {days[0], "RUB", std::max(0.0, dollar - deal.second_price)}};
  } else if (deal.product != Product::kListed) {
    const std::string asset = IsGoods(deal) ? "WHEAT" : "USD";
    flows = {{days[0], asset, 1}, {days[0], "RUB", -deal.price}};
    if (days.size() == 2)
      flows.insert(flows.end(), {{days[1], asset, -1}, {days[1], "RUB", deal.second_price}});
  }
  return flows;
}

double PlainHouse::PriceOfFuture(const std::string& name) const {
  return contracts.at(name).final_price.value_or(prices.at("listed." + name));
}

double PlainHouse::ListedGain(const PlainDeal& deal) const {
  const PlainContract& contract = contracts.at(deal.instrument);
  if (contract.future.empty()) return PriceOfFuture(deal.instrument) - deal.price;
  const auto gain_at = [&](double price) {
    return contract.call ? price - contract.strike : contract.strike - price;
  };
  const double now = gain_at(PriceOfFuture(contract.future));
  // An option that ended in the money lives on as its future.
  if (contract.final_price) return (gain_at(*contract.final_price) > 0 ? now : 0) - deal.price;
  return (contract.premium ? 0 : std::max(0.0, now)) - deal.price;
}

double PlainHouse::InCsa(const PlainDeal& deal, const std::string& asset, double amount) const {
  const auto rate = [&](const std::string& of) { return of == "RUB" ? 1 : prices.at("fx.USD"); };
  return amount * rate(asset) / rate(deal.csa);
}

void PlainHouse::Settle(const PlainDeal& deal, double size, PlainTrade& trade) const {
  if (!trade.booked) return;
  trade.cleared = true;
  trade.flows.clear();
  trade.margin = deal.product == Product::kListed ? size * ListedGain(deal) : 0;
  for (const Flow& flow : FlowsOf(deal)) {
    if (flow.day <= today_) {
      trade.flows[flow.asset] += size * flow.amount;
    } else if (!IsGoods(deal)) {
      trade.margin += InCsa(deal, flow.asset, size * flow.amount);
    }
  }
}

void PlainHouse::PayBondHolders(Date until) {
  for (Date day = today_ + 1; day <= std::min(until, bond.maturity); day = day + 1) {
    for (auto& [code, held] : deposits) {
      if ((bond.maturity - day) % 14 == 0) held["RUB"] += held["BOND"] * PlainBond::kCoupon;
      if (day == bond.maturity) held["RUB"] += std::exchange(held["BOND"], 0) * PlainBond::kFace;
    }
  }
}

void PlainHouse::Clear(Date day) {
  PayBondHolders(day);
  for (const auto& [code, deposited] : deposits) {
    const double debt = std::max(0.0, -BalancesOf(code)["USD"]);
    interest_[code] += debt * kDollarOverdraftRate * (day - today_) / 36'500;
  }
  for (Date passed = today_; passed <= day; passed = passed + 1)
    cleared_dollars_.try_emplace(passed, prices.at("fx.USD"));
  today_ = day;
  for (auto& [name, contract] : contracts) {
    if (contract.expiry <= day && !contract.final_price)
      contract.final_price = PriceOfFuture(contract.future.empty() ? name : contract.future);
  }
  for (PlainExecution& execution : executions) {
    execution.just_corrected = false;
    if (execution.ended) continue;
    Settle(*execution.deal, execution.size, execution.buyer);
    Settle(*execution.deal, -execution.size, execution.seller);
  }
}

double PlainHouse::UnpaidValue(const PlainDeal& deal, double size, const PlainTrade& trade) const {
  double value = 0;
  for (const Flow& flow : FlowsOf(deal)) value += InCsa(deal, flow.asset, size * flow.amount);
  for (const auto& [asset, paid] : trade.flows) value -= InCsa(deal, asset, paid);
  return value;
}

void PlainHouse::Transfer(PlainExecution& execution, PlainTrade& side, const std::string& to) {
  AddReceived(*execution.deal, side, 1, transferred[side.code]);
  AddReceived(*execution.deal, side, -1, transferred[to]);
  side.id_prefix = std::exchange(side.code, to) + "/";
  execution.rebooked = true;
}

void PlainHouse::Correct(PlainExecution& execution, double size, double price) {
  const double scale = size / execution.size;
  for (const auto& [trade, sign] : {std::pair{&execution.buyer, 1}, {&execution.seller, -1}}) {
    const double value =
        trade->cleared ? UnpaidValue(*execution.deal, sign * execution.size, *trade) : 0;
    trade->margin = size == 0 ? 0 : trade->margin + ((scale - 1) * value);
    for (auto& [asset, paid] : trade->flows) paid *= scale;
  }
  PlainDeal& right = deals_.emplace_back(*execution.deal);
  right.price = price;
  execution.deal = &right;
  execution.size = size;
  execution.ended = size == 0;
  execution.rebooked = execution.just_corrected = true;
}

void PlainHouse::End(PlainExecution& execution, std::optional<double> payment) const {
  if (!payment) payment = UnpaidValue(*execution.deal, execution.size, execution.buyer);
  execution.ended = true;
  execution.buyer.margin = execution.seller.margin = 0;
  execution.buyer.ending = *payment;
  execution.seller.ending = -*payment;
}

Cash PlainHouse::BalancesOf(const std::string& code) const {
  Cash balances = deposits.at(code);
  for (const std::map<std::string, Cash>* posted : {&transferred, &adjusted}) {
    if (!posted->contains(code)) continue;
    for (const auto& [asset, amount] : posted->at(code)) balances[asset] += amount;
  }
  if (interest_.contains(code)) balances["USD"] -= interest_.at(code);
  for (const PlainExecution& execution : executions) {
    for (const PlainTrade* trade : {&execution.buyer, &execution.seller}) {
      if (trade->code == code) AddReceived(*execution.deal, *trade, 1, balances);
    }
  }
  return balances;
}

Cash PlainHouse::Income() const {
  Cash income;
  for (const auto& [code, interest] : interest_) income["USD"] += interest;
  return income;
}

Cash PlainHouse::ClearingOfUnmatched() const {
  Cash clearing;
  for (const PlainExecution& execution : executions) {
    if (execution.buyer.booked && execution.seller.booked) continue;
    for (const PlainTrade* trade : {&execution.buyer, &execution.seller})
      AddReceived(*execution.deal, *trade, -1, clearing);
  }
  return clearing;
}

}  // namespace plimsoll
