#include "plimsoll/engine/accounts/account_handle.h"

namespace plimsoll {

absl::Status AccountHandle::CheckOpen() const {
  if (!tree().terms(node_).closed) return absl::OkStatus();
  return absl::NotFoundError(
      fmt::format("account: {} has been closed", Quote(tree().id(node_).text())));
}

absl::Status AccountHandle::CheckIsCode(std::string_view what) const {
  if (node_ == kCodeNode) return absl::OkStatus();
  return BadInput("account: {} is a {}, which holds only listed deals; {} goes to its code, {}",
                  Quote(tree().id(node_).text()), NameOf(tree().terms(node_).level), what,
                  Quote(tree().id(kCodeNode).text()));
}

absl::StatusOr<PricedDeal> AccountHandle::PriceNew(CompleteDeal complete, HeldAs held_as,
                                                   ResolvedTerms& resolved) const {
  const Deal& deal = *complete.deal;
  if (node_ != kCodeNode && deal.product && !FormOf(deal).nets_into_position)
    return CheckIsCode(NameOf(*deal.product));
  return PricedDeal::OfNew(market(), tree().terms(node_).subaccount, complete, held_as, workspace_,
                           resolved);
}

absl::StatusOr<Item> AccountHandle::ItemWithRoom(const PricedDeal& priced, Decimal size,
                                                 Decimal level, std::string_view field,
                                                 Ticks freed) const {
  absl::StatusOr<Item> item = priced.At(size, level, field);
  if (item.ok() && !portfolio().HasRoomFor(*item, freed)) item = plimsoll::At(field, TooLarge());
  return item;
}

}  // namespace plimsoll
