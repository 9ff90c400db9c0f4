#include "plimsoll/bench/read_floor.h"

#include <bit>

#include "plimsoll/bench/code_sums.h"
#include "plimsoll/bench/results.h"
#include "plimsoll/bench/stream_read.h"

namespace plimsoll {
namespace {

uint64_t PlainRead(const CheckedVectors& vectors) {
  const std::span<const Ticks> code = vectors.code->changes();
  uint64_t all = 0;
  for (size_t s = 0; s < code.size(); ++s) {
    all ^= static_cast<uint64_t>(code[s]) ^
           std::bit_cast<uint64_t>(vectors.order.changes.terms[0].changes[s]) ^
           std::bit_cast<uint64_t>(vectors.order.changes.terms[1].changes[s]);
  }
  return all;
}

}  // namespace

absl::StatusOr<std::vector<CheckedVectors>> FindVectors(const ReferenceLoad& load,
                                                        std::span<const Order> orders) {
  const Market::WorkspaceLease workspace = load.market->LeaseWorkspace();
  std::vector<CheckedVectors> all;
  for (const Order& order : orders) {
    // A standard order's vectors lie in the market, so they outlast the workspace.
    PLIMSOLL_ASSIGN(const Priced priced,
                    load.market->otc().pricer().PriceNew(order.deal, workspace->pricing));
    PLIMSOLL_ASSIGN(const Contribution contribution,
                    priced.instrument.At(priced.resolved.notional, priced.resolved.level));
    PLIMSOLL_CHECK(contribution.changes.count == 2);
    const SettlementCode& account = HeldCode(*load.book, order.account);
    all.push_back({&account.portfolio().exposure<OtcMarket>(), contribution});
  }
  return all;
}

absl::Status TimeReads(std::span<const CheckedVectors> all, std::vector<double>& microseconds) {
  uint64_t last_read = 0;
  for (const CheckedVectors& one : all) {
    const std::span<const Ticks> code = one.code->changes();
    const auto& terms = one.order.changes.terms;
    last_read =
        Timed(microseconds, [&] { return StreamRead(code, terms[0].changes, terms[1].changes); });
  }
  return last_read == PlainRead(all.back()) ? absl::OkStatus()
                                            : absl::InternalError("the read skips data");
}

}  // namespace plimsoll
