#include "plimsoll/engine/codes/lookup.h"

#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {

absl::StatusOr<Route> RequireAccount(const BookParts& book, const AccountId& id) {
  if (const Route route = book.codes.Find(id); route.slot != nullptr) return route;
  const std::optional<Elsewhere> elsewhere = FindElsewhere(book, id);
  return elsewhere ? elsewhere->redirect : NoSuchAccount(id);
}

absl::StatusOr<CodeSlot*> RequireCode(const BookParts& book, const AccountId& id) {
  PLIMSOLL_ASSIGN(const Route route, RequireAccount(book, id));
  if (route.node == kCodeNode) return route.slot;
  return BadInput("account: {} is a {}; ask about its code, {}", Quote(id.text()),
                  NameOf(route.level), Quote(route.slot->id.text()));
}

std::optional<Elsewhere> FindElsewhere(const BookParts& book, const AccountId& id) {
  const auto moving = [&](const AccountId& code, const std::string& member = "") {
    return Elsewhere{code,
                     absl::UnavailableError(fmt::format(
                         "account: {} is moving between shards; send it again", Quote(id.text()))),
                     member};
  };
  const std::shared_ptr<const MoveLog> log = book.moves.Get();
  for (const auto& [code, transfer] : log->leaving) {
    if (transfer->tree().Find(id)) return moving(code, transfer->tree().affiliation().member);
  }
  if (!book.locator) return std::nullopt;
  if (std::optional<Elsewhere> elsewhere = book.locator(id)) return elsewhere;
  // The account may have arrived here since the caller looked for it.
  const CodeSlot* arrived = book.codes.Find(id).slot;
  return arrived != nullptr ? std::optional(moving(arrived->id)) : std::nullopt;
}

absl::Status NoSuchAccount(const AccountId& id) {
  PLIMSOLL_TRY(CheckId("account", id.text()));
  return absl::NotFoundError(fmt::format("account: {} is not open", Quote(id.text())));
}

absl::StatusOr<Decision> RefuseUnknown(const BookParts& book, const AccountId& id) {
  PLIMSOLL_TRY(CheckId("account", id.text()));
  return Decision{.reason = Reason::kUnknownAccount,
                  .market_version = book.market.Get()->version()};
}

}  // namespace plimsoll
