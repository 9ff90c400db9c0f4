#include "plimsoll/engine/book/book_view.h"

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
  return slot_->Read(
      [](SettlementCode& code, Workspace& workspace) { return CodeLimits(code, workspace).All(); });
}

absl::StatusOr<CodeSample> CodeView::Sample(std::optional<uint64_t> refusals_seen) const {
  return slot_->Read([&](SettlementCode& code, Workspace& workspace) -> absl::StatusOr<CodeSample> {
    CodeSample sample{changes(), code.tree().trading(), code.market().version(),
                      CodeLimits(code, workspace).Gauges()};
    if (refusals_seen) sample.refusals = code.refusals().After(*refusals_seen);
    sample.refusal_count = code.refusals().count();
    return sample;
  });
}

std::optional<CodeView> BookView::FindCodeOf(const AccountId& account) const {
  CodeSlot* slot = book_.codes.Find(account).slot;
  return slot != nullptr ? std::optional(CodeView(*slot)) : std::nullopt;
}

absl::StatusOr<CodeView> BookView::RequireCodeOf(const AccountId& account) const {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(book_, account));
  return CodeView(*route.slot);
}

absl::StatusOr<CodeView> BookView::RequireCode(const AccountId& code) const {
  PLIMSOLL_ASSIGN(CodeSlot* const slot, plimsoll::RequireCode(book_, code));
  return CodeView(*slot);
}

absl::StatusOr<Decision> BookView::RefuseUnknown(const AccountId& account) const {
  return plimsoll::RefuseUnknown(book_, account);
}

std::vector<CodeView> BookView::Codes() const { return ViewsOf(book_.codes.Codes()); }

std::vector<CodeView> BookView::CodesAfter(size_t count) const {
  return ViewsOf(book_.codes.CodesAfter(count));
}

}  // namespace plimsoll
