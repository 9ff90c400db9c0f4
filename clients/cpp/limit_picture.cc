#include "plimsoll/clients/cpp/limit_picture.h"

#include <algorithm>

namespace plimsoll {

std::vector<LimitUpdate> LimitPicture::Tell(std::vector<LimitUpdate> updates, bool from_the_top) {
  if (from_the_top && !told_.empty())
    std::ranges::move(EndingsOfMissing(updates), std::back_inserter(updates));
  for (LimitUpdate& update : updates) Note(update);
  if (alerts_only_)
    std::erase_if(updates,
                  [](const LimitUpdate& one) { return one.event == LimitEvent::kChanged; });
  return updates;
}

std::vector<LimitUpdate> LimitPicture::EndingsOfMissing(const std::vector<LimitUpdate>& all) const {
  absl::flat_hash_map<AccountId, const LimitUpdate*> present;
  for (const LimitUpdate& update : all) present[update.account] = &update;
  std::vector<LimitUpdate> endings;
  for (const auto& [account, told] : told_) {
    const auto code = present.find(told.code);
    if (present.contains(account) || (in_cluster_ && code == present.end())) continue;
    const LimitUpdate of_code = code != present.end() ? *code->second : LimitUpdate();
    endings.push_back({.account = account,
                       .code = told.code,
                       .event = LimitEvent::kEnded,
                       .use = Decimal(),
                       .trading = of_code.trading,
                       .market_version = of_code.market_version,
                       .time = UtcNow()});
  }
  std::ranges::sort(endings, {}, &LimitUpdate::account);
  return endings;
}

void LimitPicture::Note(LimitUpdate& update) {
  const bool ended = update.event == LimitEvent::kEnded;
  const auto told = told_.find(update.account);
  if (told != told_.end() && !ended && !update.margin_call &&
      (told->second.margin_call || update.warning < told->second.warning))
    update.event = LimitEvent::kEased;
  if (ended || (alerts_only_ && !update.margin_call && !update.warning)) {
    told_.erase(update.account);
  } else {
    told_.insert_or_assign(update.account, Told{update.code, update.margin_call, update.warning});
  }
}

}  // namespace plimsoll
