#include "plimsoll/server/access/caller_view.h"

#include <algorithm>
#include <set>

#include "plimsoll/engine/inquiry/stress.h"

namespace plimsoll {

bool CallerView::Shows(const AccountId& account) const {
  const std::optional<CodeView> code = BookView(book_).FindCodeOf(account);
  return code && Shows(*code);
}

// Asking for a code's member takes its lock, so only a token that names a member does so.
bool CallerView::Shows(const CodeView& code) const {
  return caller_.Sees(code.id(), caller_.token().member.empty() ? "" : code.Member().value_or(""));
}

absl::Status CallerView::NotShown(const AccountId& account) const {
  const std::optional<Elsewhere> elsewhere = BookView(book_).FindElsewhere(account);
  // The code may have arrived here since it was first looked for.
  return elsewhere && (caller_.Sees(elsewhere->code, elsewhere->member) || Shows(account))
             ? elsewhere->redirect
             : NoSuchAccount(account);
}

absl::Status CallerView::CheckNoneIsMoving() const {
  const std::shared_ptr<const MoveLog> moves = BookView(book_).moves();
  const bool moving = std::ranges::any_of(moves->leaving, [&](const auto& one) {
    return caller_.Sees(one.first, one.second->tree().affiliation().member);
  });
  return moving ? absl::UnavailableError("a code is moving between shards; ask again")
                : absl::OkStatus();
}

absl::StatusOr<AccountLimit> CallerView::GetLimit(const AccountId& account) const {
  return Shows(account) ? book_.GetLimit(account) : NotShown(account);
}

std::vector<CodeView> CallerView::MembersCodes() const {
  const Token& token = caller_.token();
  std::vector<CodeView> codes;
  if (!token.member.empty()) {
    std::ranges::copy_if(BookView(book_).Codes(), std::back_inserter(codes),
                         [&](const CodeView& code) { return Shows(code); });
  }
  for (const AccountId& code : std::set(token.codes.begin(), token.codes.end())) {
    const std::optional<CodeView> found = BookView(book_).FindCodeOf(code);
    if (found && found->id() == code) codes.push_back(*found);
  }
  return codes;
}

absl::Status CallerView::CheckCode(const AccountId& account) const {
  return Shows(account) ? BookView(book_).RequireCode(account).status() : NotShown(account);
}

absl::Status CallerView::CheckCodeEvenIfClosed(const AccountId& account) const {
  return Shows(account) ? BookView(book_).CheckIsCodeEvenIfClosed(account) : NotShown(account);
}

absl::StatusOr<std::vector<AccountLimit>> CallerView::ListLimits() const {
  std::vector<AccountLimit> limits;
  if (caller_.token().role != Role::kMember) {
    limits = book_.ListLimits();
  } else {
    for (const CodeView& code : MembersCodes())
      std::ranges::move(code.Limits(), std::back_inserter(limits));
    std::ranges::sort(limits, {}, &AccountLimit::account);
  }
  PLIMSOLL_TRY(CheckNoneIsMoving());
  return limits;
}

absl::StatusOr<Positions> CallerView::ListPositions(const AccountId& account) const {
  return Shows(account) ? book_.ListPositions(account) : NotShown(account);
}

absl::StatusOr<Statement> CallerView::GetStatement(const AccountId& account) const {
  return Shows(account) ? book_.GetStatement(account) : NotShown(account);
}

absl::StatusOr<std::vector<CallRecord>> CallerView::ListCalls(const CallQuery& query) const {
  if (!query.account.empty())
    return Shows(query.account) ? book_.ListCalls(query) : NotShown(query.account);
  std::vector<CallRecord> calls;
  if (caller_.token().role != Role::kMember) {
    PLIMSOLL_ASSIGN(calls, book_.ListCalls(query));
  } else {
    for (const CodeView& code : MembersCodes()) {
      PLIMSOLL_ASSIGN(const auto own, book_.ListCalls({code.id(), query.with_ended}));
      calls.insert(calls.end(), own.begin(), own.end());
    }
    SortByTime(calls);
  }
  PLIMSOLL_TRY(CheckNoneIsMoving());
  return calls;
}

absl::StatusOr<Decision> CallerView::CheckOrder(const Order& order) const {
  if (Shows(order.account)) return book_.CheckOrder(order);
  absl::Status missing = NotShown(order.account);
  if (absl::IsUnavailable(missing)) return missing;
  return BookView(book_).RefuseUnknown(order.account);
}

absl::StatusOr<Explanation> CallerView::ExplainLimit(const ExplainQuery& query) const {
  return Shows(query.account) ? plimsoll::ExplainLimit(book_, query) : NotShown(query.account);
}

absl::StatusOr<WhatIfResult> CallerView::WhatIf(const Basket& basket) const {
  return basket.account.empty() || Shows(basket.account) ? plimsoll::WhatIf(book_, basket)
                                                         : NotShown(basket.account);
}

absl::StatusOr<LargestSize> CallerView::FindLargestSize(const SizeQuery& query) const {
  return Shows(query.account) ? plimsoll::FindLargestSize(book_, query) : NotShown(query.account);
}

absl::StatusOr<StressResult> CallerView::RunStress(const StressQuery& query) const {
  if (!query.saved.empty() && caller_.token().role == Role::kMember)
    return absl::PermissionDeniedError(
        "saved: the house's stresses are not open to a member's token");
  if (!query.account.empty()) {
    PLIMSOLL_TRY(CheckCodeEvenIfClosed(query.account));
    return plimsoll::RunStress(book_, query);
  }
  absl::StatusOr<StressResult> result = caller_.token().role == Role::kMember
                                            ? StressCodes(book_, MembersCodes(), query)
                                            : plimsoll::RunStress(book_, query);
  PLIMSOLL_TRY(CheckNoneIsMoving());
  return result;
}

}  // namespace plimsoll
