#include "plimsoll/tests/support/mirrored_book.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

// A, S1, S2 and Z each have the order "j" in JUN from the session "one", and "s" in SEP from "two".
// A also has "w" in wheat from "one".
struct BusyGateway : MirroredExchange {
  BusyGateway() {
    Fund("100000");
    const auto place = [&](const AccountId& in, const char* id, const Deal& deal,
                           const char* session) {
      REQUIRE(Must(book.PlaceOrder({in, OrderId(id), deal, {}, session})).accepted);
    };
    for (const AccountId& in : {other_side, second, first, account}) {
      place(in, "s", Contracts("SEP", -1), "two");
      place(in, "j", Contracts("JUN", 2), "one");
    }
    place(account, "w", Wheat(1, 10, "366"), "one");
  }

  // Each page ends with a bar.
  std::string Pages(OpenOrdersQuery query = {}) const {
    std::string text;
    do {
      const OpenOrdersPage page = Must(book.ListOrders(query));
      for (const OrderStatus& order : page.orders)
        text += order.account.text() + order.id.text() + " ";
      text += "|";
      query.page_token = page.next_page_token;
    } while (!query.page_token.empty());
    return text;
  }
};

TEST_CASE("a mass cancellation takes the orders that match all its fields") {
  const auto [of, instrument, session, count, left] =
      GENERATE(table<std::string, std::string, std::string, size_t, std::string>(
          {{"A", "", "", 7, "Zj Zs |"},
           {"B", "JUN", "", 2, "Aj As Aw S1s S2s Zj Zs |"},
           {"", "SEP", "", 4, "Aj Aw S1j S2j Zj |"},
           {"", "wheat", "", 1, "Aj As S1j S1s S2j S2s Zj Zs |"},
           {"", "", "one", 5, "As S1s S2s Zs |"}}));
  BusyGateway gateway;
  MassCancellation cancellation{AccountId(of), RequestId("m"), instrument, session};
  CHECK(Must(gateway.book.CancelOrders(cancellation)).cancelled_orders == count);
  CHECK(gateway.Pages() == left);
  gateway.copies.Check();
  for (Book* book : {&gateway.book, &gateway.copies.follower()}) {
    const MassCancelResult again = Must(book->CancelOrders(cancellation));
    CHECK(again.repeated);
    CHECK(again.cancelled_orders == count);
  }
  cancellation.session = "three";
  CHECK_THAT(ErrorOf(gateway.book.CancelOrders(cancellation)), Contains("session: differs"));
}

TEST_CASE("a mass cancellation leaves the sums of cancelling one by one") {
  const std::string session = GENERATE("", "most", "few");
  Book at_once(SampleMarket());
  Book in_turn(SampleMarket());
  const AccountId account("A");
  for (Book* book : {&at_once, &in_turn}) {
    Dice dice(7);
    Deposit(*book, account, "100000000000");
    for (int i = 0; i < 40; ++i) {
      const OrderId id(std::to_string(i));
      const Deal deal = i % 5 == 0 ? RandomListedDeal(dice) : RandomDeal(dice, false);
      Must(book->PlaceOrder({account, id, deal, {}, i % 3 == 0 ? "few" : "most"}));
      if (i % 7 == 0) Must(book->FillOrder({account, TradeId(id.text()), id, Decimal(1)}));
    }
  }
  BookCopies copies(at_once);
  CHECK(Must(at_once.CancelOrders({account, RequestId("m"), "", session})).cancelled_orders > 10);
  for (const OrderStatus& order : Must(in_turn.ListOrders({.session = session})).orders)
    Must(in_turn.CancelOrder({account, RequestId(order.id.text()), order.id}));
  const Order next{account, OrderId("next"), Dollars("1000000", "64")};
  CHECK(Must(at_once.PlaceOrder(next)) == Must(in_turn.PlaceOrder(next)));
  CHECK(at_once.ListLimits() == in_turn.ListLimits());
  copies.Check();
}

TEST_CASE_METHOD(BusyGateway, "open orders are listed in pages, and go with a lost session") {
  CHECK(Pages({.page_size = 3}) == "Aj As Aw |S1j S1s S2j |S2s Zj Zs |");
  CHECK(Pages({.page_size = 7}) == "Aj As Aw S1j S1s S2j S2s |Zj Zs |");
  CHECK(Pages({broker, "JUN", "one", 1}) == "S1j |S2j |");
  const std::string token = Must(book.ListOrders({.page_size = 2})).next_page_token;
  Must(CancelLostSession(book, "two"));
  CHECK(Pages({.page_token = token}) == "Aw S1j S2j Zj |");
  copies.Check();

  CHECK_THAT(ErrorOf(book.ListOrders({.page_size = 0})), Contains("page_size: "));
  CHECK_THAT(ErrorOf(book.ListOrders({.page_token = "2"})), Contains("page_token: "));
  CHECK_THAT(ErrorOf(book.CancelOrders({{}, NewId(), "JUL"})), Contains("instrument: "));
  CHECK_THAT(ErrorOf(book.CancelOrders({{}, NewId()})), Contains("an instrument or a session"));
}

TEST_CASE_METHOD(MirroredExchange, "an order lasts until a clearing passes its last day") {
  Fund("100000");
  const Deal deal = GENERATE(Dollars("2"), Contracts("JUN", 2), Wheat(2, 10, "366"));
  Must(book.PlaceOrder({account, OrderId("day"), deal, Tenor::Days(0)}));
  Must(book.PlaceOrder({account, OrderId("monday"), deal, Day("2024-03-18")}));
  Must(Place("always", deal));
  Must(Amend("a", "day", Decimal(3)));
  CHECK(Must(book.GetOrder({account, OrderId("day")})).good_until == Day("2024-03-15"));
  for (const auto& [day, open] :
       {std::pair{"2024-03-15", 3U}, {"2024-03-18", 2U}, {"2024-03-19", 1U}}) {
    Clear(day);
    CHECK(book.GetStatus().open_orders == open);
    copies.Check();
  }
  CHECK(Must(book.GetStatement(account)).cancelled_orders == std::vector{OrderId("monday")});
  CHECK(Must(book.PlaceOrder({account, OrderId("day"), deal, Tenor::Days(0)})).repeated);
  CHECK_THAT(ErrorOf(Place("day", deal)), Contains("good_until: differs"));
  CHECK_THAT(ErrorOf(book.PlaceOrder({account, OrderId("past"), deal, Day("2024-03-18")})),
             Contains("good_until: 2024-03-18 is before"));

  CHECK(Must(Fill("late", "day", "3")).flag == FillFlag::kOrderCancelled);
  Clear("2024-03-20");
  CHECK(book.Reconcile().unmatched.at(0).net == Decimal(3));
  copies.Check();
}

TEST_CASE_METHOD(MirroredExchange, "a fill that no order covers is booked, and is flagged") {
  Fund("100");
  Must(Place("open", Dollars("5")));
  Must(Place("gone", Dollars("5")));
  Must(Place("refused", Dollars("50")));
  Must(Cancel("c", "gone"));
  const auto status = [&](const char* id) {
    const OrderStatus order = Must(book.GetOrder({account, OrderId(id)}));
    return fmt::format("{} {} {} {}", NameOf(order.stage), NameOf(order.reason),
                       order.filled.ToString(), order.open_notional.ToString());
  };
  CHECK_FALSE(Must(Fill("1", "open", "2")).flag.has_value());
  CHECK(status("open") == "open within_limit 2 3");
  CHECK(Must(Fill("2", "open", "4")).flag == FillFlag::kOverfilled);
  CHECK(Must(Fill("3", "gone", "1")).flag == FillFlag::kOrderCancelled);
  CHECK(Must(Fill("4", "refused", "3")).flag == FillFlag::kOrderRefused);
  CHECK(Must(Fill("4", "refused", "3")).flag == FillFlag::kOrderRefused);
  CHECK(Limit() == Amount("40"));  // The ten dollars need 6 each.
  CHECK(status("open") == "filled within_limit 6 0");
  CHECK(status("gone") == "cancelled within_limit 1 0");
  CHECK(status("refused") == "refused insufficient_limit 3 0");
  CHECK(absl::IsNotFound(book.GetOrder({account, OrderId("x")}).status()));
  CHECK(Must(Must(BookView(book).RequireCode(account)).Sample({}, true)).flagged_fills.size() == 3);
  copies.Check();
}

}  // namespace
}  // namespace plimsoll
