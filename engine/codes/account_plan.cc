#include "plimsoll/engine/codes/account_plan.h"

#include <absl/container/flat_hash_set.h>

#include "plimsoll/engine/accounts/account_terms.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

absl::Status CheckAllotment(const AccountTerms& terms) {
  if (!terms.allotment) return absl::OkStatus();
  if (terms.parent.empty()) {
    return BadInput("allotment: {} is a settlement code, whose limit comes from its collateral",
                    Quote(terms.account.text()));
  }
  if (*terms.allotment < Decimal()) return BadInput("allotment: must not be negative");
  return CheckNumber("allotment", *terms.allotment);
}

absl::Status CheckAffiliation(const AccountTerms& terms) {
  for (const auto& [field, name] : {std::pair{"member", terms.member}, {"group", terms.group}}) {
    if (name.value_or("").empty()) continue;
    PLIMSOLL_TRY(CheckId(field, name.value_or("")));
    if (!terms.parent.empty())
      return BadInput("{}: is set on the settlement code, and covers all below it", field);
  }
  return absl::OkStatus();
}

absl::Status CheckStays(Route route, const AccountTerms& terms) {
  const std::scoped_lock lock(route.slot->mutex);
  const AccountId parent = route.slot->code->tree().TermsOf(route.node).parent;
  if (parent == terms.parent) return absl::OkStatus();
  return absl::AlreadyExistsError(
      fmt::format("parent: {} is {}, and cannot be moved", Quote(terms.account.text()),
                  parent.empty() ? "a settlement code" : "under " + Quote(parent.text())));
}

class Planner {
 public:
  explicit Planner(BookParts& book) : book_(book) {}

  // Call Name or Give for every account before calling Place for any, since a parent's row may come
  // after its child's.
  absl::Status Name(const AccountId& id) {
    const auto [known, is_new] = named_.try_emplace(id);
    absl::Status& status = known->second;
    if (!is_new) return status;
    status = CheckId("account", id.text());
    if (book_.codes.Find(id).slot == nullptr) status.Update(CheckNotElsewhere(id));
    status.Update(CheckNoLookalike(id, book_.codes.FindLookalike(id)));
    status.Update(CheckNoLookalike(id, &by_likeness_.emplace(LikenessOf(id), id).first->second));
    return status;
  }

  absl::Status Give(const AccountTerms& terms) {
    const AccountTerms* first = terms_.emplace(terms.account, &terms).first->second;
    PLIMSOLL_TRY(Name(terms.account));
    if (*first != terms) return BadInput("account: an earlier row gives it other terms");
    PLIMSOLL_TRY(CheckAllotment(terms));
    PLIMSOLL_TRY(CheckAffiliation(terms));
    if (terms.member && terms.group && !terms.member->empty() &&
        groups_.emplace(*terms.member, *terms.group).first->second != *terms.group)
      return BadInput("group: an earlier row puts {} in another", Quote(*terms.member));
    const Route route = book_.codes.Find(terms.account);
    return route.slot != nullptr ? CheckStays(route, terms) : absl::OkStatus();
  }

  // As Name, for a row of collateral, trades or orders. Call it after the other two.
  void Mention(const AccountId& id) {
    if (named_.contains(id) || !Name(id).ok() || book_.codes.Find(id).slot != nullptr) return;
    if (book_.market.Get()->definition().controls.open_accounts == OpenAccounts::kImplicit) return;
    named_[id] = absl::NotFoundError(fmt::format(
        "account: {} is not open, and with open_accounts = \"explicit\" only a table of accounts "
        "opens one{}",
        Quote(id.text()), AdviceOn(id)));
  }

  absl::StatusOr<Placement> Place(const AccountId& id) const {
    constexpr size_t kLongestCycleShown = 20;
    std::vector<const AccountId*> chain = {&id};
    Route top = book_.codes.Find(id);
    while (top.slot == nullptr && chain.size() <= kLongestCycleShown) {
      const auto terms = terms_.find(*chain.back());
      if (terms == terms_.end() || terms->second->parent.empty()) break;
      const AccountId& parent = terms->second->parent;
      if (parent == id) return BadInput("parent: the accounts form a cycle: {}", Show(chain, id));
      top = book_.codes.Find(parent);
      if (top.slot == nullptr && !named_.contains(parent)) {
        PLIMSOLL_TRY(At("parent", CheckNotElsewhere(parent)));
        return absl::NotFoundError(fmt::format("parent: {} is not open", Quote(parent.text())));
      }
      if (top.slot == nullptr) PLIMSOLL_TRY(At("parent", named_.at(parent)));
      chain.push_back(&parent);
    }
    const size_t depth = chain.size() - 1 + IndexOf(top.level);
    if (depth >= kLevels.size()) {
      return BadInput(
          "parent: {} is a section, or below one; the levels are code, broker and section",
          Quote(chain[1]->text()));
    }
    return Placement{top.slot != nullptr ? top.slot->id : *chain.back(), kLevels[depth]};
  }

  absl::StatusOr<AccountPlan> Finish() const {
    AccountPlan plan;
    size_t new_accounts = 0;
    size_t new_codes = 0;
    for (const auto& [id, status] : named_) {
      if (!status.ok()) {
        plan.emplace(id, status);
        continue;
      }
      PLIMSOLL_ASSIGN(const Placement placement, Place(id));
      const bool is_new = book_.codes.Find(id).slot == nullptr;
      new_accounts += is_new ? 1 : 0;
      new_codes += is_new && placement.code == id ? 1 : 0;
      plan.emplace(id, placement);
    }
    PLIMSOLL_TRY(CheckRoomFor(book_, new_accounts, new_codes));
    return plan;
  }

 private:
  absl::Status CheckNotElsewhere(const AccountId& id) const {
    return FindElsewhere(book_, id).value_or(Elsewhere()).redirect;
  }

  // Searching the names is slow, so only the first few errors get a suggestion.
  std::string AdviceOn(const AccountId& id) {
    constexpr int kMostSuggestions = 20;
    if (++suggestions_ > kMostSuggestions) return "";
    std::vector<std::string> known = book_.codes.AccountNames();
    for (const auto& [name, status] : named_) {
      if (status.ok() && name != id) known.push_back(name.text());
    }
    std::ranges::sort(known);
    const std::vector<std::string> close = CloseNames(id.text(), known);
    return close.empty() ? "" : fmt::format("; did you mean {}?", Quote(close.front()));
  }

  static std::string Show(const std::vector<const AccountId*>& chain, const AccountId& last) {
    std::string text;
    for (const AccountId* id : chain) text += Quote(id->text()) + " under ";
    return text + Quote(last.text());
  }

  BookParts& book_;
  int suggestions_ = 0;
  absl::flat_hash_map<AccountId, absl::Status> named_;
  absl::flat_hash_map<std::string, AccountId> by_likeness_;
  absl::flat_hash_map<AccountId, const AccountTerms*> terms_;
  absl::flat_hash_map<std::string, std::string> groups_;  // This has the group of each member.
};

}  // namespace

absl::StatusOr<AccountPlan> PlanAccounts(BookParts& book, const BookRows& rows) {
  Planner planner(book);
  Faults faults;
  const auto check_terms = [&](const auto& step) {
    for (size_t i = 0; i < rows.account_terms.size(); ++i) {
      const auto& [origin, terms] = rows.account_terms[i];
      if (const absl::Status status = step(terms); !status.ok()) {
        faults.Add(At(LabelOfRow(origin, "account_terms", i), status));
      }
    }
  };
  check_terms([&](const AccountTerms& terms) { return planner.Give(terms); });
  // A bad name stays in the plan, to be listed among the faults of the other rows.
  for (const auto& row : rows.accounts) planner.Name(row.command).IgnoreError();
  for (const auto& row : rows.collateral) planner.Mention(row.command.account);
  for (const auto& row : rows.trades) planner.Mention(row.command.account);
  for (const auto& row : rows.orders) planner.Mention(row.command.account);
  check_terms([&](const AccountTerms& terms) { return planner.Place(terms.account).status(); });
  PLIMSOLL_TRY(faults.ToStatus());
  return planner.Finish();
}

absl::StatusOr<bool> DefineAccount(BookParts& book, const AccountTerms& terms) {
  Planner planner(book);
  PLIMSOLL_TRY(planner.Give(terms));
  PLIMSOLL_ASSIGN(const AccountPlan plan, planner.Finish());
  PLIMSOLL_ASSIGN(const Placement placement, plan.at(terms.account));

  CodeSlot* slot = book.codes.Find(placement.code).slot;
  if (slot == nullptr) {
    AccountTree tree(terms.account);
    PLIMSOLL_TRY(CheckGroupHasMember(tree.TermsAfter(terms)));
    tree.Define(terms);
    auto code =
        std::make_unique<SettlementCode>(std::move(tree), book.market.Get(), book.setting());
    PLIMSOLL_TRY(book.Keep({.codes = {{terms.account, {{terms.account, terms}}}}}));
    book.codes.AddCode(std::move(code));
    return true;
  }
  return slot->Change([&](SettlementCode& code, Workspace& workspace) {
    const Node first_new = code.tree().size();
    absl::StatusOr<bool> changed = SetAccountTerms(code, terms, workspace);
    book.codes.SetRoutes(*slot, first_new);
    return changed;
  });
}

absl::StatusOr<bool> OpenAccount(BookParts& book, const AccountId& id) {
  const Route route = book.codes.Find(id);
  if (route.slot == nullptr) return DefineAccount(book, {id});
  return route.Change(ReopenAccount);
}

absl::Status CheckRoomFor(BookParts& book, size_t new_accounts, size_t new_codes) {
  const size_t wanted = book.codes.account_count() + new_accounts;
  if (wanted <= book.options.max_accounts)
    return book.memory.Admit(new_codes, BytesOfEmpty(new_accounts, new_codes));
  return absl::OutOfRangeError(
      fmt::format("account: the book holds at most {} accounts, and this would make {}",
                  book.options.max_accounts, wanted));
}

}  // namespace plimsoll
