#include "plimsoll/engine/markets/otc/otc_revaluation.h"

#include <mutex>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/engine/markets/otc/exercise_rates.h"
#include "plimsoll/engine/markets/otc/settlement.h"

namespace plimsoll {
namespace {

// A thread takes this many deals at a time, which is some milliseconds of work.
constexpr size_t kDealsOfBatch = 64;

template <typename Visit>
void ForEachOtcDeal(std::span<const AccountHoldings> accounts, const Visit& visit) {
  for (const AccountHoldings& account : accounts) {
    for (const HeldDeal& held : account.deals) {
      if (OtcFormOf(*held.deal) != nullptr) visit(held);
    }
  }
}

}  // namespace

OtcRevaluation::OtcRevaluation(const OtcMarket& next, const OtcMarket* running, Occasion occasion)
    : market_(&next), running_(running), occasion_(occasion) {
  if (market_ != running_) exposure_ = std::make_unique<OtcExposure>(next);
}

void OtcRevaluation::StartTogether(
    std::span<OtcRevaluation* const> all,
    const std::function<std::vector<AccountHoldings>(size_t)>& holdings_of) {
  if (all.empty() || !all.front()->exposure_) return;
  struct Step {
    std::tuple<bool, std::optional<Product>, size_t, Date> order;
    size_t code;
    HeldDeal held;
  };
  std::vector<Step> steps;
  for (size_t code = 0; code < all.size(); ++code) {
    ForEachOtcDeal(holdings_of(code), [&](const HeldDeal& held) {
      const Deal& deal = *held.deal;
      const size_t legs = absl::HashOf(deal.currency, deal.index, deal.csa);
      steps.push_back({{held.is_order, deal.product, legs, held.resolved.end}, code, held});
    });
  }
  std::ranges::sort(steps, {}, &Step::order);
  std::vector<std::mutex> in_use(all.size());
  ParallelForInIdleTime((steps.size() + kDealsOfBatch - 1) / kDealsOfBatch, [&](size_t batch) {
    const WorkspacePool::Lease workspace = all.front()->market_->LeaseWorkspace();
    const size_t end = std::min(steps.size(), (batch + 1) * kDealsOfBatch);
    for (size_t i = batch * kDealsOfBatch; i < end; ++i) {
      // A deal whose code another thread has is left for PutTrades, since that thread may be slow.
      const std::unique_lock lock(in_use[steps[i].code], std::try_to_lock);
      if (lock) all[steps[i].code]->PutOn(steps[i].held, *workspace).IgnoreError();
    }
  });
}

size_t OtcRevaluation::PutTrades(std::span<const AccountHoldings> accounts, Workspace& workspace,
                                 RevaluationReport& report) {
  if (market_ == running_) {
    exposure_.reset();
    return 0;
  }
  const size_t work = CatchUp(accounts, workspace, report.faults);
  ReportTrades(report);
  return work;
}

void OtcRevaluation::PutOrders(std::span<const AccountHoldings> /*accounts*/, Workspace& workspace,
                               RevaluationReport& report) {
  if (!exposure_) return;
  for (const auto& [deal, entry] : entries_) {
    if (entry.seen.is_order && !entry.kept)
      report.code().cancelled_orders.emplace_back(*entry.seen.id);
  }
  // Measuring the tails now saves that work at the code's first check in the new snapshot.
  exposure_->Parts(workspace);
}

void OtcRevaluation::Clear() {
  exposure_ = std::make_unique<OtcExposure>(*market_);
  entries_.clear();
  posted_cash_.clear();
}

void OtcRevaluation::SwapWith(OtcExposure& exposure) {
  if (exposure_) std::swap(*exposure_, exposure);
}

size_t OtcRevaluation::CatchUp(std::span<const AccountHoldings> accounts, Workspace& workspace,
                               RevaluationFaults& faults) {
  for (const Contribution& old : std::exchange(posted_cash_, {}))
    exposure_->Post(old, HeldAs::kCollateral, Direction::kOff);

  size_t work = 0;
  absl::flat_hash_map<const Deal*, const HeldDeal*> now;
  now.reserve(accounts.front().deals.size());
  ForEachOtcDeal(accounts, [&](const HeldDeal& held) { now.emplace(held.deal, &held); });
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto same = now.find(entry->first);
    if (same != now.end() && same->second->resolved == entry->second.seen.resolved) {
      now.erase(same);
      ++entry;
    } else {
      TakeOff(entry->second, workspace);
      entries_.erase(entry++);
      ++work;
    }
  }
  for (const auto& [deal, held] : now) {
    if (const absl::Status status = PutOn(*held, workspace); !status.ok())
      faults.Add(LabelOf(*held), status);
  }
  return work + now.size();
}

absl::Status OtcRevaluation::PutBalance(const Contribution& balance) {
  if (!exposure_) return absl::OkStatus();
  PLIMSOLL_TRY(Post(balance, HeldAs::kCollateral));
  posted_cash_.push_back(balance);
  return absl::OkStatus();
}

// Where the sums have no room, orders give way to trades and cash, and larger orders to smaller.
absl::Status OtcRevaluation::Post(const Contribution& contribution, HeldAs held_as) {
  while (!exposure_->HasRoomFor(contribution.gross)) {
    if (occasion_ == Occasion::kRestore ||
        !CancelOrderLargerThan(held_as == HeldAs::kOrder ? contribution.gross : 0))
      return TooLarge();
  }
  exposure_->Post(contribution, held_as, Direction::kOn);
  return absl::OkStatus();
}

bool OtcRevaluation::CancelOrderLargerThan(Ticks gross) {
  Entry* largest = nullptr;
  for (auto& [deal, entry] : entries_) {
    if (!entry.seen.is_order || !entry.kept || entry.gross <= gross) continue;
    largest = &entry;
    gross = entry.gross;
  }
  if (largest == nullptr) return false;
  // This needs a second workspace, since the contribution that needs room points into the first.
  TakeOff(*largest, *market_->LeaseWorkspace());
  largest->kept = false;
  return true;
}

absl::Status OtcRevaluation::PutOn(const HeldDeal& held, Workspace& workspace) {
  Entry entry{held, held.resolved};
  absl::Status status = held.is_order ? PutOrder(entry, workspace) : PutTrade(entry, workspace);
  if (!status.ok()) {
    if (!held.is_order || occasion_ == Occasion::kRestore) return status;
    entry.kept = false;
  }
  entries_.emplace(held.deal, std::move(entry));
  return absl::OkStatus();
}

absl::Status OtcRevaluation::PutOrder(Entry& entry, Workspace& workspace) {
  PLIMSOLL_ASSIGN(const OtcDeal priced,
                  market_->Price(*entry.seen.deal, {}, entry.resolved, HeldAs::kOrder, workspace));
  entry.kept = StaysOpen(market_->data(), entry.seen, priced, occasion_);
  return PostEntry(priced.instrument(), entry);
}

absl::Status OtcRevaluation::PutTrade(Entry& entry, Workspace& workspace) {
  PLIMSOLL_ASSIGN(
      const Instrument instrument,
      occasion_ == Occasion::kClearing
          ? Settle(entry, workspace)
          : market_->pricer().Price(*entry.seen.deal, entry.resolved, workspace.pricing));
  return PostEntry(instrument, entry);
}

absl::Status OtcRevaluation::PostEntry(const Instrument& instrument, Entry& entry) {
  PLIMSOLL_ASSIGN(const Contribution whole,
                  instrument.At(entry.resolved.notional, entry.resolved.level));
  entry.npv = ToMoney(whole.npv);
  entry.gross = whole.gross;
  return entry.kept ? Post(whole, entry.seen.held_as()) : absl::OkStatus();
}

void OtcRevaluation::TakeOff(const Entry& entry, Workspace& workspace) {
  if (!entry.kept) return;
  // Pricing cannot fail, since it succeeded on these terms when the deal went on.
  const absl::StatusOr<OtcDeal> priced =
      market_->Price(*entry.seen.deal, {}, entry.resolved, entry.seen.held_as(), workspace);
  PLIMSOLL_CHECK(priced.ok());
  const absl::StatusOr<Contribution> whole =
      priced->instrument().At(entry.resolved.notional, entry.resolved.level);
  PLIMSOLL_CHECK(whole.ok());
  exposure_->Post(*whole, entry.seen.held_as(), Direction::kOff);
}

absl::StatusOr<Instrument> OtcRevaluation::Settle(Entry& entry, Workspace& workspace) const {
  const Pricer& pricer = market_->pricer();
  const MarketData& data = market_->data();
  const Deal& deal = *entry.seen.deal;
  const auto add_line = [&](Payout kind, Date date, CurrencyId currency, Decimal amount) {
    if (amount == Decimal()) return;
    entry.lines.push_back(
        {TradeId(*entry.seen.id), date, kind, data.currencies[currency].name, amount});
  };
  PLIMSOLL_ASSIGN(const std::vector<Due> dues,
                  SettleDueFlows(pricer, deal, entry.resolved, workspace.pricing.flows));
  for (const Due& due : dues) {
    add_line(due.kind, due.date, due.currency, due.amount);
    if (due.kind == Payout::kExercise) entry.expired_on = due.date;
  }

  PLIMSOLL_ASSIGN(Instrument instrument, pricer.Price(deal, entry.resolved, workspace.pricing));
  PLIMSOLL_ASSIGN(const Contribution whole,
                  instrument.At(entry.resolved.notional, entry.resolved.level));
  PLIMSOLL_ASSIGN(const CsaValue value, ValueInCsa(pricer, deal, whole.npv));
  add_line(Payout::kVariationMargin, data.as_of, value.currency,
           value.npv - VariationMarginOf(deal, entry.resolved));
  entry.resolved.settled_margin = value.npv;
  PLIMSOLL_TRY(pricer.SetVariationMargin(deal, entry.resolved, instrument));
  entry.kept = instrument.flow_dates().first_owed.has_value();
  return instrument;
}

void OtcRevaluation::ReportTrades(RevaluationReport& report) const {
  RevaluationFact& fact = report.code();
  for (const auto& [deal, entry] : entries_) {
    if (entry.seen.is_order) continue;
    fact.trades.push_back({TradeId(*entry.seen.id), entry.resolved, entry.npv, entry.kept});
    fact.lines.insert(fact.lines.end(), entry.lines.begin(), entry.lines.end());
    if (!entry.expired_on) continue;
    if (std::optional<std::string> warning = WarningOfExercise(
            running_->data().as_of, market_->data(), deal->currency, *entry.expired_on))
      report.warnings.insert(*std::move(warning));
  }
}

}  // namespace plimsoll
