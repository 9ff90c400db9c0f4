#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>
#include <optional>

#include "plimsoll/engine/codes/book_options.h"
#include "plimsoll/engine/codes/code_table.h"
#include "plimsoll/engine/codes/memory_guard.h"
#include "plimsoll/engine/core/fair_mutex.h"
#include "plimsoll/engine/markets/commodity/shift_log.h"

// All the settlement codes of a book, and what they share.
//
// The CodeTable has each code behind a lock of its own. BookParts puts it beside the running market
// and the book's logs. Loads, changes of market and the stored state all work on BookParts, each in
// a class of its own, and nothing above engine/book can reach it.
namespace plimsoll {

// An account that another shard's book has.
struct Elsewhere {
  AccountId code;
  absl::Status redirect;  // The error that tells a caller where to go.
  std::string member;     // This is the code's member, and may be empty.
};

using Locator = std::function<std::optional<Elsewhere>(const AccountId&)>;

using PriceClock = std::chrono::system_clock;

struct BookParts {
  BookParts(std::shared_ptr<const Market> first, BookOptions limits)
      : options(limits), market(std::move(first)) {}

  // The structure lock is held by whoever adds or removes accounts, changes more than one code, or
  // changes the market. It is taken before any code's lock. An order never waits for it.
  [[nodiscard]] std::unique_lock<FairMutex> LockStructure() { return std::unique_lock(structure); }

  // Journals a change that is not the fact of a single code.
  absl::Status Keep(const BookChange& change) const {
    return journal != nullptr ? journal->Keep(change) : absl::OkStatus();
  }
  CodeSetting setting() { return {journal, options.max_open_orders, archive.get(), &calls}; }

  const BookOptions options;
  CallBoard calls;
  CodeTable codes;
  Published<Market> market;
  // The latest clearing's statements are kept here, sorted by account.
  Published<std::vector<Statement>> statements;
  Published<MoveLog> moves;
  SharedShiftLog shifts;
  // This is when the prices in force came, or the clock's epoch if that is unknown.
  std::atomic<PriceClock::time_point> priced_at = PriceClock::now();
  Locator locator;  // A cluster's server sets this before the book is used.

  // This mutex is held while the log changes, and while that is journalled.
  std::mutex cancellations_mutex;
  CancellationLog cancellations;
  // This many of the table's slots have had their first review of calls. The mutex guards it.
  std::mutex review_mutex;
  size_t codes_reviewed = 0;

  FairMutex structure;
  // The structure lock guards these.
  MarketLog market_log;
  MemoryGuard memory{codes, market, options.max_vector_bytes};
  // These two are set only while no command is running, and either may be null.
  Journal* journal = nullptr;
  std::shared_ptr<Archive> archive;
};

}  // namespace plimsoll
