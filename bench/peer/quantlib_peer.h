#pragma once

#include <functional>
#include <memory>
#include <span>

#include "plimsoll/engine/markets/common/deal.h"
#include "plimsoll/engine/markets/priced_deal.h"

// This folder puts QuantLib behind plain functions, which keeps its slow headers out of the rest.
namespace plimsoll {

// Values deals with QuantLib's own schedules, coupons, curves and engines, for the tests and the
// benchmark to compare with. It sets QuantLib's globals, so only one may exist at a time.
class QuantLibPeer {
 public:
  explicit QuantLibPeer(const Market& market);
  QuantLibPeer(const QuantLibPeer&) = delete;
  QuantLibPeer& operator=(const QuantLibPeer&) = delete;
  ~QuantLibPeer();

  // Builds the instrument once. The result gives its NPV in the base currency at a place in the
  // market's layout. The deal must have dates for tenors and a number for `par`.
  std::function<double(size_t scenario)> Prepare(const Deal& deal);

  // As Prepare, for an option: the result gives its NPV in the i-th of `scenarios`. The curves are
  // read beforehand, so that only QuantLib's analytic engine is left to time.
  std::function<double(size_t i)> PrepareOption(const Deal& deal,
                                                std::span<const size_t> scenarios);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace plimsoll
