#include "plimsoll/engine/clearing/revaluation.h"

#include <algorithm>
#include <tuple>

#include "plimsoll/engine/clearing/bond_payments.h"
#include "plimsoll/engine/clearing/charges.h"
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

Revaluation::Revaluation(std::shared_ptr<const Market> next, std::shared_ptr<const Market> running,
                         Occasion occasion)
    : market_(std::move(next)),
      running_(std::move(running)),
      occasion_(occasion),
      sums_(*market_, running_.get(), occasion) {}

void Revaluation::StartTogether(std::span<Revaluation* const> all,
                                const std::function<Holdings(size_t)>& holdings_of) {
  std::vector<PortfolioRevaluation*> sums;
  sums.reserve(all.size());
  for (Revaluation* one : all) sums.push_back(&one->sums_);
  PortfolioRevaluation::StartTogether(sums, [&](size_t i) { return holdings_of(i).accounts; });
}

size_t Revaluation::CatchUp(const Holdings& holdings) {
  report_ = {};
  revalued_ = {.code = holdings.accounts.front().account, .condition = holdings.condition};
  const bool was_faulty = !holdings.condition.fault.empty();
  size_t work = 0;
  // Only an update or a clearing tries a faulty code again. A widening builds no scenario vectors,
  // so it could not fill the code's empty sums.
  if (was_faulty && (occasion_ == Occasion::kRestore || running_->SharesVectorsWith(*market_))) {
    SetAside(holdings, holdings.condition.fault);
  } else {
    work = Revalue(holdings);
    if (!faults().empty() && occasion_ != Occasion::kRestore && !faults().IsOfTheMarket()) {
      const absl::Status cause = faults().ToStatus();
      const std::string_view lines = MessageOf(cause);
      SetAside(holdings, std::string(CutTo(lines.substr(0, lines.find('\n')), kLongestFault)));
      work = 0;  // Another round would only meet the fault again.
    }
  }
  revalued_.facts = std::move(report_.facts);
  SortForStatements(revalued_.facts);
  return work;
}

size_t Revaluation::Revalue(const Holdings& holdings) {
  const Market::WorkspaceLease workspace = market_->LeaseWorkspace();
  const size_t work = sums_.PutTrades(holdings.accounts, *workspace, report_);
  RevaluationFact& code = report_.code();
  revalued_.condition.fault.clear();
  if (occasion_ == Occasion::kClearing) {
    const Date since = holdings.condition.unsettled_since.value_or(running_->data().as_of);
    AddBondPayments(market_->data(), since, holdings.balances, code);
    report_.faults.Add("charges", AddCharges(*market_, since, holdings, code, revalued_.condition));
    code.two_sided = true;
    revalued_.condition.unsettled_since.reset();
  }
  sums_.PutBalances(ClosingBalances(holdings.balances, code.lines), report_);
  sums_.PutOrders(holdings.accounts, *workspace, report_);
  return work;
}

void Revaluation::SetAside(const Holdings& holdings, std::string fault) {
  sums_.Clear();
  report_ = {.facts = std::vector<RevaluationFact>(holdings.accounts.size())};
  revalued_.condition = holdings.condition;
  revalued_.condition.fault = std::move(fault);
  if (occasion_ == Occasion::kClearing && !revalued_.condition.unsettled_since)
    revalued_.condition.unsettled_since = running_->data().as_of;
  for (size_t node = 0; node < holdings.accounts.size(); ++node) {
    for (const HeldDeal& held : holdings.accounts[node].deals) {
      if (held.is_order) report_.facts[node].cancelled_orders.emplace_back(*held.id);
    }
  }
}

// The old sums stay here, so that they are freed after the code's lock is released.
void Revaluation::SwapWith(std::shared_ptr<const Market>& market, Portfolio& portfolio) {
  std::swap(market_, market);
  sums_.SwapWith(portfolio);
}

}  // namespace plimsoll
