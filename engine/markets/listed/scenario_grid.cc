#include "plimsoll/engine/markets/listed/scenario_grid.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/engine/market_data/market_data.h"
#include "plimsoll/engine/markets/listed/listed_items.h"
#include "plimsoll/engine/markets/listed/option_value.h"

namespace plimsoll {
namespace {

constexpr size_t kMostResults = size_t{1} << 26U;  // So many results take 512 MiB.

// Gives how far a point of the grid lies from the settlement price. The grid reaches one opening
// limit beyond each current price limit. If those limits are symmetric, this formula makes the grid
// symmetric to the bit.
double MoveAt(const Future& future, const PriceLimits& prices, size_t point, size_t points) {
  const double down = (prices.lower - future.limit - prices.settlement_price).ToDouble();
  const double up = (prices.upper + future.limit - prices.settlement_price).ToDouble();
  const auto steps = static_cast<double>(points - 1);
  const auto taken = static_cast<double>(point);
  return ((down * (steps - taken)) + (up * taken)) / steps;
}

absl::StatusOr<double> DeviationOf(const ListedOption& option, const Future& future, double price,
                                   Date as_of) {
  const double years = (option.expiry - as_of) / kDaysPerYear;
  if (years <= 0) return 0.0;
  double volatility = option.volatility.value_or(0);
  if (!option.volatility) {
    if (!future.smile) return BadInput("volatility: is missing, and its future has no smile");
    volatility = SmileVolatility(*future.smile, price, option.strike.ToDouble(), years);
    if (!(volatility >= 0 && std::isfinite(volatility))) {
      return BadInput("volatility: its future's smile gives {:.4g} at this strike", volatility);
    }
  }
  return volatility * (future.model == OptionModel::kBlack ? kPercent : 1) * std::sqrt(years);
}

// The margin on `weight` contracts of `first` with `cover` contracts of `second`.
Money WorstLoss(size_t length, int weight, const Contract& first, int cover,
                const Contract& second) {
  Ticks worst = -ShortMinimumOf(first, Decimal(weight));
  for (size_t s = 0; s < length; ++s) {
    worst = std::min(worst,
                     RoundTicks(weight * first.results[s]) + RoundTicks(cover * second.results[s]));
  }
  return ToMoney(-worst);
}

void SettleOption(Decimal final_price, Contract& option) {
  option.settled = true;
  option.final_price = final_price;
  if (option.call ? final_price > option.strike : final_price < option.strike)
    option.futures_on_exercise = option.call ? 1 : -1;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const ScenarioGrid>> ScenarioGrid::Build(const ListedData& data,
                                                                        Date as_of,
                                                                        bool settles_today) {
  auto grid = std::make_shared<ScenarioGrid>();
  grid->as_of_ = as_of;
  grid->length_ = data.price_points * data.volatility_multipliers.size();
  std::vector<Contract>& contracts = grid->contracts_;
  for (const Future& future : data.futures) {
    const auto group = static_cast<uint32_t>(contracts.size());
    contracts.push_back({.group = group,
                         .spread = group,
                         .settled = future.settled || (settles_today && future.expiry == as_of),
                         .expiry = future.expiry,
                         .name = future.name});
  }
  for (const std::vector<uint32_t>& spread : data.spreads) {
    for (const uint32_t member : spread) {
      contracts[member].spread = spread.front();
      contracts[member].in_spread = true;
    }
  }
  for (const ListedOption& option : data.options) {
    Contract contract = contracts[option.future];
    contract.kind = option.style == OptionStyle::kPremium ? ContractKind::kPremiumOption
                                                          : ContractKind::kMarginedOption;
    contract.call = option.call;
    contract.strike = option.strike;
    contract.expiry = option.expiry;
    contract.name = option.name;
    contract.settled = false;
    if (option.final_price || (settles_today && option.expiry == as_of))
      SettleOption(option.final_price.value_or(data.futures[option.future].settlement_price),
                   contract);
    contracts.push_back(std::move(contract));
  }
  // The contracts that have no risk left all share the first row, which holds zeros.
  uint32_t rows = 1;
  for (Contract& contract : contracts) contract.row = grid->HasRisk(contract) ? rows++ : 0;
  if ((rows - 1) * grid->length_ > kMostResults) {
    return BadInput("grid: {} instruments in {} scenarios need more than 512 MiB", rows - 1,
                    grid->length_);
  }
  auto index = std::make_shared<Index>();
  for (uint32_t i = 0; i < contracts.size(); ++i) {
    contracts[i].index = i;
    contracts[i].expired = contracts[i].expiry < as_of || contracts[i].settled;
    index->emplace(contracts[i].name, i);
  }
  grid->index_ = std::move(index);
  grid->results_.resize(rows * grid->length_);
  PLIMSOLL_TRY(grid->Fill(data, std::vector<bool>(data.futures.size(), true)));
  return grid;
}

absl::StatusOr<std::shared_ptr<const ScenarioGrid>> ScenarioGrid::WithGroups(
    const ListedData& data, const std::vector<bool>& groups) const {
  auto grid = std::make_shared<ScenarioGrid>(*this);
  PLIMSOLL_TRY(grid->Fill(data, groups));
  return grid;
}

absl::Status ScenarioGrid::Fill(const ListedData& data, const std::vector<bool>& groups) {
  Faults faults;
  for (Contract& contract : contracts_) {
    contract.results = &results_[contract.row * length_];
    if (!groups[contract.group]) continue;
    if (const absl::Status status = FillContract(data, contract); !status.ok()) {
      faults.Add(At("grid: " + Quote(contract.name), status));
    }
  }
  return faults.ToStatus();
}

absl::Status ScenarioGrid::FillContract(const ListedData& data, Contract& contract) {
  const Future& future = data.futures[contract.group];
  const PriceLimits prices = LimitsOf(future);
  const double price = prices.settlement_price.ToDouble();
  contract.point_ticks = future.tick_value.ToDouble() * kTicksPerUnit / future.tick.ToDouble();
  const double scale = contract.point_ticks * (1 + (future.fx_addon.ToDouble() * kPercent));
  const std::span results = std::span(results_).subspan(contract.row * length_, length_);
  const auto fill = [&](const auto& result_at) {
    if (!HasRisk(contract)) return;
    for (size_t s = 0; s < length_; ++s) {
      const double move = MoveAt(future, prices, s % data.price_points, data.price_points);
      results[s] = scale * result_at(move, data.volatility_multipliers[s / data.price_points]);
    }
  };

  if (contract.kind == ContractKind::kFuture) {
    PLIMSOLL_TRY(CheckFuture(future));
    contract.prices = prices;
    fill([](double move, double /*multiplier*/) { return move; });
  } else if (contract.settled) {
    // An exercised option is now its future, bought or sold at the strike. A lapsed one is nothing.
    const int futures = contract.futures_on_exercise;
    contract.prices = {Multiply(Decimal(futures), prices.settlement_price - contract.strike)};
    fill([&](double move, double /*multiplier*/) { return futures * move; });
  } else {
    const ListedOption& option = data.options[contract.index - data.futures.size()];
    PLIMSOLL_ASSIGN(const double deviation, DeviationOf(option, future, price, as_of_));
    const auto value_at = [&](double move, double multiplier) {
      return OptionValue(future.model, option.call, price + move, option.strike.ToDouble(),
                         deviation * multiplier);
    };
    const Decimal settlement = option.settlement_price.value_or(
        Decimal::FromDouble(value_at(0, 1)).value_or(kLargestPriceOrQuantity + Decimal(1)));
    PLIMSOLL_TRY(CheckPriceOrQuantity("settlement_price", settlement));
    contract.prices = {.settlement_price = settlement};
    const double paid = contract.kind == ContractKind::kPremiumOption ? 0 : settlement.ToDouble();
    fill([&](double move, double multiplier) { return value_at(move, multiplier) - paid; });
    contract.short_minimum = data.short_option_minimum.ToDouble() * kPercent * 2 *
                             future.limit.ToDouble() * contract.point_ticks;
  }

  contract.largest_result = contract.short_minimum;
  for (const double result : results) {
    // The comparison is negated so that a NaN fails too.
    if (!(std::abs(result) <= static_cast<double>(kLargestGross))) {
      return absl::OutOfRangeError("one contract's risk is more than 10^14 of the base currency");
    }
    contract.largest_result = std::max(contract.largest_result, std::abs(result));
  }
  return absl::OkStatus();
}

std::vector<double> ScenarioGrid::PricesOf(const ListedData& data, uint32_t group) const {
  const PriceLimits& limits = contracts_[group].prices;
  std::vector<double> prices(data.price_points, limits.settlement_price.ToDouble());
  for (size_t point = 0; point < prices.size(); ++point)
    prices[point] += MoveAt(data.futures[group], limits, point, prices.size());
  return prices;
}

absl::StatusOr<double> ScenarioGrid::ResultAfter(const ListedData& data, const Contract& contract,
                                                 double move, double multiplier) const {
  if (!HasRisk(contract)) return 0.0;
  if (contract.kind == ContractKind::kFuture) return contract.point_ticks * move;
  if (contract.settled) return contract.point_ticks * move * contract.futures_on_exercise;
  const Future& future = data.futures[contract.group];
  const ListedOption& option = data.options[contract.index - data.futures.size()];
  const double price = contracts_[contract.group].prices.settlement_price.ToDouble();
  PLIMSOLL_ASSIGN(const double deviation, DeviationOf(option, future, price, as_of_));
  const double value = OptionValue(future.model, option.call, price + move,
                                   option.strike.ToDouble(), deviation * multiplier);
  return contract.point_ticks * (value - CarryingPrice(contract).ToDouble());
}

const Contract* ScenarioGrid::Find(const std::string& name) const {
  const auto found = index_->find(name);
  return found == index_->end() ? nullptr : &contracts_[found->second];
}

absl::StatusOr<const Contract*> ScenarioGrid::Require(const std::string& name) const {
  if (const Contract* contract = Find(name)) return contract;
  return NoSuchName(contracts_, name, "future or option");
}

std::vector<BaseMargin> ScenarioGrid::BaseMargins() const {
  std::vector<BaseMargin> margins;
  for (const Contract& contract : contracts_) {
    if (contract.expired) continue;
    const Contract& future = contracts_[contract.group];
    BaseMargin margin{.instrument = contract.name,
                      .buy = WorstLoss(length_, 1, contract, 0, future),
                      .sell = WorstLoss(length_, -1, contract, 0, future),
                      .settlement_price = contract.prices.settlement_price};
    if (contract.kind == ContractKind::kFuture) {
      margin.lower_limit = contract.prices.lower;
      margin.upper_limit = contract.prices.upper;
    } else {
      margin.synthetic = WorstLoss(length_, -1, contract, contract.call ? 1 : -1, future);
    }
    margins.push_back(std::move(margin));
  }
  return margins;
}

}  // namespace plimsoll
