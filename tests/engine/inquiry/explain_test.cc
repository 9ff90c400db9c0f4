#include <numeric>
#include <set>

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/tests/support/paper_exchange.h"
#include "plimsoll/tests/support/random_book.h"

namespace plimsoll {
namespace {

HoldingShare SumOf(const Explanation& explanation) {
  HoldingShare all;
  for (const HoldingShare& share : explanation.contributions) all.Add(share);
  return all;
}

HoldingShare ShareNamed(const Explanation& explanation, const std::string& name) {
  const auto found = std::ranges::find(explanation.contributions, name, &HoldingShare::name);
  REQUIRE(found != explanation.contributions.end());
  return *found;
}

TEST_CASE("contributions add up to each part of the limit, to the last digit") {
  std::set<SetKind> bound;
  HoldingShare met;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    const auto random = SeededBook(seed);
    const Explanation explanation =
        Must(ExplainLimit(random->book, {random->account, 10, seed % 3 == 0 ? 3U : 1'000U}));
    REQUIRE(explanation.limit == random->State());
    const LimitParts& parts = explanation.limit.parts;
    const Money lowest =
        std::min({Must(parts.historical), Must(parts.fhs), Must(parts.hypothetical)});
    const HoldingShare all = SumOf(explanation);
    CHECK(all.Total() == parts.limit);
    CHECK(all.value == parts.value + parts.listed_cash + parts.commodity_value);
    CHECK(all.risk == lowest - parts.value);
    CHECK(all.event == parts.event);
    CHECK(all.concentration == parts.concentration);
    CHECK(all.margin == parts.listed_margin + parts.commodity_margin);

    Money measures;
    for (const SetTail& tail : explanation.tails) {
      if (tail.set == explanation.binding) measures += tail.measure;
      CHECK(std::reduce(tail.counts.begin(), tail.counts.end()) == tail.scenarios);
      CHECK(tail.worst.front().result == tail.lowest);
    }
    CHECK(measures == all.risk);
    bound.insert(Must(explanation.binding));
    met.Add(all);
  }
  CHECK(bound.size() >= 2);
  CHECK(std::min({met.event, met.concentration, met.margin}) > Money());
}

TEST_CASE("a hedge contributes a gain, an order only its loss, and a charge is shared by volume") {
  PaperBook paper("concentration = [{ factor = 'fx.USD', levels = [{ above = 50, rate = 2 }] }]\n");
  paper.Fund("5000");
  Must(paper.Trade("long", Dollars("100")));
  Must(paper.Trade("hedge", Dollars("-30")));
  Must(paper.Place("more", Dollars("30", "101")));
  Must(paper.Place("less", Dollars("-10")));
  const Explanation explanation = Must(ExplainLimit(paper.book, {paper.account}));

  CHECK(explanation.binding == SetKind::kHypothetical);
  const TailScenario& worst = explanation.tails.at(0).worst.at(0);
  CHECK(worst == TailScenario{"down",
                              1,
                              Amount("-600"),
                              Decimal(1),
                              {{"fx.USD", Decimal(-6)}, {"fx.XAU", Decimal(-6)}}});
  const auto figures = [&](const std::string& name) {
    const HoldingShare share = ShareNamed(explanation, name);
    return std::vector{share.value.ToDouble(), share.risk.ToDouble(),
                       share.concentration.ToDouble()};
  };
  CHECK(figures("long") == std::vector<double>{0, -600, 100});
  CHECK(figures("hedge") == std::vector<double>{0, 180, -30});
  CHECK(figures("more") == std::vector<double>{-30, -180, 30});
  CHECK(figures("less") == std::vector<double>{0, 0, 0});
  CHECK(explanation.contributions.front().name == "long");
  CHECK(explanation.contributions.back().name == "RUB");
}

TEST_CASE("a historical tail gives the dates that its changes ended on, and always its edge") {
  const MarketDefinition definition = SampleDefinition();
  Book book(SampleMarket());
  const AccountId account("A");
  Deposit(book, account, "1000", "USD");
  const Explanation explanation = Must(ExplainLimit(book, {account, 2}));
  const SetTail& tail = explanation.tails.at(0);
  REQUIRE(tail.set == SetKind::kHistorical);
  REQUIRE(tail.worst.size() == 2);
  CHECK(tail.worst.back().rank == 4);  // of 301 at 99%
  CHECK(tail.worst.back().result == tail.measure);
  CHECK(tail.worst.front().weight == Decimal());

  const auto& dollar =
      *definition.data.factors[Must(FactorsUnder(definition.data, "fx.USD")).front()].history;
  const auto known = dollar.UpTo(Day(tail.worst.front().name));
  const double change = (known.back().value / known[known.size() - 3].value) - 1;
  const auto move = std::ranges::find(tail.worst.front().moves, "fx.USD", &FactorMove::factor);
  CHECK(move->change.ToDouble() == Approx(100 * change));
  CHECK(tail.worst.front().result.ToDouble() ==
        Approx(1000 * dollar.observations().back().value * change));
}

TEST_CASE_METHOD(PaperExchange, "listed and commodity margins go to the holdings that cause them") {
  Hold(first, Contracts("JUN", 3));
  Hold(second, Contracts("JUN", -1));  // gains where the broker loses most, and is cut
  Hold(account, Wheat(60, 10, "366"));
  Hold(account, Wheat(-20, 10, "366"));
  const Explanation explanation = Must(ExplainLimit(book, {account}));
  std::vector<double> margins;
  for (const HoldingShare& share : explanation.contributions) {
    if (share.kind != HoldingKind::kCollateral) margins.push_back(share.margin.ToDouble());
  }
  CHECK(margins == std::vector<double>{2214, 300, 0, -738});  // wheat: 36.5 + 0.4 a unit

  const GroupResults& group = explanation.groups.at(0);
  CHECK(group.future == "JUN");
  CHECK(group.prices.front() == Decimal(900));
  CHECK(group.results.front() == Amount("-200"));
  CHECK(group.results.at(4) == Amount("200"));
  CHECK_THAT(ErrorOf(ExplainLimit(book, {first})),
             Contains("is a section; ask about its code, 'A'"));
  CHECK_THAT(ErrorOf(ExplainLimit(book, {account, 1'001})),
             Contains("scenarios: must be from 1 to 1000"));
}

}  // namespace
}  // namespace plimsoll
