#include "plimsoll/bench/peer/quantlib_peer.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

// To a tenth of a kopeck, on notionals of up to 500 million.
constexpr double kTolerance = 0.001;

TEST_CASE("every product agrees with QuantLib on random dates, stubs, lags and calendars") {
  MarketDefinition definition = SampleDefinition();
  MarketData& data = definition.data;
  const bool two_curves = GENERATE(false, true);
  if (two_curves) data.indices.front().curve = Must(FindByName(data.curves, "USD", "curve"));
  data.currencies.front().calendar =
      std::make_shared<Calendar>(GENERATE(BaseCalendar::kRussia, BaseCalendar::kTarget),
                                 std::vector<Date>(), std::vector<Date>());
  // QuantLib takes a period's ends to be business days of its index.
  std::shared_ptr<const Calendar>& own =
      data.calendars[Must(FindByName(data.calendars, "OWN", ""))].calendar;
  own = std::make_shared<Calendar>(
      Calendar::Joining({{own.get(), data.currencies.front().calendar.get()}}, {}, {}));
  // QuantLib compounds on a calendar's days, and we on the publisher's, so make them the same.
  for (RateIndex& index : data.indices) {
    std::vector<Observation> fixings;
    std::ranges::copy_if(
        index.fixings->observations(), std::back_inserter(fixings), [&](auto fixing) {
          return data.currencies[index.currency].calendar->IsBusinessDay(fixing.date);
        });
    index.fixings = std::make_shared<Series>("", std::move(fixings));
  }
  const auto market = Must(Market::Build(definition));
  const Market::WorkspaceLease workspace = market->LeaseWorkspace();
  QuantLibPeer peer(*market);

  Dice dice(21);
  for (int i = 0; i < 600; ++i) {
    const Deal deal = RandomDeal(dice, true);
    Deal unmargined = deal;
    unmargined.margin.reset();
    const Priced priced = Must(market->otc().pricer().PriceNew(unmargined, workspace->pricing));
    const Contribution ours =
        Must(priced.instrument.At(priced.resolved.notional, priced.resolved.level));
    const auto theirs = peer.Prepare(WithTerms(deal, priced.resolved));
    const auto scenario = static_cast<size_t>(dice.From(0, 1'500));
    CAPTURE(i, ToString(deal), priced.resolved.start, priced.resolved.end, scenario);
    for (const size_t s : {market->layout().today, scenario}) {
      CHECK(ToMoney(ours.npv + ours.changes.At(s)).ToDouble() - theirs(s) ==
            Approx(0).margin(kTolerance));
    }
  }
}

}  // namespace
}  // namespace plimsoll
