#pragma once

#include <vector>

#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

// The few figures of an account that are cheap enough for a monitor to read all the time.
struct Gauge {
  Node node = kCodeNode;
  AccountId account;
  Money limit;
  Money funds;  // A code's limit before any margin, or the allotment of a broker or a section.
  bool margin_call = false;
  Trading trading = Trading::kOpen;
};

// Works out the limits of a code and of its brokers and sections. The caller holds the code's lock,
// since the sums cache what is measured.
class CodeLimits {
 public:
  CodeLimits(SettlementCode& code, Workspace& workspace) : code_(code), workspace_(workspace) {}
  explicit CodeLimits(const AccountHandle& account)
      : CodeLimits(account.code(), account.workspace()) {}

  // True if the code's limit without orders is negative, or the code is faulty.
  bool InMarginCall();
  // How far an account's own limit without orders is below zero, if it is.
  Decimal Shortfall(Node node);
  // The limit of a broker or a section. It is empty if the account has no allotment.
  std::optional<Money> OwnLimit(Node node, View view) const {
    const AccountTree::Terms& terms = code_.tree().terms(node);
    if (!terms.allotment) return std::nullopt;
    return *terms.allotment + code_.portfolio().LimitBelow(terms.level, node, view);
  }

  AccountLimit Of(Node node);
  // The limit of every account, by node.
  std::vector<AccountLimit> All();
  std::vector<AccountLimit> OfOpenAccounts();
  // The limit of every account, as if the code had these balances and this fault. A clearing uses
  // it before it commits.
  std::vector<AccountLimit> AllWith(const Amounts& balances, const std::string& fault);
  // A gauge for the code, and for each account that has an allotment. Closed ones have none.
  std::vector<Gauge> Gauges();

 private:
  AccountLimit OfCode(const Amounts& balances, const std::string& fault);
  AccountLimit Below(Node node, const AccountLimit& code) const;

  SettlementCode& code_;
  Workspace& workspace_;
};

}  // namespace plimsoll
