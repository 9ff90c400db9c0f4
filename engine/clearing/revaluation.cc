#include "plimsoll/engine/clearing/revaluation.h"

#include <algorithm>
#include <tuple>

#include "plimsoll/engine/clearing/charges.h"
#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/ledger/statements.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestFault = 500;

void SortForStatements(std::vector<RevaluationFact>& facts) {
  for (RevaluationFact& fact : facts) std::ranges::sort(fact.cancelled_orders);
  std::ranges::stable_sort(facts.front().lines, {}, [](const StatementLine& line) {
    return std::tuple<bool, const TradeId&, bool, const AccountId&>(
        line.trade.empty(), line.trade, line.section.empty(), line.section);
  });
}

}  // namespace

Revaluation::Revaluation(std::shared_ptr<const Market> to, std::shared_ptr<const Market> from,
                         Occasion occasion)
    : market_(std::move(to)),
      from_(std::move(from)),
      occasion_(occasion),
      shares_vectors_(from_ && from_->SharesVectorsWith(*market_)),
      exchange_(*market_, occasion) {
  if (!shares_vectors_) over_the_counter_ = std::make_unique<OtcRevaluation>(*market_, occasion);
}

void Revaluation::StartTogether(std::span<Revaluation* const> all,
                                const std::function<Holdings(size_t)>& holdings_of) {
  if (all.empty() || !all.front()->over_the_counter_) return;
  const size_t shares = std::min(all.size(), UsableCores());
  ParallelFor(shares, [&](size_t share) {
    struct Step {
      std::tuple<bool, std::optional<Product>, size_t, Date> order;
      OtcRevaluation* code;
      HeldDeal position;
    };
    std::vector<Step> steps;
    for (size_t i = share; i < all.size(); i += shares) {
      for (const HeldDeal& position : holdings_of(i).positions) {
        const Deal& deal = *position.deal;
        steps.push_back({{position.is_order, deal.product,
                          absl::HashOf(deal.currency, deal.index, deal.csa), position.resolved.end},
                         all[i]->over_the_counter_.get(),
                         position});
      }
    }
    std::ranges::sort(steps, {}, &Step::order);
    const Market::WorkspaceLease workspace = all.front()->market_->LeaseWorkspace();
    for (const Step& step : steps) step.code->PutOn(step.position, *workspace).IgnoreError();
  });
}

size_t Revaluation::CatchUp(const Holdings& holdings) {
  faults_ = {};
  expiries_.clear();
  revalued_ = {.code = holdings.accounts.front().account, .condition = holdings.condition};
  const bool was_faulty = !holdings.condition.fault.empty();
  size_t work = 0;
  // Only an update or a clearing tries a faulty code again. A widening has no vectors to give it.
  if (was_faulty && (occasion_ == Occasion::kRestore || shares_vectors_)) {
    SetAside(holdings, holdings.condition.fault);
  } else {
    work = Revalue(holdings);
    if (!faults_.empty() && occasion_ != Occasion::kRestore && !faults_.IsOfTheMarket()) {
      const absl::Status cause = std::exchange(faults_, {}).ToStatus();
      const std::string_view lines = MessageOf(cause);
      SetAside(holdings, std::string(CutTo(lines.substr(0, lines.find('\n')), kLongestFault)));
      work = 0;  // Another round would only meet the fault again.
    }
  }
  SortForStatements(revalued_.facts);
  return work;
}

size_t Revaluation::Revalue(const Holdings& holdings) {
  const Market::WorkspaceLease workspace = market_->LeaseWorkspace();
  if (shares_vectors_) over_the_counter_.reset();
  const size_t work =
      over_the_counter_ ? over_the_counter_->CatchUp(holdings.positions, *workspace, faults_) : 0;
  exchange_ = ExchangeRevaluation(*market_, occasion_, from_.get());
  exchange_.PutTrades(holdings.accounts, *workspace, faults_);

  RevaluationFact& code = exchange_.facts().front();
  if (over_the_counter_) over_the_counter_->AddTrades(code, expiries_);
  revalued_.condition.fault.clear();
  if (occasion_ == Occasion::kClearing) {
    const Date since = holdings.condition.unsettled_since.value_or(from_->data().as_of);
    faults_.Add("charges", AddCharges(market_->data(), since, holdings, exchange_.delivered(), code,
                                      revalued_.condition));
    code.two_sided = true;
    revalued_.condition.unsettled_since.reset();
  }
  PostBalances(ClosingBalances(holdings.balances, code.lines));
  exchange_.PutOrders(holdings.accounts, *workspace, faults_);
  if (over_the_counter_) {
    over_the_counter_->AddCancelledOrders(code);
    over_the_counter_->exposure().Parts(*workspace);
  }
  revalued_.facts = std::move(exchange_.facts());
  return work;
}

void Revaluation::PostBalances(const Amounts& balances) {
  const auto post = [&](const std::string& asset, Decimal balance) {
    PLIMSOLL_ASSIGN(const Tradable tradable, Tradable::OfAsset(*market_, asset));
    PLIMSOLL_ASSIGN(const Item item, tradable.At(balance, {}, asset));
    const auto* cash = std::get_if<Contribution>(&item);
    if (cash == nullptr) return At(asset, exchange_.Post(item, Holding::kCollateral));
    return over_the_counter_ ? At(asset, over_the_counter_->PostCash(*cash)) : absl::OkStatus();
  };
  for (const auto& [asset, balance] : balances) faults_.Add("collateral", post(asset, balance));
}

void Revaluation::SetAside(const Holdings& holdings, std::string fault) {
  over_the_counter_ = std::make_unique<OtcRevaluation>(*market_, occasion_);
  exchange_ = ExchangeRevaluation(*market_, occasion_);
  expiries_.clear();
  revalued_.condition = holdings.condition;
  revalued_.condition.fault = std::move(fault);
  if (occasion_ == Occasion::kClearing && !revalued_.condition.unsettled_since)
    revalued_.condition.unsettled_since = from_->data().as_of;
  revalued_.facts.assign(holdings.accounts.size(), {});
  const auto cancel = [](const std::vector<HeldDeal>& positions, RevaluationFact& fact) {
    for (const HeldDeal& position : positions) {
      if (position.is_order) fact.cancelled_orders.emplace_back(*position.id);
    }
  };
  cancel(holdings.positions, revalued_.facts.front());
  for (size_t node = 0; node < holdings.accounts.size(); ++node)
    cancel(holdings.accounts[node].positions, revalued_.facts[node]);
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
