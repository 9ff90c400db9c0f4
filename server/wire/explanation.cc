#include <algorithm>

#include "plimsoll/server/wire/pages.h"

namespace plimsoll::wire {
namespace {

static_assert(v1::ScenarioSet_MAX == NamesOf(SetKind{}).size());
static_assert(v1::MoveUnit_MAX == NamesOf(MoveUnit{}).size());
static_assert(v1::HoldingKind_MAX == NamesOf(HoldingKind{}).size());

// Of factor moves, contributions and grid results together.
constexpr size_t kPartsInPage = 5'000;

// So that a count past what the field holds is refused, and does not wrap round.
uint32_t CountToWire(size_t count) {
  constexpr size_t kMost = std::numeric_limits<uint32_t>::max();
  return static_cast<uint32_t>(count == 0 ? kMost : std::min(count, kMost));
}

void WriteScenario(const TailScenario& scenario, v1::TailScenario* out) {
  out->set_name(scenario.name);
  out->set_rank(scenario.rank);
  Write(scenario.result, out->mutable_result());
  Write(scenario.weight, out->mutable_weight());
  for (const FactorMove& move : scenario.moves) {
    v1::FactorMove* message = out->add_moves();
    message->set_factor(move.factor);
    Write(move.change, message->mutable_change());
    message->set_unit(ToWire<v1::MoveUnit>(std::optional(move.unit)));
  }
}

absl::Status ReadScenario(const v1::TailScenario& message, TailScenario& out) {
  out = {message.name(), message.rank()};
  PLIMSOLL_READ_FIELD(message, result, out.result);
  PLIMSOLL_READ_FIELD(message, weight, out.weight);
  for (const v1::FactorMove& move : message.moves()) {
    out.moves.push_back({move.factor()});
    PLIMSOLL_READ_FIELD(move, change, out.moves.back().change);
    PLIMSOLL_TRY(ReadEnum("unit", move.unit(), out.moves.back().unit));
  }
  return absl::OkStatus();
}

void WriteShare(const HoldingShare& share, v1::Contribution* out) {
  out->set_kind(ToWire<v1::HoldingKind>(std::optional(share.kind)));
  out->set_account(share.account.text());
  out->set_name(share.name);
  Write(share.value, out->mutable_value());
  Write(share.risk, out->mutable_risk());
  Write(share.event, out->mutable_event());
  Write(share.concentration, out->mutable_concentration());
  Write(share.margin, out->mutable_margin());
  Write(share.Total(), out->mutable_total());
}

absl::Status ReadShare(const v1::Contribution& message, HoldingShare& out) {
  out = {.account = AccountId(message.account()), .name = message.name()};
  PLIMSOLL_READ_FIELD(message, value, out.value);
  PLIMSOLL_READ_FIELD(message, risk, out.risk);
  PLIMSOLL_READ_FIELD(message, event, out.event);
  PLIMSOLL_READ_FIELD(message, concentration, out.concentration);
  PLIMSOLL_READ_FIELD(message, margin, out.margin);
  return ReadEnum("kind", message.kind(), out.kind);
}

void WriteGroup(const GroupResults& group, v1::GroupResults* out) {
  out->set_future(group.future);
  for (const Decimal price : group.prices) Write(price, out->add_prices());
  for (const Decimal multiplier : group.volatility_multipliers)
    Write(multiplier, out->add_volatility_multipliers());
  for (const Money result : group.results) Write(result, out->add_results());
}

absl::Status AppendTail(const v1::SetTail& message, std::vector<SetTail>& tails) {
  if (message.has_measure()) {
    tails.push_back({.group = message.group(),
                     .scenarios = message.scenarios(),
                     .counts = {message.counts().begin(), message.counts().end()}});
    PLIMSOLL_TRY(ReadEnum("set", message.set(), tails.back().set));
    PLIMSOLL_READ_FIELD(message, measure, tails.back().measure);
    PLIMSOLL_READ_FIELD(message, lowest, tails.back().lowest);
    PLIMSOLL_READ_FIELD(message, highest, tails.back().highest);
  }
  if (tails.empty()) return BadInput("measure: is missing");
  for (const v1::TailScenario& scenario : message.worst())
    PLIMSOLL_TRY(ReadScenario(scenario, tails.back().worst.emplace_back()));
  return absl::OkStatus();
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
      entry->set_set(ToWire<v1::ScenarioSet>(std::optional(tail.set)));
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
      WriteScenario(scenario, entry->add_worst());
    }
  }
  for (const HoldingShare& share : explanation.contributions) {
    make_room(1);
    WriteShare(share, page.add_contributions());
  }
  for (const GroupResults& group : explanation.groups) {
    make_room(group.results.size());
    WriteGroup(group, page.add_groups());
  }
  if (open) send(page);
}

absl::Status Append(const v1::ExplainLimitResponse& page, Explanation& out) {
  if (page.has_limit()) PLIMSOLL_TRY(Read(page.limit(), out.limit));
  PLIMSOLL_TRY(ReadEnum("binding", page.binding(), out.binding));
  for (const v1::SetTail& tail : page.tails()) PLIMSOLL_TRY(AppendTail(tail, out.tails));
  for (const v1::Contribution& share : page.contributions())
    PLIMSOLL_TRY(ReadShare(share, out.contributions.emplace_back()));
  for (const v1::GroupResults& message : page.groups()) {
    out.groups.push_back({message.future()});
    PLIMSOLL_TRY(AppendAll(message.prices(), out.groups.back().prices));
    PLIMSOLL_TRY(
        AppendAll(message.volatility_multipliers(), out.groups.back().volatility_multipliers));
    PLIMSOLL_TRY(AppendAll(message.results(), out.groups.back().results));
  }
  return absl::OkStatus();
}

}  // namespace plimsoll::wire
