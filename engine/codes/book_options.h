#pragma once

#include <cstddef>
#include <limits>

namespace plimsoll {

struct BookOptions {
  size_t max_accounts = 100'000;  // This counts codes, brokers and sections together.
  // The memory for the accounts' vectors, sums and facts. A new account, a load or a larger market
  // that would pass it is refused. A single order or trade never is.
  size_t max_vector_bytes = std::numeric_limits<size_t>::max();
  // The most open orders of one code, with its brokers and sections. One more is refused.
  size_t max_open_orders = std::numeric_limits<size_t>::max();
};

}  // namespace plimsoll
