#include "plimsoll/server/wire/answers.h"

namespace plimsoll::wire {
namespace {

// The two enums have the same numbers.
v1::Reason ReasonToWire(Reason reason) { return static_cast<v1::Reason>(reason); }

Reason FromWire(v1::Reason reason) {
  return v1::Reason_IsValid(reason) ? static_cast<Reason>(reason) : Reason::kUnspecified;
}

}  // namespace

void Write(const Decision& decision, v1::Decision* out) {
  out->set_accepted(decision.accepted);
  out->set_reason(ReasonToWire(decision.reason));
  if (decision.limit_after) Write(*decision.limit_after, out->mutable_limit_after());
  if (decision.reserved) Write(*decision.reserved, out->mutable_reserved());
  if (decision.limit_if_filled) Write(*decision.limit_if_filled, out->mutable_limit_if_filled());
  if (decision.standalone) Write(*decision.standalone, out->mutable_standalone());
  out->set_repeated(decision.repeated);
  out->set_market_version(decision.market_version);
}

absl::Status Read(const v1::Decision& message, Decision& out) {
  out = {.accepted = message.accepted(),
         .reason = FromWire(message.reason()),
         .repeated = message.repeated()};
  PLIMSOLL_READ_FIELD(message, limit_after, out.limit_after);
  PLIMSOLL_READ_FIELD(message, reserved, out.reserved);
  PLIMSOLL_READ_FIELD(message, limit_if_filled, out.limit_if_filled);
  PLIMSOLL_READ_FIELD(message, standalone, out.standalone);
  out.market_version = message.market_version();
  return absl::OkStatus();
}

void Write(const CancelResult& result, v1::CancelOrderResponse* out) {
  Write(result.cancelled_notional, out->mutable_cancelled_notional());
  Write(result.limit, out->mutable_limit());
  out->set_repeated(result.repeated);
  out->set_market_version(result.market_version);
}

absl::Status Read(const v1::CancelOrderResponse& message, CancelResult& out) {
  out.repeated = message.repeated();
  PLIMSOLL_READ_FIELD(message, cancelled_notional, out.cancelled_notional);
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  out.market_version = message.market_version();
  return absl::OkStatus();
}

void Write(const TradeNote& note, v1::TradeNote* out) {
  out->set_ended(note.ended);
  out->set_warning(note.warning);
}

absl::Status Read(const v1::TradeNote& message, TradeNote& out) {
  out = {message.ended(), message.warning()};
  return absl::OkStatus();
}

void Write(const TradeResult& result, v1::TradeResult* out) {
  if (result.note != TradeNote()) Write(result.note, out->mutable_note());
  Write(result.value, out->mutable_value());
  Write(result.limit, out->mutable_limit());
  out->set_margin_call(result.margin_call);
  out->set_repeated(result.repeated);
  out->set_market_version(result.market_version);
}

absl::Status Read(const v1::TradeResult& message, TradeResult& out) {
  out = {.margin_call = message.margin_call(), .repeated = message.repeated()};
  PLIMSOLL_TRY(Read(message.note(), out.note));
  PLIMSOLL_READ_FIELD(message, value, out.value);
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  out.market_version = message.market_version();
  return absl::OkStatus();
}

void Write(const TradeEndResult& result, v1::TradeEndResult* out) {
  out->set_asset(result.asset);
  Write(result.amount, out->mutable_amount());
  Write(result.limit, out->mutable_limit());
  out->set_margin_call(result.margin_call);
  out->set_repeated(result.repeated);
  out->set_market_version(result.market_version);
}

absl::Status Read(const v1::TradeEndResult& message, TradeEndResult& out) {
  out = {.asset = message.asset(),
         .margin_call = message.margin_call(),
         .repeated = message.repeated()};
  PLIMSOLL_READ_FIELD(message, amount, out.amount);
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  out.market_version = message.market_version();
  return absl::OkStatus();
}

void Write(const CollateralResult& result, v1::MoveCollateralResponse* out) {
  out->set_accepted(result.accepted);
  out->set_reason(ReasonToWire(result.reason));
  Write(result.balance, out->mutable_balance());
  Write(result.limit, out->mutable_limit());
  out->set_repeated(result.repeated);
  out->set_market_version(result.market_version);
}

absl::Status Read(const v1::MoveCollateralResponse& message, CollateralResult& out) {
  out.accepted = message.accepted();
  out.reason = FromWire(message.reason());
  out.repeated = message.repeated();
  PLIMSOLL_READ_FIELD(message, balance, out.balance);
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  out.market_version = message.market_version();
  return absl::OkStatus();
}

void Write(const RestrictionResult& result, v1::RestrictCodeResponse* out) {
  out->set_trading(ToWire<v1::Trading>(std::optional(result.trading)));
  out->set_cancelled_orders(result.cancelled_orders);
  Write(result.limit, out->mutable_limit());
  out->set_repeated(result.repeated);
  out->set_market_version(result.market_version);
}

absl::Status Read(const v1::RestrictCodeResponse& message, RestrictionResult& out) {
  out = {.cancelled_orders = message.cancelled_orders(),
         .repeated = message.repeated(),
         .market_version = message.market_version()};
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  return ReadEnum("trading", message.trading(), out.trading);
}

void Write(const AccountLimit& limit, v1::AccountLimit* out) {
  const LimitParts& parts = limit.parts;
  out->set_account(limit.account.text());
  Write(parts.limit, out->mutable_limit());
  Write(parts.value, out->mutable_value());
  if (parts.historical) Write(*parts.historical, out->mutable_historical());
  if (parts.fhs) Write(*parts.fhs, out->mutable_fhs());
  if (parts.hypothetical) Write(*parts.hypothetical, out->mutable_hypothetical());
  Write(parts.event, out->mutable_event());
  Write(parts.concentration, out->mutable_concentration());
  Write(limit.limit_without_orders, out->mutable_limit_without_orders());
  out->set_margin_call(limit.margin_call);
  Write(parts.listed_margin, out->mutable_listed_margin());
  Write(parts.listed_cash, out->mutable_listed_cash());
  Write(parts.commodity_margin, out->mutable_commodity_margin());
  Write(parts.commodity_value, out->mutable_commodity_value());
  out->set_level(ToWire<v1::AccountLevel>(std::optional(limit.level)));
  out->set_parent(limit.parent.text());
  out->set_trading(ToWire<v1::Trading>(std::optional(limit.trading)));
  if (limit.allotment) Write(*limit.allotment, out->mutable_allotment());
  out->set_market_version(limit.market_version);
  for (const CashCall& call : limit.cash_calls) {
    v1::CashCall* message = out->add_cash_calls();
    message->set_asset(call.asset);
    Write(call.amount, message->mutable_amount());
  }
  out->set_fault(limit.fault);
}

absl::Status Read(const v1::AccountLimit& message, AccountLimit& out) {
  out = {.account = AccountId(message.account()), .margin_call = message.margin_call()};
  PLIMSOLL_READ_FIELD(message, limit, out.parts.limit);
  PLIMSOLL_READ_FIELD(message, value, out.parts.value);
  PLIMSOLL_READ_FIELD(message, historical, out.parts.historical);
  PLIMSOLL_READ_FIELD(message, fhs, out.parts.fhs);
  PLIMSOLL_READ_FIELD(message, hypothetical, out.parts.hypothetical);
  PLIMSOLL_READ_FIELD(message, event, out.parts.event);
  PLIMSOLL_READ_FIELD(message, concentration, out.parts.concentration);
  PLIMSOLL_READ_FIELD(message, limit_without_orders, out.limit_without_orders);
  // An older server sends none of what follows.
  PLIMSOLL_TRY(Read(message.listed_margin(), out.parts.listed_margin));
  PLIMSOLL_TRY(Read(message.listed_cash(), out.parts.listed_cash));
  PLIMSOLL_TRY(Read(message.commodity_margin(), out.parts.commodity_margin));
  PLIMSOLL_TRY(Read(message.commodity_value(), out.parts.commodity_value));
  if (message.level() != 0) PLIMSOLL_TRY(ReadEnum("level", message.level(), out.level));
  if (message.trading() != 0) PLIMSOLL_TRY(ReadEnum("trading", message.trading(), out.trading));
  out.parent = AccountId(message.parent());
  for (const v1::CashCall& call : message.cash_calls()) {
    out.cash_calls.push_back({call.asset()});
    PLIMSOLL_READ_FIELD(call, amount, out.cash_calls.back().amount);
  }
  out.fault = message.fault();
  PLIMSOLL_READ_FIELD(message, allotment, out.allotment);
  out.market_version = message.market_version();
  return absl::OkStatus();
}

void Write(const Positions::Balance& balance, v1::Balance* out) {
  out->set_asset(balance.asset);
  Write(balance.amount, out->mutable_amount());
}

absl::Status Read(const v1::Balance& message, Positions::Balance& out) {
  out.asset = message.asset();
  return Read(message.amount(), out.amount);
}

void Write(const Positions::HeldTrade& trade, v1::HeldTrade* out) {
  out->set_id(trade.id.text());
  Write(trade.deal, out->mutable_deal());
  Write(trade.value, out->mutable_value());
}

absl::Status Read(const v1::HeldTrade& message, Positions::HeldTrade& out) {
  out.id = TradeId(message.id());
  PLIMSOLL_READ_FIELD(message, value, out.value);
  return Read(message.deal(), out.deal);
}

void Write(const Positions::OpenOrder& order, v1::OpenOrder* out) {
  out->set_id(order.id.text());
  Write(order.deal, out->mutable_deal());
  Write(order.open_notional, out->mutable_open_notional());
  out->set_trade_out(order.trade_out);
}

absl::Status Read(const v1::OpenOrder& message, Positions::OpenOrder& out) {
  out = {.id = OrderId(message.id()), .trade_out = message.trade_out()};
  PLIMSOLL_READ_FIELD(message, open_notional, out.open_notional);
  return Read(message.deal(), out.deal);
}

void Write(const Positions::Listed& position, v1::ListedPosition* out) {
  out->set_account(position.account.text());
  out->set_instrument(position.instrument);
  Write(position.quantity, out->mutable_quantity());
  Write(position.average_price, out->mutable_average_price());
}

absl::Status Read(const v1::ListedPosition& message, Positions::Listed& out) {
  out = {AccountId(message.account()), message.instrument()};
  PLIMSOLL_READ_FIELD(message, quantity, out.quantity);
  return Read(message.average_price(), out.average_price);
}

void Write(const BookStatus& status, v1::GetStatusResponse* out) {
  out->set_version(status.version);
  out->set_instruction_set(status.instruction_set);
  Write(status.as_of, out->mutable_as_of());
  out->set_base_currency(status.base_currency);
  out->set_scenarios(static_cast<int64_t>(status.scenarios));
  out->set_accounts(static_cast<int64_t>(status.accounts));
  out->set_trades(static_cast<int64_t>(status.trades));
  out->set_open_orders(static_cast<int64_t>(status.open_orders));
  for (const std::string& warning : status.warnings) out->add_warnings(warning);
  out->set_market_version(status.market_version);
}

absl::Status Read(const v1::GetStatusResponse& message, BookStatus& out) {
  out = {.version = message.version(),
         .instruction_set = message.instruction_set(),
         .base_currency = message.base_currency(),
         .scenarios = static_cast<size_t>(message.scenarios()),
         .accounts = static_cast<size_t>(message.accounts()),
         .trades = static_cast<size_t>(message.trades()),
         .open_orders = static_cast<size_t>(message.open_orders()),
         .warnings = {message.warnings().begin(), message.warnings().end()}};
  out.market_version = message.market_version();
  return Read(message.as_of(), out.as_of);
}

void Write(const Reconciliation::Asset& asset, v1::AssetBalances* out) {
  out->set_asset(asset.asset);
  Write(asset.codes, out->mutable_codes());
  Write(asset.outside, out->mutable_outside());
  Write(asset.clearing, out->mutable_clearing());
  Write(asset.income, out->mutable_income());
  Write(asset.adjustments, out->mutable_adjustments());
}

absl::Status Read(const v1::AssetBalances& message, Reconciliation::Asset& out) {
  out.asset = message.asset();
  PLIMSOLL_READ_FIELD(message, codes, out.codes);
  PLIMSOLL_READ_FIELD(message, outside, out.outside);
  PLIMSOLL_READ_FIELD(message, clearing, out.clearing);
  PLIMSOLL_READ_FIELD(message, income, out.income);
  PLIMSOLL_READ_FIELD(message, adjustments, out.adjustments);
  return absl::OkStatus();
}

void Write(const Reconciliation::Unmatched& unmatched, v1::UnmatchedTrades* out) {
  Write(unmatched.terms, out->mutable_terms());
  Write(unmatched.net, out->mutable_net());
  out->set_account(unmatched.account.text());
  out->set_trade_id(unmatched.trade.text());
}

absl::Status Read(const v1::UnmatchedTrades& message, Reconciliation::Unmatched& out) {
  out = {.account = AccountId(message.account()), .trade = TradeId(message.trade_id())};
  PLIMSOLL_READ_FIELD(message, net, out.net);
  return Read(message.terms(), out.terms);
}

}  // namespace plimsoll::wire
