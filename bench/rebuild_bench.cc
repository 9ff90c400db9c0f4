#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/on_core.h"
#include "plimsoll/bench/peer/quantlib_peer.h"
#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {
namespace {

constexpr size_t kTradesSampled = 2'000;
constexpr size_t kScenariosOfPeer = 20;

// Returns QuantLib's time for one trade in one scenario. The curves are set once a scenario, for
// all the trades.
absl::StatusOr<double> QuantLibSeconds(const ReferenceLoad& load) {
  const Market& market = *load.market;
  Dice random(13);
  std::vector<size_t> scenarios(kScenariosOfPeer);
  for (size_t& scenario : scenarios) scenario = random.Below(market.layout().kept_length);
  QuantLibPeer peer(market);
  std::vector<std::function<double(size_t)>> trades;
  std::vector<double> ours(scenarios.size());
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  for (const CodeView& code : BookView(*load.book).Codes()) {
    if (trades.size() >= kTradesSampled) break;
    PLIMSOLL_ASSIGN(const Positions positions, load.book->ListPositions(code.id()));
    for (const Positions::HeldTrade& trade : positions.trades) {
      trades.push_back(peer.Prepare(trade.deal));
      PLIMSOLL_ASSIGN(const Priced priced,
                      market.otc().pricer().PriceNew(trade.deal, workspace->pricing));
      PLIMSOLL_ASSIGN(const Contribution whole,
                      priced.instrument.At(priced.resolved.notional, priced.resolved.level));
      for (size_t s = 0; s < scenarios.size(); ++s)
        ours[s] += ToMoney(whole.npv + whole.changes.At(scenarios[s])).ToDouble();
    }
  }
  for (const auto& value_in : trades)
    value_in(market.layout().today);  // a first call sets things up
  std::vector<double> microseconds;
  for (size_t s = 0; s < scenarios.size(); ++s) {
    const double theirs = Timed(microseconds, [&] {
      double total = 0;
      for (const auto& value_in : trades) total += value_in(scenarios[s]);
      return total;
    });
    if (!(std::abs(theirs - ours[s]) < 1))
      return absl::InternalError(fmt::format("QuantLib's book differs by {}", theirs - ours[s]));
  }
  return Timing(microseconds).p50 / 1e6 / static_cast<double>(trades.size());
}

}  // namespace

absl::Status UpdateToTheSame(ReferenceLoad& load, const std::string& id) {
  const std::shared_ptr<const Market> running = BookView(*load.book).market();
  PLIMSOLL_TRY(
      load.book->UpdateMarket({.id = RequestId(id)}, {running, &running->definition()}).status());
  load.market = BookView(*load.book).market();
  if (load.market->SharesVectorsWith(*running)) return absl::InternalError("nothing was rebuilt");
  return absl::OkStatus();
}

absl::Status BenchRebuild(ReferenceLoad& load, bool quick, Results& results) {
  PLIMSOLL_ASSIGN(const double theirs, QuantLibSeconds(load));
  const std::vector<AccountLimit> before = load.book->ListLimits();
  const auto time = [&](const std::string& name) -> absl::StatusOr<double> {
    const Stopwatch clock;
    PLIMSOLL_TRY(UpdateToTheSame(load, name));
    const double seconds = clock.Seconds();
    results.Figure(name, seconds);
    if (std::ranges::equal(load.book->ListLimits(), before, {}, &AccountLimit::parts,
                           &AccountLimit::parts))
      return seconds;
    return absl::InternalError("an update to the same market changed a limit");
  };
  if (!quick) {
    // The first update also pays for memory that is new to the process.
    PLIMSOLL_TRY(time("first_rebuild_seconds").status());
    PLIMSOLL_TRY(time("rebuild_seconds").status());
  }
  const OnCore one_core(0);
  PLIMSOLL_ASSIGN(const double ours, time("rebuild_seconds_on_one_core"));
  const BookStatus status = load.book->GetStatus();
  const double whole_book = theirs * static_cast<double>(status.trades * status.scenarios);
  results.Figure("quantlib_rebuild_seconds", whole_book);
  results.AtLeast("rebuild_vs_quantlib", whole_book / ours, 3'000);
  return absl::OkStatus();
}

}  // namespace plimsoll
