#pragma once

#include <map>
#include <vector>

#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/server/common/limit_update.h"

namespace plimsoll {

// Finds what has changed in a book since it last looked. It takes the locks of those codes only,
// and reads figures that they have ready. Not thread-safe.
class Sampler {
 public:
  struct Changes {
    uint64_t market_version = 0;
    // Each under its row: a number that its account keeps. New ones count on from 0.
    std::vector<std::pair<size_t, LimitUpdate>> updates;
    std::vector<std::pair<AccountId, RecentRefusals::Refusal>> refusals;  // by code
  };

  Sampler(const Book& book, bool with_refusals) : book_(book), with_refusals_(with_refusals) {}

  Changes Sample(UtcTime now);

 private:
  struct Seen {
    size_t row = 0;
    LimitUpdate update;
    uint64_t sample_number = 0;  // the last in which it had a limit of its own
  };
  struct Code {
    CodeView view;
    uint64_t changes = 0;
    uint64_t refusals = 0;
    std::map<Node, Seen> accounts;
  };

  void Read(Code& code, UtcTime now, Changes& changes);

  const BookView book_;
  const bool with_refusals_;
  std::vector<Code> codes_;
  uint64_t market_version_ = 0;
  uint64_t samples_ = 0;
  size_t rows_ = 0;
};

}  // namespace plimsoll
