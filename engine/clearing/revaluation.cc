#include "plimsoll/engine/clearing/revaluation.h"

#include <algorithm>
#include <tuple>

#include "plimsoll/engine/core/parallel.h"

namespace plimsoll {

Revaluation::Revaluation(std::shared_ptr<const Market> to, std::shared_ptr<const Market> from,
                         bool clears)
    : market_(std::move(to)),
      from_(std::move(from)),
      clears_(clears),
      exchange_(*market_, nullptr) {
  if (from_ && from_->SharesVectorsWith(*market_)) return;
  over_the_counter_ = std::make_unique<OtcRevaluation>(
      *market_, clears_ && from_ ? std::optional(from_->data().as_of) : std::nullopt);
}

void Revaluation::StartTogether(std::span<Revaluation* const> all,
                                const std::function<Holdings(size_t)>& holdings_of) {
  if (all.empty() || !all.front()->over_the_counter_) return;
  const size_t shares = std::min(all.size(), UsableCores());
  ParallelFor(shares, [&](size_t share) {
    struct Step {
      std::tuple<bool, std::optional<Product>, size_t, Date> order;
      OtcRevaluation* code;
      Position position;
    };
    std::vector<Step> steps;
    for (size_t i = share; i < all.size(); i += shares) {
      for (const Position& position : holdings_of(i).positions) {
        const Deal& deal = *position.deal;
        steps.push_back({{position.is_order, deal.product,
                          absl::HashOf(deal.currency, deal.index, deal.csa), position.strike.end},
                         all[i]->over_the_counter_.get(),
                         position});
      }
    }
    std::ranges::sort(steps, {}, &Step::order);
    const Market::WorkspaceLease workspace = all.front()->market_->LeaseWorkspace();
    for (const Step& step : steps) step.code->PutOn(step.position, *workspace).IgnoreError();
  });
}

absl::StatusOr<size_t> Revaluation::CatchUp(const Holdings& holdings) {
  const Market::WorkspaceLease workspace = market_->LeaseWorkspace();
  absl::StatusOr<size_t> work =
      over_the_counter_ ? over_the_counter_->CatchUp(holdings.positions, *workspace) : 0;
  exchange_ = ExchangeRevaluation(*market_, clears_ ? from_.get() : nullptr);
  Faults faults;
  faults.Add(work.status());
  faults.Add(exchange_.PutOn(holdings.accounts, *workspace));
  PLIMSOLL_TRY(faults.ToStatus());

  RevaluationFact& code = exchange_.facts().front();
  if (over_the_counter_) over_the_counter_->AddTo(code);
  Amounts balances = holdings.balances;
  for (const StatementLine& line : code.lines) {
    balances[line.asset] = balances[line.asset] + line.amount;
  }
  if (clears_) PLIMSOLL_TRY(ChargePenalties(holdings, balances));
  PLIMSOLL_TRY(At("collateral", PostBalances(balances)));
  if (over_the_counter_) over_the_counter_->exposure().Parts(*workspace);
  return work;
}

absl::Status Revaluation::ChargePenalties(const Holdings& holdings, Amounts& balances) {
  const MarketData& data = market_->data();
  const std::string& base = data.currencies[MarketData::kBaseCurrency].name;
  PLIMSOLL_ASSIGN(
      FailedDeliveries failed,
      ChargeFailures(data, from_->data().as_of, holdings.arrears, exchange_.delivered(), balances));
  RevaluationFact& code = exchange_.facts().front();
  code.arrears = std::move(failed.arrears);
  for (const auto& [lacking, penalty] : failed.penalties) {
    code.lines.push_back({.date = data.as_of,
                          .kind = Payout::kPenalty,
                          .asset = base,
                          .amount = -penalty,
                          .instrument = lacking});
    balances[base] = balances[base] - penalty;
  }
  return absl::OkStatus();
}

absl::Status Revaluation::PostBalances(const Amounts& balances) {
  std::vector<Contribution> cash;
  for (const auto& [asset, balance] : balances) {
    PLIMSOLL_ASSIGN(const Tradable tradable, Tradable::OfAsset(*market_, asset));
    PLIMSOLL_ASSIGN(const Item item, tradable.At(balance, {}, asset));
    if (const auto* currency = std::get_if<Contribution>(&item)) {
      cash.push_back(*currency);
    } else if (exchange_.sums().HasRoomFor(item)) {
      exchange_.sums().Post(item, Holding::kCollateral, Direction::kOn);
    } else {
      return At(asset, TooLarge());
    }
  }
  return over_the_counter_ ? over_the_counter_->SetCash(std::move(cash)) : absl::OkStatus();
}

std::vector<RevaluationFact> Revaluation::TakeFacts() {
  std::vector<RevaluationFact> facts = std::move(exchange_.facts());
  for (RevaluationFact& fact : facts) std::ranges::sort(fact.cancelled_orders);
  std::ranges::stable_sort(facts.front().lines, {}, [](const StatementLine& line) {
    return std::tuple<bool, const TradeId&, bool, const AccountId&>(
        line.trade.empty(), line.trade, line.section.empty(), line.section);
  });
  return facts;
}

// The old sums stay here, to be freed away from the code's lock.
void Revaluation::Exchange(std::shared_ptr<const Market>& market, Portfolio& portfolio) {
  std::swap(market_, market);
  std::swap(exchange_.sums(), portfolio.exchange());
  if (over_the_counter_) {
    std::swap(over_the_counter_->exposure(), portfolio.over_the_counter());
  } else {
    portfolio.over_the_counter().MoveTo(*market);
  }
}

}  // namespace plimsoll
