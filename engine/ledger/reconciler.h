#pragma once

#include <map>
#include <string>

#include "plimsoll/engine/ledger/ledger.h"

namespace plimsoll {

class Market;

// Adds up codes, or the reconciliations of whole shards, into one reconciliation.
class Reconciler {
 public:
  void Add(const Holdings& code, const Market& market);
  void Add(const Reconciliation& shard);

  Reconciliation Finish(Date as_of, uint64_t market_version) const;

 private:
  // All the trades on one set of terms, with the largest on each side as an example.
  struct Netted {
    Decimal net;
    Reconciliation::Unmatched bought;
    Reconciliation::Unmatched sold;
  };

  void Add(const Reconciliation::Asset& part);
  void Add(Reconciliation::Unmatched part);

  std::map<std::string, Reconciliation::Asset> assets_;
  std::map<std::string, Netted> by_terms_;
};

}  // namespace plimsoll
