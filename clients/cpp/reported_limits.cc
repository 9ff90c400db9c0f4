#include "plimsoll/clients/cpp/reported_limits.h"

#include <algorithm>

namespace plimsoll {

std::vector<LimitUpdate> ReportedLimits::Report(std::vector<LimitUpdate> updates,
                                                bool is_first_list) {
  if (is_first_list && !reported_.empty())
    std::ranges::move(EndingsOfMissing(updates), std::back_inserter(updates));
  has_reported_ = true;
  for (LimitUpdate& update : updates) Note(update);
  if (alerts_only_)
    std::erase_if(updates, [&](const LimitUpdate& one) {
      return one.event == LimitEvent::kChanged && !(call_alerts_ && one.HasCallsOrFlags());
    });
  return updates;
}

std::vector<LimitUpdate> ReportedLimits::EndingsOfMissing(
    const std::vector<LimitUpdate>& all) const {
  absl::flat_hash_map<AccountId, const LimitUpdate*> present;
  for (const LimitUpdate& update : all) present[update.account] = &update;
  std::vector<LimitUpdate> endings;
  for (const auto& [account, last] : reported_) {
    const auto code = present.find(last.code);
    if (present.contains(account) || (in_cluster_ && code == present.end())) continue;
    const LimitUpdate of_code = code != present.end() ? *code->second : LimitUpdate();
    endings.push_back({.account = account,
                       .code = last.code,
                       .event = LimitEvent::kEnded,
                       .use = Decimal(),
                       .trading = of_code.trading,
                       .market_version = of_code.market_version,
                       .time = UtcNow()});
  }
  std::ranges::sort(endings, {}, &LimitUpdate::account);
  return endings;
}

void ReportedLimits::AddEndedCalls(const std::vector<CallRecord>& calls,
                                   std::vector<LimitUpdate>& first_list) const {
  absl::flat_hash_map<AccountId, std::vector<CallRecord>> by_account;
  for (const CallRecord& call : calls) {
    if (call.ended_at >= began_) by_account[call.account].push_back(call);
  }
  for (LimitUpdate& update : first_list) {
    const auto ended = by_account.find(update.account);
    if (ended != by_account.end())
      update.calls.insert(update.calls.end(), ended->second.begin(), ended->second.end());
  }
}

void ReportedLimits::Note(LimitUpdate& update) {
  std::erase_if(update.calls, [&](const CallRecord& call) {
    return call.ended_at && !ended_calls_.emplace(call.account, call.number).second;
  });
  const auto is_ended_margin_call = [](const CallRecord& call) {
    return call.ended_at && call.asset.empty();
  };
  if (update.event == LimitEvent::kChanged && !update.margin_call &&
      std::ranges::any_of(update.calls, is_ended_margin_call))
    update.event = LimitEvent::kEased;
  const bool ended = update.event == LimitEvent::kEnded;
  const auto last = reported_.find(update.account);
  if (last != reported_.end() && !ended && !update.margin_call &&
      (last->second.margin_call || update.warning < last->second.warning))
    update.event = LimitEvent::kEased;
  if (ended || (alerts_only_ && !update.margin_call && !update.warning)) {
    reported_.erase(update.account);
  } else {
    reported_.insert_or_assign(update.account,
                               Reported{update.code, update.margin_call, update.warning});
  }
}

}  // namespace plimsoll
