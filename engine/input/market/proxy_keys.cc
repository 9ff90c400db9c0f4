#include "plimsoll/engine/input/market/proxy_keys.h"

#include "plimsoll/engine/input/market/factor_names.h"

namespace plimsoll {
namespace {

// A curve of par quotes gets the history of its factors later, when it is bootstrapped.
bool WillHaveHistory(const MarketData& market, FactorId factor) {
  for (const Curve& curve : market.curves) {
    const auto pillar = std::ranges::find(curve.pillars, factor, &Pillar::factor);
    if (pillar == curve.pillars.end()) continue;
    if (const std::optional<ParQuote>& quote = pillar->quote)
      return quote->series.history != nullptr;
  }
  return market.factors[factor].history != nullptr;
}

// Returns ".5Y" for "curve.USD.5Y", and empty text for "fx.USD".
std::string_view TenorPartOf(std::string_view factor) {
  return factor.substr(std::min(factor.size(), factor.find('.', factor.find('.') + 1)));
}

void ReadProxy(const std::string& prefix, const Section& table, MarketData& market) {
  std::optional<std::string> name = table.Get<std::string>("proxy");
  const absl::StatusOr<std::vector<FactorId>> own = FactorsUnder(market, prefix + table.name());
  // After an earlier fault, the factors or their histories may be missing for that reason alone.
  if (!name || !own.ok() || !table.document().faults.empty()) return;
  if (!EqualsInAnyCase(name->substr(0, prefix.size()), prefix)) name = prefix + *name;
  const std::vector<FactorId> offered = FactorsNamed(market, *name, table, "proxy");
  if (offered.empty()) return;
  for (const FactorId id : *own) {
    Factor& factor = market.factors[id];
    const auto proxy = std::ranges::find(offered, TenorPartOf(factor.name), [&](FactorId f) {
      return TenorPartOf(market.factors[f].name);
    });
    if (proxy == offered.end()) {
      table.Fail("proxy", fmt::format("{} has no pillar of the same tenor as {}", Quote(*name),
                                      factor.name));
      continue;
    }
    const Factor& source = market.factors[*proxy];
    if (*proxy == id || !WillHaveHistory(market, *proxy))
      return table.Fail("proxy", fmt::format("{} has no history to lend", source.name));
    if (table.Has("change") && factor.change != source.change)
      return table.Fail("change",
                        fmt::format("must be {}, as its proxy's is", NameOf(source.change)));
    factor.proxy = *proxy;
    factor.change = source.change;
  }
}

}  // namespace

void ReadProxies(std::string_view kind, const std::vector<Section>& tables, MarketData& market) {
  const std::string prefix = fmt::format("{}.", kind);
  for (const Section& table : tables) ReadProxy(prefix, table, market);
  for (const Section& table : tables) {
    if (!table.Has("proxy")) continue;
    for (const FactorId id :
         FactorsUnder(market, prefix + table.name()).value_or(std::vector<FactorId>())) {
      const Factor& source = market.factors[SourceOfChanges(market, id)];
      if (!source.proxy) continue;
      table.Fail("proxy", fmt::format("{} has a proxy itself; name that one", source.name));
      break;
    }
  }
}

}  // namespace plimsoll
