#include "plimsoll/server/feed/subscription.h"

#include <algorithm>

#include "plimsoll/server/access/caller_view.h"

namespace plimsoll {
namespace {

// Tells a member that an account is no longer its own, and nothing of the account's figures.
LimitUpdate Withdrawal(const LimitUpdate& latest) {
  return {.account = latest.account,
          .code = latest.code,
          .event = LimitEvent::kEnded,
          .use = Decimal(),
          .market_version = latest.market_version,
          .time = latest.time,
          .closed = true};
}

}  // namespace

absl::Status CheckWarningLevels(const std::vector<Decimal>& levels) {
  if (levels.size() > WatchQuery::kMostLevels)
    return BadInput("takes at most {} levels", WatchQuery::kMostLevels);
  for (const Decimal level : levels) {
    // A level below 1 is far more likely a fraction given by mistake, such as 0.8 for 80%.
    if (level < Decimal(1) || level > Decimal(1'000))
      return BadInput("{} is not from 1 to 1000 percent", level.ToString());
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Subscription>> Subscription::Open(LimitFeed& feed,
                                                                 const Caller& caller,
                                                                 const WatchQuery& query) {
  PLIMSOLL_TRY(At("warn_at", CheckWarningLevels(query.warn_at)));
  if (query.codes.size() > WatchQuery::kMostCodes)
    return BadInput("codes: are {}, and may be at most {}", query.codes.size(),
                    WatchQuery::kMostCodes);
  const CallerView view(feed.book(), caller);
  // A watch that is opened again after a break must not fail because one of its codes has closed.
  for (const AccountId& code : query.codes)
    PLIMSOLL_TRY(At("codes", view.CheckCodeEvenIfClosed(code)));
  feed.Refresh();
  return std::make_unique<Subscription>(feed, caller, query);
}

Subscription::Subscription(LimitFeed& feed, const Caller& caller, const WatchQuery& query)
    : feed_(feed),
      caller_(caller),
      codes_(query.codes.begin(), query.codes.end()),
      levels_(query.warn_at.empty() ? feed.warn_at() : query.warn_at),
      alerts_only_(query.alerts_only),
      call_alerts_(query.call_alerts) {
  std::ranges::sort(levels_);
  ++feed_.watchers_;
}

absl::StatusOr<std::vector<LimitUpdate>> Subscription::Next() {
  const auto deadline =
      std::chrono::steady_clock::now() + (seen_ ? kHeartbeat : std::chrono::seconds(0));
  std::vector<LimitUpdate> updates;
  do {
    PLIMSOLL_ASSIGN(seen_, feed_.ReadAfter(seen_.value_or(0), deadline,
                                           [&](size_t row, const LimitFeed::Entry& entry) {
                                             Take(row, entry, updates);
                                           }));
  } while (updates.empty() && std::chrono::steady_clock::now() < deadline);
  return updates;
}

void Subscription::Take(size_t row, const LimitFeed::Entry& entry, std::vector<LimitUpdate>& out) {
  const LimitUpdate& latest = entry.update;
  if (!codes_.empty() && !codes_.contains(latest.code)) return;
  if (!caller_.Sees(latest.code, latest.member)) {
    if (of_member_.erase(row) > 0) out.push_back(Withdrawal(latest));
    return;
  }
  const bool ended = latest.event == LimitEvent::kEnded;
  if (ended) {
    of_member_.erase(row);
  } else if (!caller_.token().member.empty()) {
    of_member_.insert(row);
  }
  if (ended && !seen_ && !(latest.closed && codes_.contains(latest.account))) return;
  const auto reached =
      latest.use
          ? static_cast<size_t>(std::ranges::upper_bound(levels_, *latest.use) - levels_.begin())
          : levels_.size();
  const auto alert = static_cast<uint8_t>(latest.margin_call ? levels_.size() + 1 : reached);
  alerts_.resize(std::max(alerts_.size(), row + 1));
  const uint8_t before = std::exchange(alerts_[row], alert);
  std::vector<CallRecord> calls;
  for (const auto& [changed, call] : entry.calls) {
    if (seen_ ? changed > *seen_ : !call.ended_at) calls.push_back(call);
  }
  const uint64_t flagged =
      latest.flagged_fills == 0
          ? 0
          : latest.flagged_fills - std::exchange(flagged_fills_[row], latest.flagged_fills);
  const bool has_news = !calls.empty() || (seen_ && flagged > 0);
  // A margin call may have come and gone since the last read.
  const bool has_eased =
      !latest.margin_call && std::ranges::any_of(calls, [&](const CallRecord& call) {
        return call.asset.empty() && call.account == latest.account;
      });
  if (alerts_only_ && alert == before && !ended && !has_eased && !(call_alerts_ && has_news))
    return;

  LimitUpdate& update = out.emplace_back(latest);
  update.calls = std::move(calls);
  update.flagged_fills = seen_ ? flagged : 0;
  if (reached > 0) update.warning = levels_[reached - 1];
  if (ended || (alert == before && !has_eased)) return;
  const LimitEvent worse = latest.margin_call ? LimitEvent::kMarginCall : LimitEvent::kWarning;
  update.event = alert > before ? worse : LimitEvent::kEased;
}

}  // namespace plimsoll
