#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/peer/quantlib_peer.h"

namespace plimsoll {
namespace {

constexpr size_t kScenariosSampled = 100;

// Prices a deal, and writes its whole vector.
absl::StatusOr<Priced> PriceVector(const Market& market, const Deal& deal, Workspace& workspace,
                                   std::span<Ticks> vector, Ticks& npv) {
  PLIMSOLL_ASSIGN(Priced priced, market.otc().pricer().PriceNew(deal, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution contribution,
                  priced.instrument.At(priced.resolved.notional, priced.resolved.level));
  std::ranges::fill(vector, 0);
  Post(vector, contribution.changes, Counting::kWhole, Direction::kOn);
  npv = contribution.npv;
  return priced;
}

// Our time for each deal's vector, and QuantLib's for a sample of its scenarios, scaled to all.
absl::Status Compare(const Market& market, std::span<const Deal> deals, std::vector<double>& ours,
                     std::vector<double>* theirs) {
  size_t scenarios = 0;
  for (const Segment& segment : market.layout().segments) scenarios += segment.count;
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  const VectorPool::Vector<Ticks> storage = market.otc().NewVector();
  const std::span vector(storage.get(), market.layout().kept_length);
  QuantLibPeer peer(market);
  Dice random(4);
  for (const Deal& deal : deals) {
    Ticks npv = 0;
    PLIMSOLL_ASSIGN(const Priced priced, Timed(ours, [&] {
                      return PriceVector(market, deal, *workspace, vector, npv);
                    }));
    if (theirs == nullptr) continue;
    std::vector<size_t> sampled(kScenariosSampled);
    for (size_t& scenario : sampled) scenario = random.Below(vector.size());
    const Deal traded = WithTerms(deal, priced.resolved);
    const std::function<double(size_t)> value_in =
        deal.product == Product::kFxOption
            ? peer.PrepareOption(traded, sampled)
            : [&, prepared = peer.Prepare(traded)](size_t i) { return prepared(sampled[i]); };
    value_in(kScenariosSampled - 1);  // its first call sets things up
    const double gap = Timed(*theirs, [&] {
      double largest = 0;
      for (size_t i = 0; i < kScenariosSampled; ++i) {
        largest =
            std::max(std::abs(value_in(i) - ToMoney(npv + vector[sampled[i]]).ToDouble()), largest);
      }
      return largest;
    });
    theirs->back() *= static_cast<double>(scenarios) / kScenariosSampled;
    if (!(gap < 0.01)) return absl::InternalError(fmt::format("QuantLib differs by {}", gap));
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status BenchPrice(const ReferenceLoad& load, size_t swaps, Results& results) {
  Dice random(3);
  std::vector<Deal> deals;
  deals.reserve(swaps);
  while (deals.size() < swaps) {
    const Date start = load.market->data().as_of + random.From(7, 90);
    const Date end = start + Tenor::Years(5) + random.From(1, 40);  // a short stub comes first
    deals.push_back(SwapDeal(Side::kPay, 1e8, start, end, Decimal(8)));
  }
  std::vector<double> ours;
  std::vector<double> theirs;
  PLIMSOLL_TRY(Compare(*load.market, deals, ours, &theirs));
  const double our_time = results.Time("price", ours);
  results.AtLeast("price_vs_quantlib", results.Time("quantlib_price", theirs) / our_time, 1'000);

  MarketDefinition bare = load.market->definition();
  bare.speed = {};
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> uncached, Market::Build(std::move(bare)));
  ours.clear();
  PLIMSOLL_TRY(Compare(*uncached, deals, ours, nullptr));
  results.Time("price_with_no_cache", ours);
  return absl::OkStatus();
}

absl::Status BenchOption(const ReferenceLoad& load, size_t options, Results& results) {
  Dice random(6);
  const double rate = load.market->otc().pricer().TodaysRate(
      FindByName(load.market->data().currencies, "USD", "currency").value());
  std::vector<Deal> deals(options);
  for (Deal& deal : deals) {
    deal = {.product = Product::kFxOption,
            .side = Side::kBuy,
            .currency = "USD",
            .notional = Decimal(1'000'000),
            .end = load.market->data().as_of + random.From(7, 700),
            .type = random.Coin() ? OptionType::kCall : OptionType::kPut,
            .strike = Decimal::FromDouble(rate * random.Between(0.85, 1.25))};
  }
  std::vector<double> ours;
  std::vector<double> theirs;
  PLIMSOLL_TRY(Compare(*load.market, deals, ours, &theirs));
  const double our_time = results.Time("option", ours);
  results.AtLeast("option_vs_quantlib", results.Time("quantlib_option", theirs) / our_time, 50);
  return absl::OkStatus();
}

}  // namespace plimsoll
