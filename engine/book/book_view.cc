#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/accounts/calls.h"

namespace plimsoll {
namespace {

std::vector<CodeView> ViewsOf(const std::vector<CodeSlot*>& slots) {
  std::vector<CodeView> views;
  views.reserve(slots.size());
  for (CodeSlot* slot : slots) views.emplace_back(*slot);
  return views;
}

}  // namespace

std::vector<AccountLimit> CodeView::Limits() const {
  return slot_->Read([](SettlementCode& code, Workspace& workspace) {
    return CodeLimits(code, workspace).OfOpenAccounts();
  });
}

absl::StatusOr<CodeSample> CodeView::Sample(const EventCounters& seen, bool with_details) const {
  return slot_->Read([&](SettlementCode& code, Workspace& workspace) -> absl::StatusOr<CodeSample> {
    const AccountTree& tree = code.tree();
    const CallLog& log = tree.calls();
    CodeSample sample{
        .changes = changes(),
        .market_version = code.market().version(),
        .member = tree.affiliation().member,
        .is_closed = tree.terms(kCodeNode).closed,
        .awaits_review = code.IsReviewDue(),
        .gauges = CodeLimits(code, workspace).Gauges(),
        .counts = {code.refusals().count(), code.flagged_fills().count(), log.ended_count}};
    if (with_details) {
      sample.refusals = code.refusals().After(seen.refusals);
      sample.flagged_fills = code.flagged_fills().After(seen.flagged_fills);
    }
    const auto ended = std::span(log.ended).last(
        std::min<size_t>(log.ended.size(), log.ended_count - seen.ended_calls));
    sample.calls.assign(ended.begin(), ended.end());
    std::ranges::move(CallsOf({code, kCodeNode, workspace}, /*with_ended=*/false),
                      std::back_inserter(sample.calls));
    return sample;
  });
}

absl::StatusOr<std::string> CodeView::Member() const {
  return Read([](const SettlementCode& code) -> absl::StatusOr<std::string> {
    return code.tree().affiliation().member;
  });
}

std::optional<CodeView> BookView::FindCodeOf(const AccountId& account) const {
  CodeSlot* slot = book_.codes.Find(account).slot;
  return slot != nullptr ? std::optional(CodeView(*slot)) : std::nullopt;
}

absl::StatusOr<CodeView> BookView::RequireCodeOf(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(book_, account));
  PLIMSOLL_TRY(route.Read([](const AccountHandle& found) { return found.CheckOpen(); }));
  return CodeView(*route.slot);
}

absl::StatusOr<CodeView> BookView::RequireCode(const AccountId& code) const {
  PLIMSOLL_TRY(CheckIsCodeEvenIfClosed(code));
  return RequireCodeOf(code);
}

absl::StatusOr<Decision> BookView::RefuseUnknown(const AccountId& account) const {
  return plimsoll::RefuseUnknown(book_, account);
}

std::vector<CodeView> BookView::Codes() const { return ViewsOf(book_.codes.Codes()); }

std::vector<CodeView> BookView::CodesAfter(size_t count) const {
  return ViewsOf(book_.codes.CodesAfter(count));
}

}  // namespace plimsoll
