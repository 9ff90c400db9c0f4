#include "plimsoll/server/feed/limit_feed.h"

#include "plimsoll/server/common/periodic.h"

namespace plimsoll {

LimitFeed::LimitFeed(const Book& book, std::vector<Decimal> warn_at, bool keeps_history)
    : book_(book),
      warn_at_(std::move(warn_at)),
      keeps_history_(keeps_history),
      sampler_(book, keeps_history) {
  if (keeps_history_) Refresh();
  sampling_ = Periodically(kInterval, [this](const std::stop_token& /*stop*/) {
    if (keeps_history_ || watchers_ > 0) Refresh();
  });
}

void LimitFeed::Entry::Take(uint64_t now, LimitUpdate latest) {
  sequence = now;
  // An open call that the update lacks has ended along with the account's own limit.
  std::erase_if(calls, [&](const auto& held) {
    return !held.second.ended_at &&
           std::ranges::count(latest.calls, held.second.number, &CallRecord::number) == 0;
  });
  for (CallRecord& call : std::exchange(latest.calls, {})) {
    const auto held =
        std::ranges::find(calls, call.number, [](const auto& one) { return one.second.number; });
    if (held == calls.end()) {
      calls.emplace_back(now, std::move(call));
      continue;
    }
    if (held->second.overdue != call.overdue || held->second.outcome != call.outcome)
      held->first = now;
    held->second = std::move(call);
  }
  while (calls.size() > CallLog::kEndedKept) {
    const auto oldest = std::ranges::find_if(
        calls, [](const auto& held) { return held.second.ended_at.has_value(); });
    if (oldest == calls.end()) break;
    calls.erase(oldest);
  }
  update = std::move(latest);
}

void LimitFeed::Refresh() {
  const std::scoped_lock one_at_a_time(sampler_mutex_);
  const UtcTime now = UtcNow();
  Sampler::Changes changes = sampler_.Sample(now);
  std::unique_lock lock(mutex_);
  if (std::exchange(market_version_, changes.market_version) != changes.market_version)
    market_since_ = now;
  for (auto& [code, refusal] : changes.refusals) {
    std::deque<Refused>& refusals = histories_[code].refusals;
    refusals.push_front({now, std::move(refusal)});
    if (refusals.size() > kRefusalsKept) refusals.pop_back();
  }
  for (auto& [code, fill] : changes.flagged_fills) {
    std::deque<Flagged>& fills = histories_[code].flagged_fills;
    fills.push_front({now, std::move(fill)});
    if (fills.size() > kRefusalsKept) fills.pop_back();
  }
  if (changes.updates.empty()) return;
  ++sequence_;
  for (auto& [row, update] : changes.updates) {
    if (keeps_history_ && update.account == update.code)
      histories_[update.code].history.Add({now, update.limit.ToDouble()});
    rows_.resize(std::max(rows_.size(), row + 1));
    rows_[row].Take(sequence_, std::move(update));
  }
  lock.unlock();
  changed_.notify_all();
}

void LimitFeed::Close() {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  changed_.notify_all();
}

absl::StatusOr<uint64_t> LimitFeed::ReadAfter(
    uint64_t seen, std::chrono::steady_clock::time_point deadline,
    absl::FunctionRef<void(size_t, const Entry&)> take) const {
  std::shared_lock lock(mutex_);
  if (!changed_.wait_until(lock, deadline, [&] { return closed_ || sequence_ > seen; }))
    return seen;
  if (closed_) return absl::UnavailableError("the server is stopping");
  for (size_t row = 0; row < rows_.size(); ++row) {
    if (rows_[row].sequence > seen) take(row, rows_[row]);
  }
  return sequence_;
}

std::vector<LimitHistory::Point> LimitFeed::History(const AccountId& code) const {
  const std::shared_lock lock(mutex_);
  const auto past = histories_.find(code);
  return past != histories_.end() ? past->second.history.Points()
                                  : std::vector<LimitHistory::Point>();
}

std::vector<LimitFeed::Refused> LimitFeed::Refusals(const AccountId& code) const {
  const std::shared_lock lock(mutex_);
  const auto past = histories_.find(code);
  if (past == histories_.end()) return {};
  return {past->second.refusals.begin(), past->second.refusals.end()};
}

std::vector<LimitFeed::Flagged> LimitFeed::FlaggedFills(const AccountId& code) const {
  const std::shared_lock lock(mutex_);
  const auto past = histories_.find(code);
  if (past == histories_.end()) return {};
  return {past->second.flagged_fills.begin(), past->second.flagged_fills.end()};
}

LimitFeed::Summary LimitFeed::Summarise() const {
  const std::shared_lock lock(mutex_);
  Summary summary{
      .market_version = market_version_, .market_since = market_since_, .watchers = watchers_};
  for (const Entry& row : rows_) {
    if (row.update.account != row.update.code || row.update.event == LimitEvent::kEnded) continue;
    ++summary.codes;
    if (row.update.margin_call) ++summary.margin_calls;
  }
  return summary;
}

}  // namespace plimsoll
