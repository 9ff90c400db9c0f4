#pragma once

#include <map>
#include <vector>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/server/common/limit_update.h"

namespace plimsoll {

// Finds the limits that have changed in a book since the last sample. It locks only the codes that
// have changed (all of them after a change of market), and reads figures that they have already
// worked out. Not thread-safe.
class Sampler {
 public:
  struct Changes {
    uint64_t market_version = 0;
    // Each update comes with its row, a number that always means the same account. Rows are given
    // out from 0, in the order in which accounts are first seen. An update's `calls` are all the
    // open ones and those that have newly ended, and its `flagged_fills` is a running total.
    std::vector<std::pair<size_t, LimitUpdate>> updates;
    // Each of these comes with its settlement code.
    std::vector<std::pair<AccountId, Refusal>> refusals;
    std::vector<std::pair<AccountId, FlaggedFill>> flagged_fills;
  };

  // The lists of refusals and of flagged fills are left empty unless `with_details`.
  Sampler(const Book& book, bool with_details) : book_(book), with_details_(with_details) {}

  Changes Sample(UtcTime now);

 private:
  // The last update that was given for one account.
  struct Seen {
    size_t row = 0;
    LimitUpdate update;
    // This is the last sample that found the account with a limit of its own.
    uint64_t sample_number = 0;
  };
  struct Code {
    CodeView view;
    // This was the code's count of changes when it was last read. It is empty if a reading is due.
    std::optional<uint64_t> changes;
    EventCounters counts;
    std::map<Node, Seen> accounts;
  };

  void Read(Code& code, UtcTime now, Changes& changes);
  // Gives an update for each account whose gauge or calls have changed.
  void ReadGauges(Code& code, const CodeSample& sample, UtcTime now, Changes& changes);

  const BookView book_;
  const bool with_details_;
  UtcTime last_sampled_;
  std::vector<Code> codes_;
  uint64_t market_version_ = 0;
  uint64_t samples_ = 0;
  size_t rows_ = 0;
};

}  // namespace plimsoll
