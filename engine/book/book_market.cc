// Intraday updates and clearings.

#include "plimsoll/engine/book/transition.h"
#include "plimsoll/engine/clearing/next_market.h"
#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {
namespace {

absl::StatusOr<ClearingResult> ChangeMarket(AccountTable& accounts, const MarketChange& change,
                                            const MarketDefinition* given, Session session) {
  const auto structure = accounts.LockStructure();
  const std::shared_ptr<const Market> running = accounts.market();
  MarketLog::Session entry{change,
                           given != nullptr ? std::optional(given->fingerprint) : std::nullopt,
                           session == Session::kClearing};
  RequestId id = change.id;
  if (id.empty() && entry.clearing) {
    id = RequestId(
        change.as_of.value_or(given != nullptr ? given->data.as_of : running->data().as_of)
            .ToString());
  }
  MarketLog& log = accounts.log();
  PLIMSOLL_ASSIGN(const MarketLog::Entry* before, log.FindRetry(id, entry));
  if (before != nullptr) {
    ClearingResult result{std::get<MarketLog::Session>(*before).result};
    result.market.repeated = true;
    if (log.last_clearing == id) result.statements = *accounts.statements();
    return result;
  }

  PLIMSOLL_ASSIGN(MarketDefinition next, NextMarket(*running, given, change, session));
  Transition transition(accounts, entry.clearing);
  std::shared_ptr<const Market> market;
  const auto prepare = [&]() -> absl::Status {
    PLIMSOLL_ASSIGN(market, Market::Build(std::move(next)));
    return transition.Prepare(market);
  };
  absl::Status prepared;
  RunInBackground([&] { prepared = prepare(); });
  PLIMSOLL_TRY(prepared);
  entry.result = {market->version(), market->data().as_of, market->scenarios().warnings};
  for (std::string& warning : WarningsOfOldValues(*running, market->data())) {
    entry.result.warnings.push_back(std::move(warning));
  }
  const MarketFact fact{id, entry,
                        std::shared_ptr<const MarketDefinition>(market, &market->definition())};
  const auto swap_in = [&](BookChange rest) { return transition.SwapIn(std::move(rest), fact); };
  PLIMSOLL_ASSIGN(std::vector<Statement> statements, transition.Finish([&] {
    return entry.clearing ? accounts.shifts().DismissAll(market->version(), swap_in) : swap_in({});
  }));
  if (entry.clearing) accounts.SetStatements(std::make_shared<std::vector<Statement>>(statements));
  return ClearingResult{entry.result, std::move(statements)};
}

}  // namespace

absl::StatusOr<MarketResult> Book::UpdateMarket(
    const MarketChange& change, const std::shared_ptr<const MarketDefinition>& definition) {
  PLIMSOLL_ASSIGN(ClearingResult result,
                  ChangeMarket(*accounts_, change, definition.get(), Session::kIntraday));
  return std::move(result.market);
}

absl::StatusOr<ClearingResult> Book::RunClearing(
    const MarketChange& change, const std::shared_ptr<const MarketDefinition>& definition) {
  return ChangeMarket(*accounts_, change, definition.get(), Session::kClearing);
}

}  // namespace plimsoll
