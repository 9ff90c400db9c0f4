#pragma once

#include <map>
#include <optional>
#include <set>
#include <variant>

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/engine/market_data/live_values.h"

namespace plimsoll {

// The recent changes of market with their results, kept to answer retries. Not thread-safe.
struct MarketLog {
  // An update or a clearing.
  struct Session {
    MarketChange change;
    std::optional<uint64_t> fingerprint;  // A hash of the files that came with it, if any did.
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

  // Gives the entry that `now` is a retry of, or null. It fails if another command used the id.
  absl::StatusOr<const Entry*> FindRetry(const RequestId& id, const Entry& now) const;

  void Add(const RequestId& id, Entry entry);
  // Drops the entries that were already here at the previous call, except the latest clearing.
  void Forget();

  std::optional<Date> LastClearingDate() const;
  // The latest value of each name that has been set since files were last sent. This recovers the
  // live values of stored formats 1 and 2, which did not keep them.
  std::map<std::string, ValueOnceSet> ValuesSetSinceFiles() const;

  std::map<RequestId, Entry> entries;
  RequestId last_clearing;
  std::set<RequestId> aged;
};

}  // namespace plimsoll
