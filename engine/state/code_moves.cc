#include "plimsoll/engine/state/code_moves.h"

#include <algorithm>

#include "plimsoll/engine/codes/account_plan.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

absl::StatusOr<std::unique_ptr<SettlementCode>> Unpack(BookParts& book,
                                                       const CodeTransfer& transfer) {
  Revaluation built(book.market.Get(), nullptr, Occasion::kRestore);
  built.CatchUp(transfer.tree().ToHoldings());
  PLIMSOLL_TRY(built.faults().ToStatus());
  auto code = std::make_unique<SettlementCode>(transfer.tree(), book.market.Get(), book.setting());
  TakeUp(built, *code);
  return code;
}

void PutIn(BookParts& book, const CodeTransfer& transfer, std::unique_ptr<SettlementCode> code) {
  auto statements = std::make_shared<std::vector<Statement>>(*book.statements.Get());
  AddStatements(transfer, *statements);
  book.statements.Set(std::move(statements));
  book.codes.AddCode(std::move(code));
}

bool HasUnrecordedTrades(const AccountTree& tree) {
  const Holdings holdings = tree.ToHoldings();
  return std::ranges::any_of(holdings.accounts.front().deals, [](const HeldDeal& held) {
    return FormOf(*held.deal).records_settled_flows && !held.resolved.settled_through;
  });
}

absl::Status CheckFits(BookParts& book, const CodeTransfer& transfer) {
  const std::shared_ptr<const Market> market = book.market.Get();
  if (transfer.market_version != market->version() || transfer.as_of != market->data().as_of) {
    return absl::FailedPreconditionError(
        fmt::format("the code is on market {}, and that shard on market {}",
                    transfer.market_version, market->version()));
  }
  // A trade of an older stored format does not record which flows it has settled, and relies on its
  // market's `unrecorded_until`. Where that date differs, it could pay a flow twice.
  if (transfer.unrecorded_until.value_or(transfer.as_of) !=
          market->data().unrecorded_until.value_or(transfer.as_of) &&
      HasUnrecordedTrades(transfer.tree())) {
    return absl::FailedPreconditionError(
        "the two shards were upgraded on different days; move the code after the next clearing");
  }
  for (Node node = 0; node < transfer.tree().size(); ++node) {
    if (const AccountId* taken = book.codes.FindLookalike(transfer.tree().id(node)))
      return absl::AlreadyExistsError(
          fmt::format("that shard has the account {}", Quote(taken->text())));
  }
  return CheckRoomFor(book, transfer.tree().size(), 1);
}

absl::StatusOr<std::unique_ptr<SettlementCode>> UnpackIfItFits(BookParts& book,
                                                               const CodeTransfer& transfer) {
  PLIMSOLL_TRY(CheckFits(book, transfer));
  PLIMSOLL_ASSIGN(std::unique_ptr<SettlementCode> code, Unpack(book, transfer));
  PLIMSOLL_TRY(book.memory.Admit(1, BytesOf(*code)));
  return code;
}

absl::Status Arrive(BookParts& book, const Arrival& arrival, std::unique_ptr<SettlementCode> code) {
  PLIMSOLL_TRY(book.Keep({.move = arrival}));
  if (code) PutIn(book, *arrival.transfer, std::move(code));
  book.moves.Set(
      std::make_shared<MoveLog>(MoveLog{book.moves.Get()->leaving, arrival.id, arrival.refusal}));
  return absl::OkStatus();
}

}  // namespace

void TakeUp(Revaluation& restored, SettlementCode& code) {
  code.SwapSumsWith(restored);
  code.Apply(restored.TakeFacts(), code.market().data().as_of);
}

std::vector<Statement> TakeStatements(const AccountTree& tree, std::vector<Statement>& from) {
  std::vector<Statement> taken;
  for (Statement& statement : std::exchange(from, {}))
    (tree.Find(statement.limit.account) ? taken : from).push_back(std::move(statement));
  return taken;
}

void AddStatements(const CodeTransfer& transfer, std::vector<Statement>& to) {
  to.insert(to.end(), transfer.statements.begin(), transfer.statements.end());
  SortByAccount(to);
}

absl::Status CodeMoves::Depart(const Departure& departure) {
  const auto structure = book_.LockStructure();
  PLIMSOLL_ASSIGN(CodeSlot* const slot, RequireCode(book_, departure.code));
  auto statements = std::make_shared<std::vector<Statement>>(*book_.statements.Get());
  std::unique_ptr<SettlementCode> removed;  // It is freed after the lock is released.
  const std::scoped_lock lock(slot->mutex);
  PLIMSOLL_TRY(book_.Keep({.move = departure}));
  const SettlementCode& code = *slot->code;
  MoveLog moves = *book_.moves.Get();
  moves.leaving[departure.code] =
      std::make_shared<CodeTransfer>(CodeTransfer{departure.id,
                                                  departure.to,
                                                  code.market().data().as_of,
                                                  code.market().version(),
                                                  {{departure.code, code.tree()}},
                                                  TakeStatements(code.tree(), *statements),
                                                  code.market().data().unrecorded_until});
  book_.moves.Set(std::make_shared<MoveLog>(std::move(moves)));
  removed = book_.codes.RemoveCode(*slot);
  book_.statements.Set(std::move(statements));
  return absl::OkStatus();
}

absl::Status CodeMoves::Receive(const std::shared_ptr<const CodeTransfer>& transfer) {
  const auto structure = book_.LockStructure();
  absl::StatusOr<std::unique_ptr<SettlementCode>> code = UnpackIfItFits(book_, *transfer);
  if (!code.ok())
    return Arrive(book_, {transfer->id, nullptr, std::string(MessageOf(code.status()))}, nullptr);
  return Arrive(book_, {transfer->id, transfer}, *std::move(code));
}

absl::Status CodeMoves::ReleaseCode(const Release& release) {
  const auto structure = book_.LockStructure();
  MoveLog moves = *book_.moves.Get();
  const auto left = moves.leaving.extract(release.code);
  if (!left)
    return absl::NotFoundError(fmt::format("{} is not leaving", Quote(release.code.text())));
  PLIMSOLL_ASSIGN(std::unique_ptr<SettlementCode> code,
                  release.returns ? Unpack(book_, *left.mapped()) : nullptr);
  PLIMSOLL_TRY(book_.Keep({.move = release}));
  if (code) PutIn(book_, *left.mapped(), std::move(code));
  book_.moves.Set(std::make_shared<MoveLog>(std::move(moves)));
  return absl::OkStatus();
}

absl::Status CodeMoves::Follow(const MoveFact& fact) {
  if (const auto* departure = std::get_if<Departure>(&fact)) return Depart(*departure);
  if (const auto* release = std::get_if<Release>(&fact)) return ReleaseCode(*release);
  const auto& arrival = std::get<Arrival>(fact);
  const auto structure = book_.LockStructure();
  PLIMSOLL_ASSIGN(std::unique_ptr<SettlementCode> code,
                  arrival.transfer ? Unpack(book_, *arrival.transfer) : nullptr);
  return Arrive(book_, arrival, std::move(code));
}

}  // namespace plimsoll
