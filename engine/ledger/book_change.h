#pragma once

#include <memory>
#include <optional>
#include <variant>
#include <vector>

#include "plimsoll/engine/ledger/facts.h"
#include "plimsoll/engine/ledger/market_log.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

// In order, each with the account that it is about. The first for a new code is its terms.
struct CodeFacts {
  AccountId code;
  std::vector<std::pair<AccountId, Fact>> facts;
};

struct MarketFact {
  RequestId id;
  std::optional<MarketLog::Entry> entry;  // none for an automatic shift
  std::variant<std::shared_ptr<const MarketDefinition>, MovedBound> market;
  // After a clearing, every code. Otherwise those that lost orders or whose condition changed.
  std::vector<std::shared_ptr<const RevaluedCode>> revalued;
};

struct CodeTransfer;

// A code stops trading, and waits to hear whether the other book has taken it.
struct Departure {
  AccountId code;
  std::string id;  // of the move
  std::string to;
};

// The other book's verdict, which is for good.
struct Arrival {
  std::string id;
  std::shared_ptr<const CodeTransfer> transfer;  // null if it is refused
  std::string refusal;
};

struct Release {
  AccountId code;
  bool returns = false;
};

using MoveFact = std::variant<Departure, Arrival, Release>;

// All that one command changed. It happens whole or not at all.
struct BookChange {
  std::vector<CodeFacts> codes;
  std::optional<MarketFact> market;
  std::vector<ShiftEvent> shifts;
  std::optional<std::pair<std::string, bool>> automatic_shifts;  // of that commodity
  bool forgets_market_ids = false;                               // as a ForgetFact does
  std::optional<MoveFact> move;
};

// Is told of each change before it is made, on the caller's thread and under the locks that order
// it. An error stops the change.
class Journal {
 public:
  Journal() = default;
  Journal(const Journal&) = delete;
  Journal& operator=(const Journal&) = delete;
  virtual ~Journal() = default;

  virtual absl::Status Keep(const BookChange& change) = 0;
};

}  // namespace plimsoll
