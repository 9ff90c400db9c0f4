#include "plimsoll/engine/state/snapshots.h"

#include <algorithm>
#include <stdexcept>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/state/code_moves.h"

namespace plimsoll {
namespace {

absl::Status ApplyFacts(const CodeFacts& code, Archive* archive, BookState& state) {
  AccountTree& tree = state.codes.try_emplace(code.code, code.code).first->second;
  for (const auto& [account, fact] : code.facts) {
    PLIMSOLL_TRY(tree.Apply(account, fact));
    if (archive != nullptr) tree.ArchiveLatest(*archive, std::numeric_limits<size_t>::max());
  }
  return absl::OkStatus();
}

// ApplyMarket and ApplyMove throw out_of_range for a fact about something that the state lacks.
void ApplyMarket(const MarketFact& fact, BookState& state) {
  const MarketData& data = state.market.data;
  if (const auto* bound = std::get_if<MovedBound>(&fact.market)) {
    bound->ApplyTo(state.market);
  } else if (const auto* changed = std::get_if<ChangedValues>(&fact.market)) {
    changed->ApplyTo(state.market);
  } else if (const auto& whole = std::get<std::shared_ptr<const MarketDefinition>>(fact.market)) {
    state.market = *whole;
  }
  if (fact.entry) state.market_log.Add(fact.id, *fact.entry);
  std::vector<Statement> statements;
  for (const std::shared_ptr<const RevaluedCode>& code : fact.revalued) {
    if (code == nullptr) throw std::out_of_range("code");
    std::ranges::move(state.codes.at(code->Code()).Apply(*code, data.as_of),
                      std::back_inserter(statements));
  }
  SortByAccount(statements);
  if (fact.entry && state.market_log.last_clearing == fact.id)
    state.statements = std::move(statements);
}

void PutInState(const CodeTransfer& transfer, BookState& state) {
  state.codes.insert(transfer.codes.begin(), transfer.codes.end());
  AddStatements(transfer, state.statements);
}

void ApplyMove(const Departure& departure, BookState& state) {
  auto transfer = std::make_shared<CodeTransfer>(
      CodeTransfer{departure.id, departure.to, state.market.data.as_of, state.market.version});
  transfer->statements = TakeStatements(state.codes.at(departure.code), state.statements);
  transfer->unrecorded_until = state.market.data.unrecorded_until;
  transfer->codes.insert(state.codes.extract(departure.code));
  state.moves.leaving[departure.code] = std::move(transfer);
}

void ApplyMove(const Arrival& arrival, BookState& state) {
  if (arrival.transfer) PutInState(*arrival.transfer, state);
  state.moves.last_id = arrival.id;
  state.moves.last_refusal = arrival.refusal;
}

void ApplyMove(const Release& release, BookState& state) {
  const std::shared_ptr<const CodeTransfer> transfer = state.moves.leaving.at(release.code);
  if (release.returns) PutInState(*transfer, state);
  state.moves.leaving.erase(release.code);
}

}  // namespace

absl::Status BookState::Apply(const BookChange& change, Archive* archive) {
  for (const CodeFacts& code : change.codes) PLIMSOLL_TRY(ApplyFacts(code, archive, *this));
  try {
    if (change.market) ApplyMarket(*change.market, *this);
    if (change.move) std::visit([this](const auto& kind) { ApplyMove(kind, *this); }, *change.move);
  } catch (const std::out_of_range&) {
    return absl::DataLossError("is about something that the book does not hold");
  }
  shifts.Apply({change.shifts, change.automatic_shifts});
  if (change.cancellation) cancellations.Add(*change.cancellation);
  if (change.forgets_market_ids) market_log.Forget();
  if (change.forgets_market_ids) cancellations.Forget();
  if (change.forgets_market_ids && archive != nullptr) archive->Rotate();
  return absl::OkStatus();
}

BookState StateOf(BookParts& book) {
  const auto structure = book.LockStructure();
  BookState state{book.market.Get()->definition(),
                  {},
                  book.market_log,
                  book.shifts.Copy(),
                  *book.statements.Get(),
                  *book.moves.Get()};
  for (CodeSlot* slot : book.codes.UnsortedCodes()) {
    slot->Read([&](const SettlementCode& account, Workspace& /*workspace*/) {
      state.codes.emplace(slot->id, account.tree());
    });
  }
  const std::scoped_lock lock(book.cancellations_mutex);
  state.cancellations = book.cancellations;
  return state;
}

absl::StatusOr<std::shared_ptr<const Market>> BuildMarketOf(BookState& state) {
  return Market::Build(std::move(state.market), {}, state.market_log.LastClearingDate());
}

absl::Status Restore(BookState state, BookParts& book) {
  const std::shared_ptr<const Market> market = book.market.Get();
  std::vector<AccountTree*> trees;
  std::vector<std::unique_ptr<Revaluation>> revaluations;
  std::vector<Revaluation*> all;
  trees.reserve(state.codes.size());
  all.reserve(state.codes.size());
  for (auto& [code, tree] : state.codes) {
    trees.push_back(&tree);
    all.push_back(
        revaluations
            .emplace_back(std::make_unique<Revaluation>(market, nullptr, Occasion::kRestore))
            .get());
  }
  Revaluation::StartTogether(all, [&](size_t i) { return trees[i]->ToHoldings(); });
  std::vector<std::unique_ptr<SettlementCode>> accounts(trees.size());
  std::vector<absl::Status> outcomes(trees.size());
  ParallelFor(trees.size(), [&](size_t i) {
    // The revaluation ends up with the new code's empty vectors. Freeing it here lets the next code
    // reuse them.
    const std::unique_ptr<Revaluation> built = std::move(revaluations[i]);
    built->CatchUp(trees[i]->ToHoldings());
    outcomes[i] =
        At("account " + Quote(trees[i]->id(kCodeNode).text()), built->faults().ToStatus());
    if (!outcomes[i].ok()) return;
    accounts[i] = std::make_unique<SettlementCode>(std::move(*trees[i]), market, book.setting());
    TakeUp(*built, *accounts[i]);
  });
  for (const absl::Status& outcome : outcomes) PLIMSOLL_TRY(outcome);

  const auto structure = book.LockStructure();
  for (std::unique_ptr<SettlementCode>& account : accounts) book.codes.AddCode(std::move(account));
  book.moves.Set(std::make_shared<MoveLog>(std::move(state.moves)));
  book.market_log = std::move(state.market_log);
  book.cancellations = std::move(state.cancellations);
  book.shifts.Restore(std::move(state.shifts));
  book.statements.Set(std::make_shared<std::vector<Statement>>(std::move(state.statements)));
  return absl::OkStatus();
}

}  // namespace plimsoll
