// What-ifs, largest sizes, stresses and the stream of limits.

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/wire/pages.h"

namespace plimsoll::wire {
namespace {

static_assert(v1::LimitEvent_MAX == NamesOf(LimitEvent{}).size());

void WriteCancellation(const AccountId& account, const std::string& id,
                       v1::BasketCancellation* out) {
  out->set_account(account.text());
  out->set_id(id);
}

template <typename Id, typename Command>
absl::Status ReadEntry(const v1::BasketCancellation& message, Command& out) {
  out = {AccountId(message.account()), {}, Id(message.id())};
  return absl::OkStatus();
}

absl::Status ReadBasketTrade(const v1::BasketTrade& message, Row<Trade>& out) {
  out.origin = message.origin();
  return Read(message, out.command);
}

absl::Status ReadBasketMove(const v1::BasketMove& message, Row<CollateralMove>& out) {
  out = {message.origin(), {AccountId(message.account()), {}, message.asset()}};
  PLIMSOLL_READ_FIELD(message, amount, out.command.amount);
  return absl::OkStatus();
}

template <typename Messages, typename Entry, typename ReadOne>
absl::Status ReadList(std::string_view name, const Messages& messages, std::vector<Entry>& out,
                      const ReadOne& read) {
  for (const auto& message : messages) {
    absl::Status status = CheckAllKnown(message);
    status.Update(read(message, out.emplace_back()));
    if (!status.ok()) return At(PlaceOfRow("", name, out.size() - 1), status);
  }
  return absl::OkStatus();
}

}  // namespace

void Write(const Basket& basket, v1::WhatIfRequest* out) {
  out->set_account(basket.account.text());
  for (const Cancellation& one : basket.order_cancellations)
    WriteCancellation(one.account, one.order.text(), out->add_order_cancellations());
  for (const TradeCancellation& one : basket.trade_cancellations)
    WriteCancellation(one.account, one.trade.text(), out->add_trade_cancellations());
  for (const auto& [origin, trade] : basket.trades) {
    v1::BasketTrade* message = out->add_trades();
    message->set_origin(origin);
    Write(trade, message);
  }
  for (const auto& [origin, move] : basket.collateral) {
    v1::BasketMove* message = out->add_collateral();
    message->set_origin(origin);
    message->set_account(move.account.text());
    message->set_asset(move.asset);
    Write(move.amount, message->mutable_amount());
  }
}

absl::Status Read(const v1::WhatIfRequest& message, Basket& out) {
  PLIMSOLL_TRY(Basket::CheckSize(static_cast<size_t>(message.order_cancellations_size()) +
                                 message.trade_cancellations_size() + message.trades_size() +
                                 message.collateral_size()));
  out.account = AccountId(message.account());
  PLIMSOLL_TRY(ReadList("order_cancellations", message.order_cancellations(),
                        out.order_cancellations, ReadEntry<OrderId, Cancellation>));
  PLIMSOLL_TRY(ReadList("trade_cancellations", message.trade_cancellations(),
                        out.trade_cancellations, ReadEntry<TradeId, TradeCancellation>));
  PLIMSOLL_TRY(ReadList("trades", message.trades(), out.trades, ReadBasketTrade));
  PLIMSOLL_TRY(ReadList("collateral", message.collateral(), out.collateral, ReadBasketMove));
  return CheckAllKnown(message);
}

void Write(const WhatIfResult& result, v1::WhatIfResponse* out) {
  Write(result.before, out->mutable_before());
  Write(result.after, out->mutable_after());
  for (const Money value : result.trade_values) Write(value, out->add_trade_values());
  for (const CollateralResult& move : result.collateral) Write(move, out->add_collateral());
}

absl::Status Read(const v1::WhatIfResponse& message, WhatIfResult& out) {
  PLIMSOLL_TRY(Read(message.before(), out.before));
  PLIMSOLL_TRY(Read(message.after(), out.after));
  PLIMSOLL_TRY(AppendAll(message.trade_values(), out.trade_values));
  return AppendAll(message.collateral(), out.collateral);
}

void Write(const SizeQuery& query, v1::FindLargestSizeRequest* out) {
  out->set_account(query.account.text());
  Write(query.deal, out->mutable_deal());
  Write(query.step, out->mutable_step());
}

absl::Status Read(const v1::FindLargestSizeRequest& message, SizeQuery& out) {
  out.account = AccountId(message.account());
  if (message.has_step()) PLIMSOLL_READ_FIELD(message, step, out.step);
  PLIMSOLL_TRY(CheckAllKnown(message));
  return message.has_deal() ? Read(message.deal(), out.deal) : BadInput("deal: is missing");
}

void Write(const LargestSize& found, v1::FindLargestSizeResponse* out) {
  Write(found.size, out->mutable_size());
  if (found.decision) Write(*found.decision, out->mutable_decision());
  if (found.refusal) Write(*found.refusal, out->mutable_refusal());
  if (found.other_notional) Write(*found.other_notional, out->mutable_other_notional());
  out->set_market_version(found.market_version);
}

absl::Status Read(const v1::FindLargestSizeResponse& message, LargestSize& out) {
  out.market_version = message.market_version();
  PLIMSOLL_READ_FIELD(message, size, out.size);
  if (message.has_decision()) PLIMSOLL_TRY(Read(message.decision(), out.decision.emplace()));
  if (message.has_refusal()) PLIMSOLL_TRY(Read(message.refusal(), out.refusal.emplace()));
  PLIMSOLL_READ_FIELD(message, other_notional, out.other_notional);
  return absl::OkStatus();
}

void Write(const StressQuery& query, v1::RunStressRequest* out) {
  out->set_account(query.account.text());
  out->mutable_shifts()->insert(query.shifts.begin(), query.shifts.end());
}

absl::Status Read(const v1::RunStressRequest& message, StressQuery& out) {
  out = {AccountId(message.account()), {message.shifts().begin(), message.shifts().end()}};
  return CheckAllKnown(message);
}

void Write(const StressedCode& code, v1::StressedCode* out) {
  out->set_account(code.account.text());
  Write(code.value, out->mutable_value());
  Write(code.loss, out->mutable_loss());
  Write(code.uncovered, out->mutable_uncovered());
}

absl::Status Read(const v1::StressedCode& message, StressedCode& out) {
  out.account = AccountId(message.account());
  PLIMSOLL_READ_FIELD(message, value, out.value);
  PLIMSOLL_READ_FIELD(message, loss, out.loss);
  PLIMSOLL_READ_FIELD(message, uncovered, out.uncovered);
  return absl::OkStatus();
}

void Write(const WatchQuery& query, v1::WatchLimitsRequest* out) {
  for (const AccountId& code : query.codes) out->add_codes(code.text());
  for (const Decimal level : query.warn_at) Write(level, out->add_warn_at());
  out->set_alerts_only(query.alerts_only);
}

absl::Status Read(const v1::WatchLimitsRequest& message, WatchQuery& out) {
  for (const std::string& code : message.codes()) out.codes.emplace_back(code);
  out.alerts_only = message.alerts_only();
  PLIMSOLL_TRY(At("warn_at", AppendAll(message.warn_at(), out.warn_at)));
  return CheckAllKnown(message);
}

void Write(const LimitUpdate& update, v1::LimitUpdate* out) {
  out->set_account(update.account.text());
  out->set_code(update.code.text());
  out->set_event(ToWire<v1::LimitEvent>(std::optional(update.event)));
  Write(update.limit, out->mutable_limit());
  Write(update.funds, out->mutable_funds());
  if (update.use) Write(*update.use, out->mutable_use());
  if (update.warning) Write(*update.warning, out->mutable_warning());
  out->set_margin_call(update.margin_call);
  out->set_trading(ToWire<v1::Trading>(std::optional(update.trading)));
  out->set_market_version(update.market_version);
  out->set_unix_micros(update.time.time_since_epoch().count());
}

absl::Status Read(const v1::LimitUpdate& message, LimitUpdate& out) {
  out = {.account = AccountId(message.account()),
         .code = AccountId(message.code()),
         .margin_call = message.margin_call(),
         .market_version = message.market_version(),
         .time = UtcTime(std::chrono::microseconds(message.unix_micros()))};
  PLIMSOLL_READ_FIELD(message, limit, out.limit);
  PLIMSOLL_READ_FIELD(message, funds, out.funds);
  PLIMSOLL_READ_FIELD(message, use, out.use);
  PLIMSOLL_READ_FIELD(message, warning, out.warning);
  PLIMSOLL_TRY(ReadEnum("event", message.event(), out.event));
  return ReadEnum("trading", message.trading(), out.trading);
}

}  // namespace plimsoll::wire
