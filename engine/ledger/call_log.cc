#include "plimsoll/engine/ledger/call_log.h"

#include <algorithm>

namespace plimsoll {

void CallLog::Apply(const CallRecord& call) {
  const auto known = std::ranges::find(open, call.number, &CallRecord::number);
  if (call.outcome == CallOutcome::kOpen) {
    (known != open.end() ? *known : open.emplace_back()) = call;
    return;
  }
  if (known != open.end()) open.erase(known);
  if (ended.size() == kEndedKept) ended.erase(ended.begin());
  ended.push_back(call);
  ++ended_count;
}

}  // namespace plimsoll
