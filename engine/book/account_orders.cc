// An order's life, and the three rules of acceptance.

#include <algorithm>

#include "plimsoll/engine/book/account.h"
#include "plimsoll/engine/book/id_rules.h"

namespace plimsoll {
namespace {

std::string_view Difference(const Amendment& before, const Amendment& now) {
  if (before.order != now.order) return "order_id";
  if (before.notional != now.notional) return "notional";
  return before.price != now.price ? "price" : "";
}

Decision Repeat(Decision decision) {
  decision.repeated = true;
  return decision;
}

}  // namespace

void Account::Judge(const Standing& standing, Figures figures, Workspace& workspace,
                    Weighed& order) const {
  const Contribution& contribution = order.contribution;
  order.evaluation = exposure_.TryOrder(contribution, workspace);
  const Money after = order.evaluation.parts.limit;
  Decision& decision = order.decision;
  decision = {.limit_after = after,
              .reserved = standing.limit_before - after,
              .market_version = market_->version()};
  const auto if_filled = [&] { return exposure_.TryTrade(contribution, workspace).limit; };
  if (figures == Figures::kAll) {
    decision.limit_if_filled = if_filled();
    decision.standalone =
        std::max(Money(), -Exposure::Alone(*market_, contribution, workspace).limit);
  }

  const auto trades_out = [&] {
    // A bid far from the market would show a gain that no fill will ever bring.
    const Money unearned = ToMoney(std::max<Ticks>(0, contribution.value));
    const Money filled = decision.limit_if_filled ? *decision.limit_if_filled : if_filled();
    return filled - unearned > standing.limit_without_it;
  };
  if (after >= Money()) {
    decision.reason = Reason::kWithinLimit;
  } else if (standing.only_shrinks ||
             (!standing.trade_out_open && after >= standing.limit_before)) {
    decision.reason = Reason::kNoWorse;
  } else if (standing.trade_out_open) {
    decision.reason = Reason::kTradeOutOrderOpen;
  } else {
    decision.reason = trades_out() ? Reason::kTradeOut : Reason::kInsufficientLimit;
  }
  decision.accepted = decision.reason == Reason::kWithinLimit ||
                      decision.reason == Reason::kNoWorse || decision.reason == Reason::kTradeOut;
}

absl::Status Account::WeighNew(const Deal& deal, Figures figures, Workspace& workspace,
                               Weighed& out) {
  exposure_.Prefetch();  // it arrives while the order is priced
  const bool trade_out_open = !ledger_.trade_out_order().empty();
  PLIMSOLL_ASSIGN(const Priced priced, market_->pricer().PriceNew(deal, workspace.pricing));
  out.strike = priced.strike;
  if (priced.instrument.HasPastFlow()) {
    out.decision = {.reason = Reason::kPastCashFlow, .market_version = market_->version()};
    return absl::OkStatus();
  }
  PLIMSOLL_ASSIGN(out.contribution,
                  Admit(priced.instrument, priced.strike.notional, priced.strike.level));
  const Money limit = exposure_.Limit(workspace).limit;
  Judge({limit, limit, trade_out_open}, figures, workspace, out);
  return absl::OkStatus();
}

absl::StatusOr<Decision> Account::CheckOrder(const Deal& deal, Figures figures,
                                             Workspace& workspace) {
  Weighed weighed{};
  PLIMSOLL_TRY(WeighNew(deal, figures, workspace, weighed));
  return weighed.decision;
}

absl::StatusOr<Decision> Account::PlaceOrder(const Order& order, Figures figures,
                                             Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", order.id.text()));
  if (const OrderState* before = ledger_.Find(order.id)) {
    PLIMSOLL_TRY(CheckRetry(order.id.text(), FirstDifference(before->placed.deal, order.deal)));
    return Repeat(before->placed.decision);
  }
  Weighed weighed{};
  PLIMSOLL_TRY(WeighNew(order.deal, figures, workspace, weighed));
  if (weighed.decision.accepted) exposure_.Reserve(weighed.contribution, weighed.evaluation);
  ledger_.Apply(order.id, {order.deal, weighed.strike, weighed.decision});
  return weighed.decision;
}

absl::StatusOr<const OrderState*> Account::FindOrder(const OrderId& id) const {
  PLIMSOLL_TRY(CheckId("order_id", id.text()));
  if (const OrderState* order = ledger_.Find(id)) return order;
  return absl::NotFoundError(
      fmt::format("order_id: the account has no order {}", Quote(id.text())));
}

absl::StatusOr<Decision> Account::AmendOrder(const Amendment& amendment, Figures figures,
                                             Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", amendment.id.text()));
  if (!amendment.notional && !amendment.price) {
    return BadInput("notional: an amendment needs a new notional, a new price or both");
  }
  if (const OrderChangeFact* before = ledger_.FindChange(amendment.id)) {
    PLIMSOLL_TRY(CheckRetry(amendment.id.text(), Difference(before->change, amendment)));
    return Repeat(before->decision);
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(amendment.order));
  const Deal& deal = order->placed.deal;
  PLIMSOLL_ASSIGN(const Strike strike,
                  Restrike(deal, order->strike, amendment.notional, amendment.price));
  Weighed weighed{
      .decision = {.reason = Reason::kOrderClosed, .market_version = market_->version()}};
  if (order->open) {
    if (strike.notional <= order->filled) {
      return absl::FailedPreconditionError(fmt::format(
          "notional: {} has already filled; cancel the order instead", order->filled.ToString()));
    }
    PLIMSOLL_ASSIGN(const Instrument instrument,
                    market_->pricer().Price(deal, strike, workspace.pricing));
    PLIMSOLL_ASSIGN(const Contribution reserved,
                    instrument.At(order->OpenNotional(), order->strike.level));
    PLIMSOLL_ASSIGN(weighed.contribution, Admit(instrument, strike.notional - order->filled,
                                                strike.level, reserved.gross));

    const OrderId& trade_out = ledger_.trade_out_order();
    Standing standing{.limit_before = exposure_.Limit(workspace).limit,
                      .trade_out_open = !trade_out.empty() && trade_out != amendment.order,
                      .only_shrinks = strike.level == order->strike.level &&
                                      strike.notional <= order->strike.notional};
    exposure_.Post(reserved, Holding::kOrder, Direction::kOff);
    standing.limit_without_it = exposure_.Limit(workspace).limit;
    Judge(standing, figures, workspace, weighed);
    if (weighed.decision.accepted) {
      exposure_.Reserve(weighed.contribution, weighed.evaluation);
    } else {
      exposure_.Post(reserved, Holding::kOrder, Direction::kOn);
    }
  }
  ledger_.Apply(OrderChangeFact{amendment, weighed.decision});
  return weighed.decision;
}

absl::StatusOr<CancelResult> Account::CancelOrder(const Cancellation& cancellation,
                                                  Workspace& workspace) {
  PLIMSOLL_TRY(CheckId("id", cancellation.id.text()));
  const Amendment change{cancellation.account, cancellation.id, cancellation.order};
  if (const OrderChangeFact* before = ledger_.FindChange(change.id)) {
    PLIMSOLL_TRY(CheckRetry(change.id.text(), Difference(before->change, change)));
    return CancelResult{before->cancelled_notional, exposure_.Limit(workspace).limit, true,
                        market_->version()};
  }
  PLIMSOLL_ASSIGN(const OrderState* order, FindOrder(change.order));
  const Decimal open = order->OpenNotional();
  if (order->open) {
    PLIMSOLL_ASSIGN(const Instrument instrument,
                    market_->pricer().Price(order->placed.deal, order->strike, workspace.pricing));
    PLIMSOLL_ASSIGN(const Contribution reserved, instrument.At(open, order->strike.level));
    exposure_.Post(reserved, Holding::kOrder, Direction::kOff);
  }
  ledger_.Apply(OrderChangeFact{.change = change, .cancelled_notional = open});
  return CancelResult{open, exposure_.Limit(workspace).limit, false, market_->version()};
}

}  // namespace plimsoll
