#include "plimsoll/server/journal/audit_actions.h"

#include <fmt/ranges.h>

namespace plimsoll {
namespace {

// An empty name takes the member or the group away.
std::optional<std::string> OrNone(const std::optional<std::string>& name) {
  return name == "" ? "(none)" : name;
}

AuditAction Worded(const AccountTerms& terms) {
  return AuditAction{"define_account"}
      .With("parent", terms.parent)
      .With("allotment", terms.allotment)
      .With("price_advantage",
            terms.keep_price_advantage ? std::nullopt : std::optional(terms.price_advantage))
      .With("member", OrNone(terms.member))
      .With("group", OrNone(terms.group));
}

AuditAction Worded(const CollateralFact& fact) {
  return AuditAction{"move_collateral", fact.move.id.text()}
      .With("accepted", fact.accepted)
      .With("reason", fact.reason)
      .With("asset", fact.move.asset)
      .With("amount", fact.move.amount);
}

AuditAction Worded(const TradeFact& fact) {
  return AuditAction{fact.order.empty() ? "book_trade" : "fill_order", fact.id.text()}
      .With("order", fact.order)
      .With("flag", fact.flag)
      .With(WithTerms(fact.deal, fact.resolved))
      .With("value", fact.npv);
}

AuditAction Worded(const OrderFact& fact) {
  return AuditAction{"place_order", fact.id.text()}
      .With(fact.decision)
      .With(WithTerms(fact.deal, fact.resolved))
      .With("good_until", fact.resolved.good_until)
      .With("session", fact.session);
}

AuditAction Worded(const OrderChangeFact& fact) {
  const Amendment& change = fact.change;
  if (!change.notional && !change.price) {
    return AuditAction{"cancel_order", change.id.text()}
        .With("order", change.order)
        .With("cancelled", fact.cancelled_notional);
  }
  return AuditAction{"amend_order", change.id.text()}
      .With("order", change.order)
      .With(fact.decision)
      .With("notional", change.notional)
      .With("price", change.price);
}

AuditAction Worded(const TradeEndFact& fact) {
  const Termination& end = fact.termination;
  return AuditAction{"end_trade", end.id.text()}
      .With("trade", end.trade)
      .With("notional", end.notional)
      .With("payment", end.payment)
      .With("asset", fact.asset)
      .With("amount", fact.amount);
}

AuditAction Worded(const RestrictionFact& fact) {
  return AuditAction{"restrict_code", fact.restriction.id.text()}
      .With("trading", fact.restriction.trading)
      .With("cancelled_orders", fact.cancelled.size());
}

AuditAction Worded(ForgetFact /*fact*/) { return {}; }

AuditAction Worded(const MarketLog::Session& session) {
  AuditAction action{session.clearing ? "run_clearing" : "update_market"};
  action.With("as_of", session.result.as_of)
      .With("market_version", session.result.market_version)
      .With("new_files", session.fingerprint.has_value());
  if (session.change.reset_values) action.With("reset_values", true);
  // This comes before the values, so that cutting a long detail short cannot hide it.
  if (session.change.force)
    action.With("force", true)
        .With("forced", fmt::format("{}", fmt::join(session.result.forced, " | ")));
  for (const FutureListing& future : session.change.futures)
    action.With("lists", future.instrument);
  for (const OptionListing& option : session.change.options)
    action.With("lists", option.instrument);
  return action.WithEach("", session.change.values);
}

AuditAction Worded(const MarketLog::Widened& widened) {
  return AuditAction{"widen_limit"}
      .With("future", widened.widening.future)
      .With("lower_limit", widened.result.lower_limit)
      .With("upper_limit", widened.result.upper_limit);
}

// A shift gives no entry here, since DescribeRecord lists the ShiftEvent that comes with it.
AuditAction Worded(const MarketLog::Shifted& /*shifted*/) { return {}; }

AuditAction Worded(const CallsFact& /*calls*/) { return {}; }

AuditAction Worded(const Adjustment& adjustment) {
  return AuditAction{"adjust"}.With("reason", adjustment.reason);
}

AuditAction Worded(const Correction& correction) {
  return AuditAction{correction.notional || correction.price ? "correct_trade" : "cancel_trade"}
      .With("trade", correction.trade)
      .With("notional", correction.notional)
      .With("price", correction.price);
}

AuditAction Worded(const Transfer& transfer) {
  return AuditAction{"transfer"}.With("from", transfer.account).With("to", transfer.to);
}

AuditAction Worded(const CloseOut& close_out) {
  return AuditAction{"close_out"}.With("from", close_out.account).With("to", close_out.to);
}

AuditAction Worded(const AccountClosure& /*closure*/) { return {"close_account"}; }

AuditAction Worded(const MassCancellation& cancellation) {
  return AuditAction{"cancel_orders"}
      .With("instrument", cancellation.instrument)
      .With("session", cancellation.session);
}

// The lists come last, so that cutting a long detail short cannot hide the money or an override.
AuditAction Worded(const InterventionFact& fact) {
  AuditAction action = std::visit([](const auto& kind) { return Worded(kind); }, fact.command);
  action.id = IdOf(fact.command).text();
  if (fact.forced) action.With("force", true);
  action.WithEach("", fact.posted).WithEach("contracts.", fact.contracts);
  size_t cancelled = 0;
  for (const Rebooking& one : fact.accounts) cancelled += one.cancelled_orders.size();
  if (cancelled > 0) action.With("cancelled_orders", cancelled);
  if (const auto* close_out = std::get_if<CloseOut>(&fact.command))
    action.WithEach("price.", close_out->prices).WithEach("payment.", close_out->payments);
  for (const Rebooking& one : fact.accounts) {
    for (const RebookedTrade& trade : one.trades) {
      if (!trade.terms) action.With("off", trade.id);
    }
    for (const TradeFact& trade : one.new_trades) action.With("on", trade.id);
  }
  return action;
}

}  // namespace

AuditAction ActionOf(const Fact& fact) {
  return std::visit([](const auto& kind) { return Worded(kind); }, fact);
}

AuditAction ActionOf(const CallRecord& call) {
  const bool is_open = call.outcome == CallOutcome::kOpen;
  const char* while_open = call.overdue ? "call_overdue" : "make_call";
  AuditAction action{is_open ? while_open : "end_call", std::to_string(call.number)};
  action.With("kind", call.asset.empty() ? "margin" : "cash")
      .With("asset", call.asset)
      .With("amount", call.amount)
      .With("deadline", call.deadline);
  return is_open ? action : action.With("outcome", call.outcome).With("overdue", call.overdue);
}

AuditAction ActionOf(const BookCancellation& done) {
  AuditAction action = Worded(done.command);
  action.id = done.command.id.text();
  return action.With("cancelled_orders", done.cancelled_orders);
}

AuditAction ActionOf(const MarketLog::Entry& entry) {
  return std::visit([](const auto& kind) { return Worded(kind); }, entry);
}

// A feed's values have no command to show, so this shows what they changed.
AuditAction ActionOf(const ChangedValues& changed) {
  AuditAction action{"set_prices"};
  for (const auto& [name, live] : changed.prices) {
    if (live) action.With(name, live->value);
  }
  for (const auto& [name, live] : changed.rates) {
    const bool is_price = name.starts_with("fx.") || name.starts_with(kCommodityPrefix);
    if (live) action.With(name, fmt::format("{:.12g}", live->value / (is_price ? 1 : kPercent)));
  }
  return action;
}

std::pair<AccountId, AuditAction> ActionOfMove(const MoveFact& fact) {
  if (const auto* departure = std::get_if<Departure>(&fact))
    return {departure->code, AuditAction{"send_code", departure->id}.With("to", departure->to)};
  if (const auto* release = std::get_if<Release>(&fact))
    return {release->code, {release->returns ? "take_code_back" : "release_code"}};
  const auto& arrival = std::get<Arrival>(fact);
  if (arrival.transfer == nullptr || arrival.transfer->codes.empty())
    return {{}, AuditAction{"refuse_code", arrival.id}.With("reason", arrival.refusal)};
  return {arrival.transfer->tree().id(kCodeNode), {"receive_code", arrival.id}};
}

AuditAction ActionOf(const RevaluedCode& code) {
  Amounts net;
  size_t cancelled = 0;
  for (const RevaluationFact& fact : code.facts) {
    cancelled += fact.cancelled_orders.size();
    for (const StatementLine& line : fact.lines) net[line.asset] = net[line.asset] + line.amount;
  }
  const std::string& fault = code.condition.fault;
  const bool settles = !code.limits.empty() && fault.empty();
  AuditAction action{settles ? "settle" : "revalue"};
  action.WithEach("", net).With("cancelled_orders", cancelled);
  return settles ? action.With("limit", code.limits.front().parts.limit)
                 : action.With("fault", fault);
}

}  // namespace plimsoll
