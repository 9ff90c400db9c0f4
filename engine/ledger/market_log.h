#pragma once

#include <map>
#include <optional>
#include <set>
#include <variant>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/market_data/live_values.h"

namespace plimsoll {

// The changes of market so far, for their retries. Not thread-safe.
struct MarketLog {
  struct Session {
    MarketChange change;
    std::optional<uint64_t> fingerprint;  // of the files that came with it
    bool clearing = false;
    MarketResult result;
  };
  struct Widened {
    Widening widening;
    WideningResult result;
  };
  struct Shifted {
    BoundShift shift;
    ShiftEvent result;
  };
  using Entry = std::variant<Session, Widened, Shifted>;

  // The entry that `now` is a retry of, or null. An error if its id was used for something else.
  absl::StatusOr<const Entry*> FindRetry(const RequestId& id, const Entry& now) const;

  void Add(const RequestId& id, Entry entry);
  // Drops those that were here at the last call, except the last clearing.
  void Forget();

  std::optional<Date> LastClearingDate() const;
  // The last value of each name that was set with the last files or after them.
  std::map<std::string, ValueOnceSet> ValuesSetSinceFiles() const;

  std::map<RequestId, Entry> entries;
  RequestId last_clearing;
  std::set<RequestId> aged;
};

}  // namespace plimsoll
