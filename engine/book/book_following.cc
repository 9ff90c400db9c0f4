// A standby's book, which decides nothing.

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/moves.h"
#include "plimsoll/engine/book/transition.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

absl::Status FollowCodes(AccountTable& table, std::span<const CodeFacts> codes) {
  std::vector<Node> known(codes.size());
  std::vector<absl::Status> outcomes(codes.size());
  for (const CodeFacts& code : codes) {
    if (table.Find(code.code).slot == nullptr)
      table.AddCode(std::make_unique<SettlementCode>(AccountTree(code.code), table.market(),
                                                     table.setting()));
  }
  const auto follow = [&](size_t i) {
    outcomes[i] =
        table.Find(codes[i].code).slot->Change([&](SettlementCode& account, Workspace& workspace) {
          known[i] = account.tree().size();
          for (const auto& [about, fact] : codes[i].facts)
            PLIMSOLL_TRY(account.Follow(about, fact, workspace));
          // So that the first check after a takeover finds it ready.
          account.ResultOf({}, workspace);
          return absl::OkStatus();
        });
  };
  codes.size() == 1 ? follow(0) : ParallelFor(codes.size(), follow);
  for (size_t i = 0; i < codes.size(); ++i) {
    PLIMSOLL_TRY(At("account " + Quote(codes[i].code.text()), outcomes[i]));
    AccountSlot& slot = *table.Find(codes[i].code).slot;
    const std::scoped_lock lock(slot.mutex);
    table.SetRoutes(slot, known[i]);
  }
  return absl::OkStatus();
}

// The amounts are the primary's. The vectors are then built from the facts.
absl::Status FollowRevaluations(AccountTable& table, const MarketFact& fact, bool clears,
                                Date as_of) {
  auto statements = std::make_shared<std::vector<Statement>>();
  for (const std::shared_ptr<const RevaluedCode>& code : fact.revalued) {
    if (code == nullptr) return absl::DataLossError("a change of market names no code");
    PLIMSOLL_ASSIGN(AccountSlot* const slot, table.RequireCode(code->Code()));
    std::ranges::move(slot->Change([&](SettlementCode& account, Workspace& /*workspace*/) {
      return account.FollowRevaluation(*code, as_of);
    }),
                      std::back_inserter(*statements));
  }
  SortByAccount(*statements);
  if (clears) table.SetStatements(std::move(statements));
  return absl::OkStatus();
}

absl::Status FollowMarket(AccountTable& table, const MarketFact& fact) {
  const auto* bound = std::get_if<MovedBound>(&fact.market);
  if (bound == nullptr && std::get<0>(fact.market) == nullptr)
    return absl::DataLossError("a change has no market");
  MarketDefinition next =
      bound != nullptr ? table.market()->definition() : *std::get<0>(fact.market);
  if (bound != nullptr) bound->ApplyTo(next);
  const auto* session = fact.entry ? std::get_if<MarketLog::Session>(&*fact.entry) : nullptr;
  const bool clears = session != nullptr && session->clearing;
  const std::optional<Date> cleared_on = clears ? next.data.as_of : table.log().LastClearingDate();
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market,
                  bound != nullptr ? table.market()->WithBounds(std::move(next))
                                   : Market::Build(std::move(next), {}, cleared_on));
  PLIMSOLL_TRY(FollowRevaluations(table, fact, clears, market->data().as_of));
  Transition transition(table, Occasion::kRestore);
  PLIMSOLL_TRY(transition.Prepare(market));
  return transition.Finish([&] { return transition.SwapIn({}, {fact.id, fact.entry}); }).status();
}

}  // namespace

absl::Status Follow(Book& book, const BookChange& change) {
  if (change.move) return FollowMove(book, *change.move);
  AccountTable& table = AccountsOf(book);
  const auto structure = table.LockStructure();
  if (!change.codes.empty()) PLIMSOLL_TRY(FollowCodes(table, change.codes));
  try {
    if (change.market) PLIMSOLL_TRY(FollowMarket(table, *change.market));
  } catch (const std::out_of_range&) {
    return absl::DataLossError("a change of market is about something that the book does not hold");
  }
  if (change.forgets_market_ids) table.log().Forget();
  table.shifts().Follow({change.shifts, change.automatic_shifts});
  return absl::OkStatus();
}

}  // namespace plimsoll
