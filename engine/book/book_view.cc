#include "plimsoll/engine/book/book_view.h"

namespace plimsoll {
namespace {

std::vector<CodeView> ViewsOf(const std::vector<AccountSlot*>& slots) {
  std::vector<CodeView> views;
  views.reserve(slots.size());
  for (AccountSlot* slot : slots) views.emplace_back(*slot);
  return views;
}

}  // namespace

std::vector<AccountLimit> CodeView::Limits() const {
  return slot_->Read(std::mem_fn(&SettlementCode::Limits));
}

absl::StatusOr<CodeSample> CodeView::Sample(std::optional<uint64_t> refusals_seen) const {
  return slot_->Read([&](SettlementCode& code, Workspace& workspace) -> absl::StatusOr<CodeSample> {
    CodeSample sample{changes(), code.tree().trading(), code.market().version(),
                      code.Gauges(workspace)};
    if (refusals_seen) sample.refusals = code.refusals().After(*refusals_seen);
    sample.refusal_count = code.refusals().count();
    return sample;
  });
}

std::optional<CodeView> BookView::FindCodeOf(const AccountId& account) const {
  AccountSlot* slot = accounts_.Find(account).slot;
  return slot != nullptr ? std::optional(CodeView(*slot)) : std::nullopt;
}

absl::StatusOr<CodeView> BookView::RequireCodeOf(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, accounts_.Require(account));
  return CodeView(*route.slot);
}

absl::StatusOr<CodeView> BookView::RequireCode(const AccountId& code) const {
  PLIMSOLL_ASSIGN(AccountSlot* const slot, accounts_.RequireCode(code));
  return CodeView(*slot);
}

absl::StatusOr<Decision> BookView::RefuseUnknown(const AccountId& account) const {
  return plimsoll::RefuseUnknown(accounts_, account);
}

std::vector<CodeView> BookView::Codes() const { return ViewsOf(accounts_.Codes()); }

std::vector<CodeView> BookView::CodesAfter(size_t count) const {
  return ViewsOf(accounts_.CodesAfter(count));
}

}  // namespace plimsoll
