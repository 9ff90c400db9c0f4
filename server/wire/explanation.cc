#include <algorithm>
#include <limits>

#include "plimsoll/server/wire/risk.h"

namespace plimsoll::wire {
namespace {

// A page holds at most this many factor moves, contributions and grid results together.
constexpr size_t kPartsInPage = 5'000;

// A count of zero, or one too large for the field, is sent as the largest value, so that the server
// refuses it. On the wire, zero would ask for the default.
uint32_t CountToWire(size_t count) {
  constexpr size_t kMost = std::numeric_limits<uint32_t>::max();
  return static_cast<uint32_t>(count == 0 ? kMost : std::min(count, kMost));
}

absl::Status AppendTail(const v1::SetTail& message, std::vector<SetTail>& tails) {
  if (message.has_measure()) {
    tails.push_back({.group = message.group(),
                     .scenarios = message.scenarios(),
                     .counts = {message.counts().begin(), message.counts().end()}});
    PLIMSOLL_TRY(ReadPlainField("set", message.set(), tails.back().set));
    PLIMSOLL_TRY(ReadMessageField("measure", message.has_measure(), message.measure(),
                                  tails.back().measure));
    PLIMSOLL_TRY(
        ReadMessageField("lowest", message.has_lowest(), message.lowest(), tails.back().lowest));
    PLIMSOLL_TRY(ReadMessageField("highest", message.has_highest(), message.highest(),
                                  tails.back().highest));
  }
  if (tails.empty()) return BadInput("measure: is missing");
  return AppendAll(message.worst(), tails.back().worst);
}

}  // namespace

void Write(const ExplainQuery& query, v1::ExplainLimitRequest* out) {
  out->set_account(query.account.text());
  out->set_scenarios(CountToWire(query.scenarios));
  out->set_holdings(CountToWire(query.holdings));
}

absl::Status Read(const v1::ExplainLimitRequest& message, ExplainQuery& out) {
  out = {AccountId(message.account())};
  if (message.scenarios() > 0) out.scenarios = message.scenarios();
  if (message.holdings() > 0) out.holdings = message.holdings();
  return CheckAllKnown(message);
}

void SendExplanation(const Explanation& explanation,
                     const std::function<bool(const v1::ExplainLimitResponse&)>& send) {
  v1::ExplainLimitResponse page;
  size_t parts = 0;
  bool open = true;
  const auto make_room = [&](size_t more) {
    parts += more;
    if (parts <= kPartsInPage) return;
    open = open && send(page);
    page.Clear();
    parts = more;
  };
  Write(explanation.limit, page.mutable_limit());
  page.set_binding(ToWire<v1::ScenarioSet>(explanation.binding));
  for (const SetTail& tail : explanation.tails) {
    const auto begin = [&] {
      v1::SetTail* entry = page.add_tails();
      entry->set_set(ToWire<v1::ScenarioSet>(tail.set));
      entry->set_group(static_cast<uint32_t>(tail.group));
      return entry;
    };
    v1::SetTail* entry = begin();
    entry->set_scenarios(tail.scenarios);
    Write(tail.measure, entry->mutable_measure());
    Write(tail.lowest, entry->mutable_lowest());
    Write(tail.highest, entry->mutable_highest());
    entry->mutable_counts()->Add(tail.counts.begin(), tail.counts.end());
    for (const TailScenario& scenario : tail.worst) {
      make_room(1 + scenario.moves.size());
      if (page.tails().empty()) entry = begin();
      Write(scenario, entry->add_worst());
    }
  }
  for (const HoldingShare& share : explanation.contributions) {
    make_room(1);
    Write(share, page.add_contributions());
  }
  for (const GroupResults& group : explanation.groups) {
    make_room(group.results.size());
    Write(group, page.add_groups());
  }
  if (open) send(page);
}

absl::Status Append(const v1::ExplainLimitResponse& page, Explanation& out) {
  if (page.has_limit()) PLIMSOLL_TRY(Read(page.limit(), out.limit));
  // Only the first page names the binding set.
  if (page.binding() != 0) PLIMSOLL_TRY(ReadPlainField("binding", page.binding(), out.binding));
  for (const v1::SetTail& tail : page.tails()) PLIMSOLL_TRY(AppendTail(tail, out.tails));
  PLIMSOLL_TRY(AppendAll(page.contributions(), out.contributions));
  return AppendAll(page.groups(), out.groups);
}

}  // namespace plimsoll::wire
