#include "plimsoll/engine/input/market/model_keys.h"

#include <algorithm>

#include "plimsoll/engine/input/market/factor_names.h"

namespace plimsoll {
namespace {

// These are one factor's keys so far. Tables are merged into them from the most general to the most
// specific.
struct ModelKeys {
  VarianceModel model = VarianceModel::kEwma;
  double lambda = kDefaultLambda;
  std::optional<Orders> arma;
  std::optional<Orders> order;
  std::optional<bool> constant;
  Distribution distribution = Distribution::kNormal;
  std::optional<Section> parameters;
  FactorSettings limits;
};

std::optional<Orders> ReadOrders(const Section& table, std::string_view key, int64_t least_first) {
  const auto pair = table.Get<std::vector<int64_t>>(key);
  if (!pair) return std::nullopt;
  constexpr auto kMost = static_cast<int64_t>(VolatilityModel::kLongestLag);
  if (pair->size() != 2 || pair->front() < least_first || pair->back() < 0 ||
      std::ranges::max(*pair) > kMost) {
    table.Fail(
        key, fmt::format("must be two orders from [{}, 0] to [{}, {}]", least_first, kMost, kMost));
    return std::nullopt;
  }
  return Orders{static_cast<size_t>(pair->front()), static_cast<size_t>(pair->back())};
}

template <typename T>
void Override(T& field, const std::optional<T>& value) {
  if (value) field = *value;
}

template <typename T>
void Override(std::optional<T>& field, const std::optional<T>& value) {
  if (value) field = value;
}

void Merge(const Section& table, ModelKeys& keys) {
  const ModelKeys before = keys;
  if (table.Has("parameters")) {
    // Pinned parameters have their own orders, whatever a more general table asked to have fitted.
    keys.arma = keys.order = std::nullopt;
    keys.constant = std::nullopt;
  }
  Override(keys.model, table.Get<VarianceModel>("model"));
  Override(keys.lambda, table.Within("lambda", 0.01, 1.0));
  Override(keys.arma, ReadOrders(table, "arma", 0));
  Override(keys.order, ReadOrders(table, "order", 1));
  Override(keys.constant, table.Get<bool>("constant"));
  if (keys.model != before.model || keys.arma != before.arma || keys.order != before.order ||
      keys.constant != before.constant) {
    keys.parameters.reset();  // The inherited parameters were for another model.
  }
  Override(keys.distribution, table.Get<Distribution>("distribution"));
  Override(keys.parameters, table.Table("parameters"));
  FactorSettings& limits = keys.limits;
  Override(limits.min_volatility, table.Within("min_volatility", 0.0, 1e6));
  Override(limits.max_volatility, table.Within("max_volatility", 1e-12, 1e6));
  Override(limits.max_volatility_change, table.Within("max_volatility_change", 0.0, 1e6));
  Override(limits.min_move, table.Within("min_move", 0.0, 1e6));
  if (const auto days = table.Within<int64_t>("floor_window", 0, 100'000)) {
    limits.floor_window = static_cast<size_t>(*days);
  }
}

std::vector<double> ReadLags(const Section& table, std::string_view key) {
  auto lags = table.Get<std::vector<double>>(key).value_or(std::vector<double>());
  if (lags.size() > VolatilityModel::kLongestLag) {
    table.Fail(key, fmt::format("has more than {} values", VolatilityModel::kLongestLag));
    lags.clear();
  }
  return lags;
}

VolatilityModel ReadParameters(const Section& table, const ModelKeys& keys) {
  VolatilityModel model = VolatilityModel::Ewma(keys.lambda);
  model.variance = keys.model;
  model.mean = table.Get<double>("mean").value_or(0);
  model.ar = ReadLags(table, "ar");
  model.ma = ReadLags(table, "ma");
  if (keys.model != VarianceModel::kEwma) {
    table.Require({"omega"});
    model.omega = table.Get<double>("omega").value_or(0);
    model.alpha = ReadLags(table, "alpha");
    model.beta = ReadLags(table, "beta");
  }
  if (keys.model == VarianceModel::kGjr) model.alpha_down = ReadLags(table, "alpha_down");
  if (keys.model == VarianceModel::kEgarch) {
    table.Require({"theta", "gamma"});
    model.theta = table.Get<double>("theta").value_or(0);
    model.gamma = table.Get<double>("gamma").value_or(0);
    if (!table.Has("alpha")) model.alpha = {1};
  }
  table.Check("", Validate(model));
  if (keys.arma && keys.arma != Orders{model.ar.size(), model.ma.size()}) {
    table.Fail("", "ar and ma do not have the lengths that `arma` gives");
  }
  if (keys.model != VarianceModel::kEwma && keys.order &&
      keys.order != Orders{model.alpha.size(), model.beta.size()}) {
    table.Fail("", "alpha and beta do not have the lengths that `order` gives");
  }
  if (keys.constant && keys.constant != table.Has("mean")) {
    table.Fail("mean", "must be given if and only if `constant` is true");
  }
  return model;
}

FactorSettings ToFactorSettings(const ModelKeys& keys) {
  FactorSettings settings = keys.limits;
  settings.model = VolatilityModel::Ewma(keys.lambda);
  if (keys.parameters) {
    settings.model = ReadParameters(*keys.parameters, keys);
  } else if (keys.model != VarianceModel::kEwma || keys.constant == true ||
             keys.arma.value_or(Orders{}) != Orders{}) {
    settings.form = {keys.model,
                     keys.arma.value_or(Orders{}),
                     keys.order.value_or(Orders{1, 1}),
                     keys.constant.value_or(false),
                     keys.distribution,
                     keys.lambda};
  }
  return settings;
}

}  // namespace

std::vector<FactorSettings> ReadModelKeys(const Section& fhs, const MarketData& market) {
  ModelKeys defaults;
  Merge(fhs, defaults);
  std::vector<ModelKeys> keys(market.factors.size(), defaults);

  std::vector<Section> tables = fhs.NamedTables("factor");
  std::ranges::stable_sort(tables, {}, [](const Section& table) { return DepthOf(table.name()); });
  for (const Section& table : tables) {
    const std::vector<FactorId> named = FactorsNamed(market, table.name(), table, "");
    for (const FactorId f : named) Merge(table, keys[f]);
    const auto has_proxy = [&](FactorId f) { return market.factors[f].proxy.has_value(); };
    if (!named.empty() && std::ranges::all_of(named, has_proxy)) {
      table.document().notes.push_back(fmt::format(
          "fhs.factor: the keys for {} have no effect, since it moves as its proxy does",
          Quote(table.name())));
    }
  }
  std::vector<FactorSettings> settings;
  settings.reserve(keys.size());
  for (const ModelKeys& one : keys) settings.push_back(ToFactorSettings(one));
  return settings;
}

}  // namespace plimsoll
