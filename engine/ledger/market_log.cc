#include "plimsoll/engine/ledger/market_log.h"

#include <utility>

#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const MarketLog::Session& before, const MarketLog::Session& now) {
  if (before.clearing != now.clearing) return "id";
  if (before.fingerprint != now.fingerprint) return "market";
  if (before.change.as_of != now.change.as_of) return "as_of";
  if (before.change.reset_values != now.change.reset_values) return "reset_values";
  if (before.change.futures != now.change.futures) return "futures";
  if (before.change.options != now.change.options) return "options";
  return before.change.values != now.change.values ? "values" : "";
}

std::string_view Difference(const MarketLog::Widened& before, const MarketLog::Widened& now) {
  if (before.widening.future != now.widening.future) return "future";
  if (before.widening.side != now.widening.side) return "side";
  return before.widening.limit != now.widening.limit ? "limit" : "";
}

std::string_view Difference(const MarketLog::Shifted& before, const MarketLog::Shifted& now) {
  if (before.shift.target != now.shift.target) return "target";
  return before.shift.size != now.shift.size ? "size" : "";
}

}  // namespace

void MarketLog::Add(const RequestId& id, Entry entry) {
  const auto* session = std::get_if<Session>(&entry);
  if (session != nullptr && session->clearing) last_clearing = id;
  entries.emplace(id, std::move(entry));
}

void MarketLog::Forget() {
  aged.erase(last_clearing);
  for (const RequestId& id : std::exchange(aged, {})) entries.erase(id);
  for (const auto& [id, entry] : entries) aged.insert(id);
}

std::optional<Date> MarketLog::LastClearingDate() const {
  const auto found = entries.find(last_clearing);
  const auto* session = found != entries.end() ? std::get_if<Session>(&found->second) : nullptr;
  return session != nullptr ? std::optional(session->result.as_of) : std::nullopt;
}

std::map<std::string, ValueOnceSet> MarketLog::ValuesSetSinceFiles() const {
  std::map<uint64_t, const Session*> in_order;
  for (const auto& [id, entry] : entries) {
    if (const auto* session = std::get_if<Session>(&entry))
      in_order.emplace(session->result.market_version, session);
  }
  std::map<std::string, ValueOnceSet> set;
  for (const auto& [version, session] : in_order) {
    if (session->fingerprint) set.clear();
    for (const auto& [name, value] : session->change.values)
      set[name] = {session->result.as_of, value};
  }
  return set;
}

absl::StatusOr<const MarketLog::Entry*> MarketLog::FindRetry(const RequestId& id,
                                                             const Entry& now) const {
  PLIMSOLL_TRY(CheckId("id", id.text()));
  const auto found = entries.find(id);
  if (found == entries.end()) return nullptr;
  const auto difference = [&]<typename Kind>(const Kind& before) -> std::string_view {
    const auto* same_kind = std::get_if<Kind>(&now);
    return same_kind != nullptr ? Difference(before, *same_kind) : "id";
  };
  PLIMSOLL_TRY(CheckRetry(id.text(), std::visit(difference, found->second)));
  return &found->second;
}

}  // namespace plimsoll
