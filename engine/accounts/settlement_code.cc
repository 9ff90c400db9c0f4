#include "plimsoll/engine/accounts/settlement_code.h"

namespace plimsoll {

absl::Status SettlementCode::Keep(const AccountId& about, Fact fact) const {
  BookChange change;
  change.codes.push_back({tree_.id(kCodeNode)});
  change.codes.back().facts.emplace_back(about, std::move(fact));
  return setting_.journal->Keep(change);
}

absl::Status SettlementCode::Record(const AccountTerms& terms) {
  if (setting_.journal != nullptr) PLIMSOLL_TRY(Keep(terms.account, terms));
  Note(tree_.Define(terms), terms);
  return absl::OkStatus();
}

absl::Status SettlementCode::Apply(const AccountId& about, const Fact& fact) {
  PLIMSOLL_TRY(tree_.Apply(about, fact));
  const Node node = tree_.Find(about).value_or(kCodeNode);
  std::visit([&](const auto& kind) { Note(node, kind); }, fact);
  return absl::OkStatus();
}

std::string DescribeFault(const AccountId& code, const std::string& fault) {
  return fmt::format(
      "account {} is faulty, and is suspended and not settled until that is mended: {}",
      Quote(code.text()), fault);
}

}  // namespace plimsoll
