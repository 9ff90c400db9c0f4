#include "plimsoll/engine/clearing/code_transition.h"

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/tests/support/paper_exchange.h"

namespace plimsoll {
namespace {

// A heavy code's orders wait for the outcome of a change, so a tick must not count it in vain.
TEST_CASE_METHOD(PaperExchange, "a tick counts a code's orders as work only if it moves them") {
  constexpr size_t kOrders = 300;
  Fund("1000000");
  for (size_t i = 0; i < kOrders; ++i)
    REQUIRE(PlaceIn(first, std::to_string(i), Contracts("MAR", 1)).accepted);
  const BookView view(book);
  const auto weight_in_tick_of = [&](const std::string& name, int price) {
    CodeSlot slot(account, Must(Must(view.RequireCode(account)).Read([](const auto& code) {
                    return absl::StatusOr<std::unique_ptr<SettlementCode>>(
                        std::make_unique<SettlementCode>(code));
                  })));
    TransitionTerms terms{.running = view.market()};
    REQUIRE(Must(book.SetPrices({{name, Decimal(price)}})).refused.empty());
    terms.next = view.market();
    terms.price_moves.emplace(*terms.running, *terms.next);
    return CodeTransition(slot, terms).Weight();
  };
  CHECK(weight_in_tick_of("listed.JUN", 1'001) == 0);
  CHECK(weight_in_tick_of("commodity.WHEAT", 366) == 0);
  CHECK(weight_in_tick_of("listed.MAR", 201) >= kOrders);
}

}  // namespace
}  // namespace plimsoll
