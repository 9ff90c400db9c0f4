#pragma once

#include "plimsoll/engine/accounts/settlement_code.h"

namespace plimsoll {

// One command's access to the account that it names: a code, a broker or a section. The caller
// holds the code's lock. A command that gives an error must have changed nothing.
class AccountHandle {
 public:
  AccountHandle(SettlementCode& code, Node node, Workspace& workspace)
      : code_(code), node_(node), workspace_(workspace) {}

  // The handle of another account of the same code.
  AccountHandle At(Node node) const { return {code_, node, workspace_}; }

  SettlementCode& code() const { return code_; }
  Node node() const { return node_; }
  Workspace& workspace() const { return workspace_; }
  const Market& market() const { return code_.market(); }
  const AccountTree& tree() const { return code_.tree(); }
  const Ledger& ledger() const { return tree().ledger(node_); }
  Portfolio& portfolio() const { return code_.portfolio(); }

  template <typename Kind>
  absl::Status Record(const Kind& fact) const {
    return code_.Record(node_, fact);
  }
  // The limit of the code, with its open orders.
  Money CodeLimit() const { return portfolio().Limit(workspace_); }

  absl::Status CheckOpen() const;
  // An error unless the account is the code itself. `what` names the thing that needs the code.
  absl::Status CheckIsCode(std::string_view what) const;

  // A priced deal is valid only until the next one is priced, since they share the workspace.
  absl::StatusOr<PricedDeal> PriceNew(CompleteDeal complete, HeldAs held_as,
                                      ResolvedTerms& resolved) const;
  absl::StatusOr<PricedDeal> Price(const Deal& deal, const ResolvedTerms& resolved,
                                   HeldAs held_as) const {
    return PricedDeal::Of(market(), tree().terms(node_).subaccount, deal, resolved, held_as,
                          workspace_);
  }
  // The deal's item, provided that the sums have room for it. `field` is what errors call the size.
  // `freed` is the gross of whatever comes off the same market's sums at the same time.
  absl::StatusOr<Item> ItemWithRoom(const PricedDeal& priced, Decimal size, Decimal level,
                                    std::string_view field, Ticks freed = 0) const;

  // Starts to fetch these ids' entries in the ledger's hash tables into the cache. It must be
  // inlined, since GCC drops a call to a function that only prefetches.
  template <typename... Ids>
  [[gnu::flatten, gnu::always_inline]] void PrefetchIds(const Ids&... ids) const {
    (ledger().Prefetch(ids), ...);
  }

 private:
  SettlementCode& code_;
  Node node_;
  Workspace& workspace_;
};

}  // namespace plimsoll
