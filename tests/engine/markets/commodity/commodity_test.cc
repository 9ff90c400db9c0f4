#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {
namespace {

Band Between(std::string_view low, std::string_view high) { return {Number(low), Number(high)}; }

TEST_CASE_METHOD(PaperExchange, "ranges and corridors are given at and between the key terms") {
  const Corridors wheat = Must(book.GetCorridors("WHEAT", {60})).at(0);
  CHECK(wheat.market[1] == Between("292", "438"));
  REQUIRE(wheat.terms.size() == 3);
  CHECK(wheat.terms[0].corridor == Between("347.55", "384.45"));  // 366, and 36.5 / 2 + 0.4 / 2
  CHECK(wheat.terms[1].corridor == Between("351.55", "390.45"));
  CHECK(wheat.terms[1].interest_money[2] == Between("1.2", "10.8"));
  CHECK(wheat.swaps.at(1).corridor == Between("8", "12"));
  CHECK_THAT(ErrorOf(book.GetCorridors("WHEAT", {-1})), Contains("days: must be from 0"));
}

TEST_CASE_METHOD(PaperExchange, "a net quantity is charged in tiers, in all and by delivery date") {
  Hold(account, Wheat(250, 10, "360"));
  CHECK(State().parts.commodity_value == Amount("1500"));
  // 100 x 36.5 + 100 x 73 + 50 x 109.5, and 100 x 0.4 + 100 x 0.6 + 50 x 0.8.
  CHECK(State().parts.commodity_margin == Amount("16565"));
  Hold(account, Wheat(-250, 110, "376"));
  CHECK(State().parts.commodity_margin == Amount("1680"));  // 140, and 11 times that
}

TEST_CASE_METHOD(PaperExchange,
                 "goods held cover a sale of them, and cannot be withdrawn from under it") {
  Fund("100", "WHEAT");
  CHECK(Limit() == Amount("32850"));
  Hold(account, Wheat(-100, 10, "30"));
  CHECK(Limit() == Amount("2860"));  // 36500 - 33600 - 40
  CHECK(Must(book.MoveCollateral({account, RequestId("w"), "wheat", Decimal(-10)})).reason ==
        Reason::kInsufficientLimit);
}

TEST_CASE_METHOD(PaperExchange, "open orders on both sides cost the worse side") {
  Fund("10000");
  CHECK(PlaceIn(account, "buy", Wheat(10, 10, "367")).reserved == Amount("379"));
  CHECK(PlaceIn(account, "sell", Wheat(-10, 10, "370")).reserved == Money());
  CHECK(PlaceIn(account, "more", Wheat(-1, 10, "366")).reserved == Amount("36.9"));
}

TEST_CASE_METHOD(PaperExchange,
                 "an order must lie within its corridor, and deliver in the future") {
  Fund("10000");
  CHECK(ReasonFor("a", Wheat(1, 10, "384.45")) == Reason::kWithinLimit);
  CHECK(ReasonFor("b", Wheat(1, 10, "384.46")) == Reason::kOutsideCorridor);
  CHECK(ReasonFor("c", WheatSwap(1, 10, 110, "366", "378")) == Reason::kWithinLimit);
  CHECK(ReasonFor("d", WheatSwap(1, 10, 110, "366", "374")) == Reason::kOutsideCorridor);
  CHECK(ReasonFor("e", Wheat(1, 0, "365")) == Reason::kPastCashFlow);
  const AccountLimit before = State();
  CHECK_THAT(ErrorOf(Trade("t", Wheat(1, -1, "365"))),
             Contains("end: the delivery on 2024-03-14 is in the past"));
  CHECK(State() == before);
}

TEST_CASE_METHOD(PaperExchange, "a quote near a bound proposes one shift, or applies it") {
  const auto report = [&](std::string_view offer) {
    return Must(book.ReportQuotes({"WHEAT", ShiftKind::kPrice, 10, {}, Number(offer)}));
  };
  CHECK(report("351.24").empty());  // exactly a tenth of the width away
  const ShiftEvent proposed = report("351.23").at(0);
  CHECK(proposed.target == ShiftTarget{"WHEAT", ShiftKind::kPrice, Bound::kLower, 10});
  CHECK(report("350").at(0) == proposed);
  CHECK(Must(book.DismissShift(proposed.target)));
  CHECK(book.GetShifts().proposals.empty());
  Must(book.SetAutomaticShifts("WHEAT", true));
  CHECK(report("350").at(0).stage == ShiftStage::kApplied);
  CHECK(report("350").empty());
  CHECK(Must(book.GetCorridors()).at(0).terms[0].corridor == Between("338.325", "384.45"));
  CHECK_THAT(ErrorOf(book.ReportQuotes({"WHEAT", ShiftKind::kPrice, 10, Decimal(3840)})),
             Contains("bid: 3840 is outside"));
}

TEST_CASE_METHOD(PaperExchange,
                 "a failed delivery draws a penalty each day until it is made good") {
  Fund("100000");
  Fund("4", "WHEAT");
  Hold(account, Wheat(-10, 3, "365"));
  const auto penalty_on = [&](std::string_view date) {
    const Statement statement = Must(book.RunClearing({.as_of = Day(date)})).statements.at(0);
    const auto line = std::ranges::find(statement.lines, Payout::kPenalty, &StatementLine::kind);
    return line != statement.lines.end() ? line->amount : Decimal();
  };
  // At 100% a year, each unit that is lacking costs 1 a day.
  CHECK(penalty_on("2024-03-18") == Decimal(-6));
  Fund("4", "WHEAT");
  CHECK(penalty_on("2024-03-22") == Decimal(-12));  // 2 units, from Tuesday to the next Monday
  Fund("2", "WHEAT");
  CHECK(penalty_on("2024-03-25") == Decimal());
}

TEST_CASE_METHOD(PaperExchange, "a swap delivers each of its legs once") {
  Fund("100000");
  Hold(account, WheatSwap(10, 3, 5, "365", "366"));
  const auto closing = [&](std::string_view date) {
    const auto balances = Must(book.RunClearing({.as_of = Day(date)})).statements.at(0).balances;
    return std::pair(balances.at(0).closing, balances.at(1).closing);
  };
  CHECK(closing("2024-03-18") == std::pair(Decimal(96'350), Decimal(10)));
  CHECK(closing("2024-03-19") == std::pair(Decimal(96'350), Decimal(10)));
  CHECK(EqualsRebuild(book, account));
  CHECK(closing("2024-03-20") == std::pair(Decimal(100'010), Decimal()));
  CHECK(book.GetStatus().trades == 0);
}

}  // namespace
}  // namespace plimsoll
