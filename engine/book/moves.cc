#include "plimsoll/engine/book/moves.h"

#include <algorithm>

#include "plimsoll/engine/book/account_table.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

// These three need the structure locked.

absl::StatusOr<std::unique_ptr<SettlementCode>> Unpack(const AccountTable& table,
                                                       const CodeTransfer& transfer) {
  Revaluation built(table.market(), nullptr, Occasion::kRestore);
  built.CatchUp(transfer.tree().ToHoldings());
  PLIMSOLL_TRY(built.faults().ToStatus());
  auto account = std::make_unique<SettlementCode>(transfer.tree(), table.market(), table.setting());
  account->Adopt(built, built.TakeFacts());
  return account;
}

void PutIn(AccountTable& table, const CodeTransfer& transfer,
           std::unique_ptr<SettlementCode> account) {
  auto statements = std::make_shared<std::vector<Statement>>(*table.statements());
  AddStatements(transfer, *statements);
  table.SetStatements(std::move(statements));
  table.AddCode(std::move(account));
}

bool HasUnrecordedTrades(const AccountTree& tree) {
  const Holdings holdings = tree.ToHoldings();
  return std::ranges::any_of(holdings.accounts.front().deals, [](const HeldDeal& held) {
    return FormOf(*held.deal).records_settled_flows && !held.resolved.settled_through;
  });
}

absl::Status CheckFits(const AccountTable& table, const CodeTransfer& transfer) {
  const std::shared_ptr<const Market> market = table.market();
  if (transfer.market_version != market->version() || transfer.as_of != market->data().as_of) {
    return absl::FailedPreconditionError(
        fmt::format("the code is on market {}, and that shard on market {}",
                    transfer.market_version, market->version()));
  }
  // Such trades take what they have settled from their market, and so could pay a flow again.
  if (transfer.unrecorded_until.value_or(transfer.as_of) !=
          market->data().unrecorded_until.value_or(transfer.as_of) &&
      HasUnrecordedTrades(transfer.tree())) {
    return absl::FailedPreconditionError(
        "the two shards were upgraded on different days; move the code after the next clearing");
  }
  for (Node node = 0; node < transfer.tree().size(); ++node) {
    if (const AccountId* taken = table.FindLookalike(transfer.tree().id(node)))
      return absl::AlreadyExistsError(
          fmt::format("that shard has the account {}", Quote(taken->text())));
  }
  return table.CheckRoomFor(transfer.tree().size(), 1);
}

absl::StatusOr<std::unique_ptr<SettlementCode>> UnpackIfItFits(const AccountTable& table,
                                                               const CodeTransfer& transfer) {
  PLIMSOLL_TRY(CheckFits(table, transfer));
  PLIMSOLL_ASSIGN(std::unique_ptr<SettlementCode> account, Unpack(table, transfer));
  PLIMSOLL_TRY(table.memory().Admit(1, BytesOf(*account)));
  return account;
}

absl::Status Arrive(AccountTable& table, const Arrival& arrival,
                    std::unique_ptr<SettlementCode> account) {
  PLIMSOLL_TRY(table.Keep({.move = arrival}));
  if (account) PutIn(table, *arrival.transfer, std::move(account));
  table.SetMoves({table.moves()->leaving, arrival.id, arrival.refusal});
  return absl::OkStatus();
}

}  // namespace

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

absl::Status Depart(Book& book, const Departure& departure) {
  AccountTable& table = AccountsOf(book);
  const auto structure = table.LockStructure();
  PLIMSOLL_ASSIGN(AccountSlot* const slot, table.RequireCode(departure.code));
  auto statements = std::make_shared<std::vector<Statement>>(*table.statements());
  std::unique_ptr<SettlementCode> removed;  // freed after the lock is
  const std::scoped_lock lock(slot->mutex);
  PLIMSOLL_TRY(table.Keep({.move = departure}));
  const SettlementCode& account = *slot->account;
  MoveLog moves = *table.moves();
  moves.leaving[departure.code] =
      std::make_shared<CodeTransfer>(CodeTransfer{departure.id,
                                                  departure.to,
                                                  account.market().data().as_of,
                                                  account.market().version(),
                                                  {{departure.code, account.tree()}},
                                                  TakeStatements(account.tree(), *statements),
                                                  account.market().data().unrecorded_until});
  table.SetMoves(std::move(moves));
  removed = table.RemoveCode(*slot);
  table.SetStatements(std::move(statements));
  return absl::OkStatus();
}

absl::Status Receive(Book& book, const std::shared_ptr<const CodeTransfer>& transfer) {
  AccountTable& table = AccountsOf(book);
  const auto structure = table.LockStructure();
  absl::StatusOr<std::unique_ptr<SettlementCode>> account = UnpackIfItFits(table, *transfer);
  if (!account.ok())
    return Arrive(table, {transfer->id, nullptr, std::string(MessageOf(account.status()))},
                  nullptr);
  return Arrive(table, {transfer->id, transfer}, *std::move(account));
}

absl::Status ReleaseCode(Book& book, const Release& release) {
  AccountTable& table = AccountsOf(book);
  const auto structure = table.LockStructure();
  MoveLog moves = *table.moves();
  const auto left = moves.leaving.extract(release.code);
  if (!left)
    return absl::NotFoundError(fmt::format("{} is not leaving", Quote(release.code.text())));
  PLIMSOLL_ASSIGN(std::unique_ptr<SettlementCode> account,
                  release.returns ? Unpack(table, *left.mapped()) : nullptr);
  PLIMSOLL_TRY(table.Keep({.move = release}));
  if (account) PutIn(table, *left.mapped(), std::move(account));
  table.SetMoves(std::move(moves));
  return absl::OkStatus();
}

absl::Status FollowMove(Book& book, const MoveFact& fact) {
  if (const auto* departure = std::get_if<Departure>(&fact)) return Depart(book, *departure);
  if (const auto* release = std::get_if<Release>(&fact)) return ReleaseCode(book, *release);
  const auto& arrival = std::get<Arrival>(fact);
  AccountTable& table = AccountsOf(book);
  const auto structure = table.LockStructure();
  PLIMSOLL_ASSIGN(std::unique_ptr<SettlementCode> account,
                  arrival.transfer ? Unpack(table, *arrival.transfer) : nullptr);
  return Arrive(table, arrival, std::move(account));
}

}  // namespace plimsoll
