#pragma once

#include <vector>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/limit/portfolio.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {

// A code on the sample market with two brokers and three sections, which trades on all three
// markets. Each seed stands for one step.
struct RandomBook {
  explicit RandomBook(const std::shared_ptr<const Market>& market,
                      const std::vector<uint64_t>& steps = {}, bool price_advantage = true);

  void Step(uint64_t seed);
  // Only a `seasoned` deal may have started.
  Order Draw(Dice& dice, const std::string& id, bool seasoned) const;

  Portfolio Sums() const;
  AccountLimit State() const;

  Book book;
  AccountId account{"A"};
  std::vector<AccountId> accounts;
  std::vector<Order> orders;
  std::vector<Decision> decisions;

 private:
  void ChangeOrder(int kind, const std::string& id, Dice& dice);
  void MoveBound(const std::string& id, Dice& dice);

  uint64_t steps_taken_ = 0;
};

// One of many sizes, on either sample market.
std::unique_ptr<RandomBook> SeededBook(uint64_t seed);

}  // namespace plimsoll
