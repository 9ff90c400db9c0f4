// A day on the listed and commodity markets, over gRPC. paper_exchange.h has the market.

#include <future>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/app/server.h"
#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {
namespace {

struct ExchangeDay {
  ExchangeDay() {
    Must(client.OpenAccount(code));
    Must(client.DefineAccount({AccountId("B"), code}));
    Must(client.DefineAccount({section, AccountId("B"), Decimal(2'000)}));
    Must(client.MoveCollateral({code, RequestId("cash"), "RUB", Decimal(10'000)}));
    Must(client.BookTrade({section, TradeId("future"), Contracts("JUN", -2, "1000")}));
    Must(client.BookTrade({section, TradeId("option"), Contracts("C950", 3, "50")}));
    Must(client.BookTrade({section, TradeId("expiring"), Contracts("MAR", 5, "200")}));
    Must(client.BookTrade({code, TradeId("near"), Wheat(10, 3, "365.3")}));
    Must(client.BookTrade({code, TradeId("far"), Wheat(-20, 110, "376")}));
  }

  LimitParts Parts() const { return Must(client.GetLimit(code)).parts; }
  Reason ReasonFor(const AccountId& account, const Deal& deal) const {
    return Must(client.CheckOrder({account, {}, deal})).reason;
  }

  void WidenTwice() const {
    // The call and the futures give 50, -50, 0, 50 and 100 at 900 to 1100. MAR needs 5 x 40.
    CHECK(Parts().listed_margin == Amount("250"));
    CHECK(ReasonFor(section, Contracts("JUN", 1, "1070")) == Reason::kOutsidePriceLimits);
    const WideningResult once = Must(client.WidenLimit({RequestId("w1"), "JUN", Bound::kUpper}));
    CHECK(std::pair(once.upper_limit, once.settlement_price) ==
          std::pair(Decimal(1'075), Decimal(1'000)));
    CHECK(ReasonFor(section, Contracts("JUN", 1, "1070")) == Reason::kWithinLimit);
    // The grid is 900 to 1125, and at 956.25 the group loses 43.75.
    CHECK(Parts().listed_margin == Amount("243.75"));

    const Widening again{RequestId("w2"), "JUN", Bound::kUpper, Decimal(1'090)};
    CHECK(Must(client.WidenLimit(again)).settlement_price == Decimal(1'040));
    CHECK(Must(client.WidenLimit(again)).repeated);
    // It is now 900 to 1140, around 1040. At 960: -2 x -80 + 3 x (10 - 90).
    CHECK(Parts().listed_margin == Amount("280"));
    CHECK(Parts().listed_cash == Amount("-80"));
    CHECK(Must(client.GetLimit(section)).parts.limit == Amount("1640"));
    CHECK(
        Must(client.GetBaseMargins()).instruments.at(0) ==
        BaseMargin{
            "JUN", Amount("140"), Amount("100"), {}, Decimal(1'040), Decimal(950), Decimal(1'090)});
  }

  void ShiftPrices() const {
    // Short 10 in all: 10 x 36.5. By date: 10 x 0.12 and 20 x 4.4.
    CHECK(Parts().commodity_margin == Amount("454.2"));
    CHECK(ReasonFor(code, Wheat(1, 10, "390")) == Reason::kOutsideCorridor);
    const ShiftEvent proposed =
        Must(client.ReportQuotes({"WHEAT", ShiftKind::kPrice, 110, Decimal(394)})).at(0);
    CHECK(Must(client.GetShifts()).proposals == std::vector{proposed});
    Must(client.ShiftBounds({RequestId("s1"), proposed.target}));
    // Corridors rise by a quarter of 36.9, and market bounds by a quarter of the 40.9 at 110 days.
    const Corridors wheat = Must(client.GetCorridors("WHEAT")).at(0);
    CHECK(wheat.terms.at(0).corridor == Band{Number("347.55"), Number("393.675")});
    CHECK(wheat.market[0] == Band{Number("328.5"), Number("411.725")});
    CHECK(ReasonFor(code, Wheat(1, 10, "390")) == Reason::kWithinLimit);
    CHECK(Parts().commodity_margin == Amount("556.45"));
  }

  void ShiftSwaps() const {
    CHECK(ReasonFor(code, WheatSwap(1, 10, 110, "366", "378.5")) == Reason::kOutsideCorridor);
    Must(client.SetAutomaticShifts("WHEAT", true));
    CHECK(Must(client.ReportQuotes({"WHEAT", ShiftKind::kSwap, 110, Number("11.9")})).at(0).stage ==
          ShiftStage::kApplied);
    // The upper interest bounds rise by a quarter of 4%, and the corridor by half of that.
    CHECK(Must(client.GetCorridors()).at(0).swaps.at(0).corridor ==
          Band{Decimal(8), Number("12.5")});
    CHECK(Must(client.GetCorridors("", {60})) == Must(book.GetCorridors("", {60})));
    CHECK(ReasonFor(code, WheatSwap(1, 10, 110, "366", "378.5")) == Reason::kWithinLimit);
    CHECK(Parts().commodity_margin == Amount("578.45"));
    CHECK(Parts().limit == Amount("9061.55"));
  }

  void Clear() const {
    Must(client.PlaceOrder({section, OrderId("gone"), Contracts("MAR", 1)}));
    const ClearingResult result = Must(client.RunClearing(
        {.as_of = monday, .values = {{"listed.JUN", Decimal(990)}, {"listed.MAR", Decimal(204)}}}));
    const auto listed = [&](const char* instrument, Payout kind, int amount) {
      return StatementLine{{}, monday, kind, "RUB", Decimal(amount), section, instrument};
    };
    const Statement& statement = result.statements.at(0);
    CHECK(statement.lines ==
          std::vector<StatementLine>{
              {TradeId("near"), monday, Payout::kDelivery, "WHEAT", Decimal(10)},
              {TradeId("near"), monday, Payout::kDelivery, "RUB", Decimal(-3'653)},
              listed("C950", Payout::kVariationMargin, -150),
              listed("C950", Payout::kExercise, 120),
              listed("JUN", Payout::kVariationMargin, 20),
              listed("MAR", Payout::kVariationMargin, 40)});
    CHECK(statement.balances ==
          std::vector<Statement::Balance>{{"RUB", Decimal(10'000), Decimal(6'377)},
                                          {"WHEAT", {}, Decimal(10)}});
    CHECK(result.statements.at(2).cancelled_orders == std::vector{OrderId("gone")});
    CHECK(Must(client.ListPositions(code)).listed ==
          std::vector<Positions::Listed>{{section, "JUN", Decimal(1), Decimal(990)}});
    // The bounds are the opening ones again. The goods are worth 3650, and the sale 20 x 0.3.
    CHECK(statement.limit.parts.listed_margin == Amount("100"));
    CHECK(statement.limit.parts.commodity_value == Amount("3656"));
    CHECK(statement.limit.parts.commodity_margin == Amount("450.6"));
    CHECK(Parts().limit == Amount("9482.4"));
  }

  Book book{PaperMarket(PaperListing().Toml())};
  std::unique_ptr<Server> server = Must(Server::Start(book, {.listen = "127.0.0.1:0"}));
  Client client =
      Must(Client::Connect(server->address(), {.bulk_timeout = std::chrono::seconds(60)}));
  AccountId code{"A"};
  AccountId section{"S"};
  Date monday = Day("2024-03-18");
};

TEST_CASE_METHOD(ExchangeDay,
                 "a day of widenings and shifts ends in exercise, expiry and delivery") {
  auto watched = std::async(std::launch::async, [&] {
    std::vector<ShiftStage> stages;
    Must(client.WatchShifts(0, [&](const ShiftEvent& event) {
      stages.push_back(event.stage);
      return event.sequence < 3;
    }));
    return stages;
  });
  WidenTwice();
  ShiftPrices();
  ShiftSwaps();
  CHECK(watched.get() ==
        std::vector{ShiftStage::kProposed, ShiftStage::kApplied, ShiftStage::kApplied});
  CHECK(EqualsRebuild(book, code));
  Clear();
  CHECK(EqualsRebuild(book, code));
}

TEST_CASE_METHOD(ExchangeDay, "a bad widening or shift names its field and changes nothing") {
  const std::vector<AccountLimit> before = Must(client.ListLimits());
  CHECK(before == book.ListLimits());
  CHECK_THAT(ErrorOf(client.WidenLimit({RequestId("w"), "JUN", Bound::kLower, Decimal(960)})),
             Contains("limit: 960 is not below"));
  CHECK_THAT(ErrorOf(client.WidenLimit({RequestId("w"), "C950"})), Contains("future: "));
  CHECK_THAT(
      ErrorOf(client.ShiftBounds({RequestId("s"), {"WHEAT", ShiftKind::kSwap, Bound::kUpper, 10}})),
      Contains("days: "));
  CHECK_THAT(ErrorOf(client.ShiftBounds({RequestId("s"), {"WHEAT"}, Decimal(-1)})),
             Contains("size: "));
  CHECK_THAT(ErrorOf(client.SetAutomaticShifts("OATS", true)), Contains("commodity: "));
  CHECK_THAT(ErrorOf(client.WatchShifts(7, [](const ShiftEvent&) { return false; })),
             Contains("after: "));
  CHECK_FALSE(Must(client.DismissShift({"WHEAT"})));
  CHECK(Must(client.ListLimits()) == before);
}

}  // namespace
}  // namespace plimsoll
