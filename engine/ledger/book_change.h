#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "plimsoll/engine/ledger/cancellation_log.h"
#include "plimsoll/engine/ledger/market_log.h"
#include "plimsoll/engine/ledger/move_log.h"
#include "plimsoll/engine/markets/changed_values.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// The facts of one code in order, each with the account that it is about. A new code's first fact
// is its terms.
struct CodeFacts {
  AccountId code;
  std::vector<std::pair<AccountId, Fact>> facts;
};

// The next market: a whole new definition, one bound that moved, or some values that changed.
using MarketRecord =
    std::variant<std::shared_ptr<const MarketDefinition>, MovedBound, ChangedValues>;

inline MarketRecord DefinitionOf(const std::shared_ptr<const Market>& market) {
  return std::shared_ptr<const MarketDefinition>(market, &market->definition());
}

struct MarketFact {
  RequestId id;
  // An automatic shift and a feed's ticks have no id to retry under, and so no entry.
  std::optional<MarketLog::Entry> entry;
  MarketRecord market;
  // A clearing lists every code. Any other change lists only the codes that lost orders or whose
  // condition changed.
  std::vector<std::shared_ptr<const RevaluedCode>> revalued;
};

// The three steps of moving a code. First the code stops trading in the book that it leaves.
struct Departure {
  AccountId code;
  std::string id;  // The id of the move.
  std::string to;
};

// Then the other book takes the code or refuses it. That answer is final.
struct Arrival {
  std::string id;
  std::shared_ptr<const CodeTransfer> transfer;  // This is null if the code is refused.
  std::string refusal;
};

// Last, the first book forgets the code, or takes it back if it was refused.
struct Release {
  AccountId code;
  bool returns = false;
};

using MoveFact = std::variant<Departure, Arrival, Release>;

// All that one command changed. It is journalled and applied whole, or not at all.
struct BookChange {
  // True for an update, a clearing or a feed's ticks.
  bool SetsPrices() const { return market && !std::holds_alternative<MovedBound>(market->market); }

  std::vector<CodeFacts> codes;
  std::optional<MarketFact> market;
  // `shifts` and `automatic_shifts` are the two parts of a ShiftLogChange.
  std::vector<ShiftEvent> shifts;
  std::optional<std::pair<std::string, bool>> automatic_shifts;
  // If this is set, the MarketLog and the CancellationLog forget their old ids, as a code does on a
  // ForgetFact.
  bool forgets_market_ids = false;
  std::optional<MoveFact> move;
  std::optional<BookCancellation> cancellation;
};

// A book tells its journal of each change before making it. The call comes on the caller's thread,
// while nothing else can change what it changes. An error stops the change.
class Journal {
 public:
  Journal() = default;
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  virtual ~Journal() = default;

  virtual absl::Status Keep(const BookChange& change) = 0;
};

}  // namespace plimsoll
