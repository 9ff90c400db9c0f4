#include <cstdlib>
#include <new>

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/random_book.h"

namespace {

size_t& Allocations() {
  thread_local size_t count = 0;
  return count;
}

}  // namespace

void* operator new(size_t size) {
  ++Allocations();
  if (void* memory = std::malloc(size)) return memory;
  throw std::bad_alloc();
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { std::free(memory); }

namespace plimsoll {
namespace {

TEST_CASE("a check allocates nothing, for standard and odd dates alike") {
  Book book(SampleMarket());
  const AccountId account("an account whose name is too long for a small string");
  Deposit(book, account, "20000000");
  Dice dice(31);
  const size_t before_set_up = Allocations();
  std::vector<Order> orders(300);
  for (Order& order : orders) order = {account, OrderId("o"), RandomDeal(dice, false)};
  REQUIRE(Allocations() > before_set_up);

  const Figures figures = GENERATE(Figures::kDecision, Figures::kAll);
  size_t accepted = 0;
  const size_t before = Allocations();
  for (const Order& order : orders)
    accepted += Must(book.CheckOrder(order, figures)).accepted ? 1 : 0;
  const size_t made = Allocations() - before;
  CHECK(made == 0);
  CHECK(accepted > 0);
  CHECK(accepted < orders.size());
}

TEST_CASE("nor does a check on a book that mixes the three markets") {
  RandomBook random(SampleMarket(), std::vector<uint64_t>(200, 7));
  Dice dice(32);
  std::vector<Order> orders(300);
  for (Order& order : orders) order = random.Draw(dice, "o", false);
  const size_t before = Allocations();
  size_t weighed = 0;
  for (const Order& order : orders)
    weighed += Must(random.book.CheckOrder(order)).limit_after ? 1 : 0;
  const size_t made = Allocations() - before;
  CHECK(made == 0);
  CHECK(weighed > 200);
}

}  // namespace
}  // namespace plimsoll
