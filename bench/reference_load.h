#pragma once

#include <memory>
#include <vector>

#include "plimsoll/bench/support/dice.h"
#include "plimsoll/bench/support/reference_market.h"
#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

struct LoadSize {
  size_t codes = 2'000;
  size_t trades = 100'000;
};

// An order's risk, as a share of its code's.
struct RiskShare {
  double least = 0.001;
  double most = 0.3;
};

// Codes that hold seasoned swaps and forwards of mixed dates, on the reference market.
struct ReferenceLoad {
  // `vary`, if given, changes the market's definition before it is built.
  static absl::StatusOr<ReferenceLoad> Build(const HistorySource& source, LoadSize size,
                                             void (*vary)(MarketDefinition&) = nullptr);

  // Draws standard swaps and forwards near the market, each on a random code. An order's risk is a
  // log-uniform share of its code's.
  absl::StatusOr<std::vector<Order>> DrawOrders(size_t count, Dice& random,
                                                RiskShare share = {}) const;

  std::shared_ptr<const Market> market;
  std::unique_ptr<Book> book;
  double market_seconds = 0;  // It took this long to read the history and build the vectors.
  double book_seconds = 0;    // It took this long to price and post every trade.
};

// Returns an interest rate swap on the reference market's index.
Deal SwapDeal(Side side, double notional, Date start, When end, Level rate);

}  // namespace plimsoll
