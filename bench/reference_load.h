#pragma once

#include <memory>
#include <vector>

#include "plimsoll/bench/random.h"
#include "plimsoll/bench/reference_market.h"
#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

struct LoadSize {
  size_t codes = 2'000;
  size_t trades = 100'000;
};

// Codes that hold seasoned swaps and forwards of mixed dates, on the reference market.
struct ReferenceLoad {
  static absl::StatusOr<ReferenceLoad> Build(const HistorySource& source, LoadSize size);

  // Standard swaps and forwards near the market, each on a code drawn at random, with a risk of
  // 0.1% to 30% of that code's (log-uniform).
  absl::StatusOr<std::vector<Order>> DrawOrders(size_t count, Random& random) const;

  std::shared_ptr<const Market> market;
  std::unique_ptr<Book> book;
  double market_seconds = 0;  // to read the history and build the vectors
  double book_seconds = 0;    // to price and post every trade
};

// A swap on the reference market's index.
Deal SwapDeal(Side side, double notional, Date start, When end, Level rate);

}  // namespace plimsoll
