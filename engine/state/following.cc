#include "plimsoll/engine/state/following.h"

#include "plimsoll/engine/accounts/limits.h"
#include "plimsoll/engine/accounts/reposting.h"
#include "plimsoll/engine/clearing/transition.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/state/code_moves.h"

namespace plimsoll {
namespace {

absl::Status FollowCodes(BookParts& book, std::span<const CodeFacts> codes) {
  std::vector<Node> known(codes.size());
  std::vector<absl::Status> outcomes(codes.size());
  for (const CodeFacts& code : codes) {
    if (book.codes.Find(code.code).slot == nullptr)
      book.codes.AddCode(std::make_unique<SettlementCode>(AccountTree(code.code), book.market.Get(),
                                                          book.setting()));
  }
  const auto follow = [&](size_t i) {
    outcomes[i] = book.codes.Find(codes[i].code)
                      .slot->Change([&](SettlementCode& held, Workspace& workspace) {
                        known[i] = held.tree().size();
                        for (const auto& [about, fact] : codes[i].facts) {
                          PLIMSOLL_TRY(FollowFact(held, about, fact, workspace));
                          held.ArchiveSomeClosedOrders();
                        }
                        // Measuring now saves work at the first check after a takeover.
                        CodeLimits(held, workspace).InMarginCall();
                        return absl::OkStatus();
                      });
  };
  codes.size() == 1 ? follow(0) : ParallelFor(codes.size(), follow);
  for (size_t i = 0; i < codes.size(); ++i) {
    PLIMSOLL_TRY(At("account " + Quote(codes[i].code.text()), outcomes[i]));
    CodeSlot& slot = *book.codes.Find(codes[i].code).slot;
    const std::scoped_lock lock(slot.mutex);
    book.codes.SetRoutes(slot, known[i]);
  }
  return absl::OkStatus();
}

// Applies the amounts that the primary worked out. The codes' sums are then stale, until the caller
// rebuilds them.
absl::Status FollowRevaluations(BookParts& book, const MarketFact& fact, bool clears, Date as_of) {
  auto statements = std::make_shared<std::vector<Statement>>();
  for (const std::shared_ptr<const RevaluedCode>& code : fact.revalued) {
    if (code == nullptr) return absl::DataLossError("a change of market names no code");
    PLIMSOLL_ASSIGN(CodeSlot* const slot, RequireCode(book, code->Code()));
    std::ranges::move(slot->Change([&](SettlementCode& held, Workspace& /*workspace*/) {
      return held.Apply(*code, as_of);
    }),
                      std::back_inserter(*statements));
  }
  SortByAccount(*statements);
  if (clears) book.statements.Set(std::move(statements));
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<const Market>> MarketAfter(const BookParts& book,
                                                          const MarketFact& fact, bool clears) {
  if (const auto* whole = std::get_if<std::shared_ptr<const MarketDefinition>>(&fact.market)) {
    if (*whole == nullptr) return absl::DataLossError("a change has no market");
    return Market::Build(**whole, {},
                         clears ? (*whole)->data.as_of : book.market_log.LastClearingDate());
  }
  const std::shared_ptr<const Market> running = book.market.Get();
  MarketDefinition next = running->definition();
  if (const auto* bound = std::get_if<MovedBound>(&fact.market)) {
    bound->ApplyTo(next);
    return running->WithPrices(std::move(next));
  }
  const auto& changed = std::get<ChangedValues>(fact.market);
  changed.ApplyTo(next);
  // A code that the change has mended needs scenario vectors of its own.
  return changed.MovesVectors() || !fact.revalued.empty() ? running->WithValues(std::move(next))
                                                          : running->WithPrices(std::move(next));
}

absl::Status FollowMarket(BookParts& book, const MarketFact& fact) {
  const auto* session = fact.entry ? std::get_if<MarketLog::Session>(&*fact.entry) : nullptr;
  const bool clears = session != nullptr && session->clearing;
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, MarketAfter(book, fact, clears));
  PLIMSOLL_TRY(FollowRevaluations(book, fact, clears, market->data().as_of));
  Transition transition(book, Occasion::kRestore);
  PLIMSOLL_TRY(transition.Prepare(market, /*sums_are_stale=*/!fact.revalued.empty()));
  return transition.Finish([&] { return transition.SwapIn({}, {fact.id, fact.entry}); }).status();
}

}  // namespace

absl::Status FollowChange(BookParts& book, const BookChange& change) {
  if (change.move) return CodeMoves(book).Follow(*change.move);
  const auto structure = book.LockStructure();
  if (!change.codes.empty()) PLIMSOLL_TRY(FollowCodes(book, change.codes));
  try {
    if (change.market) PLIMSOLL_TRY(FollowMarket(book, *change.market));
  } catch (const std::out_of_range&) {
    return absl::DataLossError("a change of market is about something that the book does not hold");
  }
  if (change.forgets_market_ids) book.market_log.Forget();
  if (change.forgets_market_ids || change.cancellation) {
    const std::scoped_lock lock(book.cancellations_mutex);
    change.cancellation ? book.cancellations.Add(*change.cancellation)
                        : book.cancellations.Forget();
  }
  if (change.forgets_market_ids && book.archive != nullptr) book.archive->Rotate();
  book.shifts.Follow({change.shifts, change.automatic_shifts});
  return absl::OkStatus();
}

}  // namespace plimsoll
