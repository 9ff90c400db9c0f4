#include "plimsoll/engine/clearing/next_market.h"

#include <algorithm>

namespace plimsoll {
namespace {

// Longer than any run of holidays that a payment is moved across.
constexpr int kDaysThatMovePayments = 14;

constexpr std::string_view kListedPrefix = "listed.";
constexpr std::string_view kCommodityPrefix = "commodity.";

absl::Status SetSettlementPrice(ListedData& listed, const std::string& name, Decimal price) {
  PLIMSOLL_TRY(CheckFactorSize(name, price));
  if (const auto future = std::ranges::find(listed.futures, name, &Future::name);
      future != listed.futures.end()) {
    future->settlement_price = price;
    return absl::OkStatus();
  }
  const auto option = std::ranges::find(listed.options, name, &ListedOption::name);
  if (option == listed.options.end()) return NoSuchName(listed.futures, name, "future or option");
  if (price < Decimal()) return BadInput("{}: an option's price cannot be negative", name);
  option->settlement_price = price;
  return absl::OkStatus();
}

absl::Status SetCommodityPrice(MarketData& market, std::string_view name, Decimal price) {
  PLIMSOLL_ASSIGN(const uint16_t found, FindByName(market.commodities, name, "commodity"));
  Commodity& commodity = market.commodities[found];
  PLIMSOLL_TRY(CheckPositive(commodity.name, price));
  PLIMSOLL_TRY(CheckFactorSize(commodity.name, price));
  commodity.price = price.ToDouble();
  return absl::OkStatus();
}

absl::Status SetValue(MarketData& market, const std::string& name, Decimal value) {
  if (name.starts_with(kListedPrefix)) {
    return SetSettlementPrice(market.listed, name.substr(kListedPrefix.size()), value);
  }
  if (name.starts_with(kCommodityPrefix)) {
    return SetCommodityPrice(market, name.substr(kCommodityPrefix.size()), value);
  }
  PLIMSOLL_ASSIGN(const std::vector<FactorId> found, FactorsUnder(market, name));
  Factor* factor = &market.factors[found.front()];
  if (std::ranges::count(name, '.') != std::ranges::count(factor->name, '.')) {
    return BadInput("{} is not one risk factor, as {} is", Quote(name), factor->name);
  }
  for (Curve& curve : market.curves) {
    for (Pillar& pillar : curve.pillars) {
      if (pillar.factor == found.front() && pillar.quote) factor = &pillar.quote->series;
    }
  }
  const bool percent = factor->kind != FactorKind::kFx;
  if (percent && (value < Decimal(-99) || value > Decimal(10'000))) {
    return BadInput("{}: must be from -99 to 10000 percent, not {}", factor->name,
                    value.ToString());
  }
  factor->value = value.ToDouble() * (percent ? kPercent : 1);
  return absl::OkStatus();
}

// Whether a flow has been paid is read from its date. Were the last days' calendar to change, one
// could be paid twice or never.
absl::Status CheckRecentCalendars(const MarketData& running, const MarketData& next) {
  for (const Currency& before : running.currencies) {
    const auto after = std::ranges::find(next.currencies, before.name, &Currency::name);
    if (after == next.currencies.end()) continue;
    for (int back = 0; back <= kDaysThatMovePayments; ++back) {
      const Date day = running.as_of - back;
      if (before.calendar->IsBusinessDay(day) == after->calendar->IsBusinessDay(day)) continue;
      return absl::FailedPreconditionError(fmt::format(
          "calendar: that of {} changes on {}, and payments around that day are already settled",
          before.name, day.ToString()));
    }
  }
  return absl::OkStatus();
}

absl::Status CheckFollows(const MarketData& running, const MarketData& next, Session session) {
  const std::string& base = running.currencies.front().name;
  if (next.currencies.front().name != base) return BadInput("base_currency: must stay {}", base);
  if (session == Session::kIntraday && next.as_of != running.as_of) {
    return absl::FailedPreconditionError(
        fmt::format("as_of: is {} and the running market's {}; only a clearing changes the date",
                    next.as_of.ToString(), running.as_of.ToString()));
  }
  if (next.as_of < running.as_of) {
    return absl::FailedPreconditionError(fmt::format("as_of: {} is before the running market's {}",
                                                     next.as_of.ToString(),
                                                     running.as_of.ToString()));
  }
  return CheckRecentCalendars(running, next);
}

std::optional<double> ClearedValue(const Market& running, const std::string& name) {
  const std::vector<Factor>& factors = running.data().factors;
  const auto found = std::ranges::find(factors, name, &Factor::name);
  if (found == factors.end()) return std::nullopt;
  const auto place = static_cast<size_t>(found - factors.begin());
  return found->cleared.value_or(running.scenarios().levels[place][running.layout().today]);
}

// Widenings and shifts last until the clearing. But one that was made for other prices would count
// the move twice, so an instrument with new prices opens afresh.
void CarryBounds(const Market& running, Session session, MarketData& next) {
  const bool intraday = session == Session::kIntraday;
  for (Future& future : next.listed.futures) {
    future.widenings.clear();
    const Contract* contract = running.grid().Find(future.name);
    if (!intraday || contract == nullptr || contract->kind != ContractKind::kFuture) continue;
    const Future& before = running.data().listed.futures[contract->group];
    if (before.settlement_price == future.settlement_price && before.limit == future.limit) {
      future.widenings = before.widenings;
    }
  }
  const std::vector<Commodity>& commodities = running.data().commodities;
  for (Commodity& commodity : next.commodities) {
    commodity.shifts.clear();
    const auto before = std::ranges::find(commodities, commodity.name, &Commodity::name);
    if (intraday && before != commodities.end() && before->price == commodity.price &&
        std::ranges::equal(before->terms, commodity.terms, {}, &KeyTerm::days, &KeyTerm::days)) {
      commodity.shifts = before->shifts;
    }
  }
}

std::optional<std::string> WarningOfOldFactors(const MarketData& next, Date previous) {
  const auto is_old = [&](const Factor& factor) {
    return !factor.value && factor.history &&
           factor.history->UpTo(next.as_of).size() == factor.history->UpTo(previous).size();
  };
  const auto first = std::ranges::find_if(next.factors, is_old);
  if (first == next.factors.end()) return std::nullopt;
  return fmt::format(
      "{} of the risk factors, such as {}, have no value after {}, and keep their last",
      std::ranges::count_if(next.factors, is_old), first->name, previous.ToString());
}

// Those whose price is the one that they opened the last day with.
std::vector<std::string> UnmovedPrices(const Market& running, const MarketData& next) {
  const MarketData& last = running.data();
  std::vector<std::string> names;
  for (const Future& future : next.listed.futures) {
    const Contract* contract = running.grid().Find(future.name);
    if (contract != nullptr && contract->kind == ContractKind::kFuture &&
        future.expiry > last.as_of &&
        last.listed.futures[contract->group].settlement_price == future.settlement_price) {
      names.push_back(future.name);
    }
  }
  for (const Commodity& commodity : next.commodities) {
    const auto before = std::ranges::find(last.commodities, commodity.name, &Commodity::name);
    if (before != last.commodities.end() && before->price == commodity.price) {
      names.push_back(commodity.name);
    }
  }
  return names;
}

}  // namespace

absl::StatusOr<MarketDefinition> NextMarket(const Market& running, const MarketDefinition* given,
                                            const MarketChange& change, Session session) {
  MarketDefinition next = given != nullptr ? *given : running.definition();
  if (change.as_of && !change.as_of->IsSupported()) return BadInput("as_of: is out of range");
  if (change.as_of && change.as_of != next.data.as_of) MoveTo(*change.as_of, next.data);
  PLIMSOLL_TRY(CheckFollows(running.data(), next.data, session));
  Faults faults;
  for (const auto& [name, value] : change.values)
    faults.Add(At("values", SetValue(next.data, name, value)));
  PLIMSOLL_TRY(faults.ToStatus());
  for (Factor& factor : next.data.factors) {
    factor.cleared =
        session == Session::kClearing ? std::nullopt : ClearedValue(running, factor.name);
  }
  CarryBounds(running, session, next.data);
  next.version = running.version() + 1;
  return next;
}

std::vector<std::string> WarningsOfOldValues(const Market& running, const MarketData& next) {
  const Date previous = running.data().as_of;
  std::vector<std::string> warnings;
  if (next.as_of == previous) return warnings;
  if (const auto warning = WarningOfOldFactors(next, previous)) warnings.push_back(*warning);
  if (const std::vector<std::string> unmoved = UnmovedPrices(running, next); !unmoved.empty()) {
    warnings.push_back(
        fmt::format("{} of the futures and commodities, such as {}, keep their price of {}",
                    unmoved.size(), unmoved.front(), previous.ToString()));
  }
  return warnings;
}

}  // namespace plimsoll
