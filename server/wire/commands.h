#pragma once

#include <variant>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/server/common/limit_update.h"
#include "plimsoll/server/common/records.h"
#include "plimsoll/server/common/requests.h"
#include "plimsoll/server/wire/codec.h"
#include "plimsoll/v1/cluster.pb.h"
#include "plimsoll/v1/gateway.pb.h"
#include "plimsoll/v1/member.pb.h"
#include "plimsoll/v1/operator.pb.h"
#include "plimsoll/v1/risk.pb.h"

// This folder converts between C++ types and Protobuf messages, for the gRPC server and for the C++
// client. `Write(value, &message)` cannot fail. `Read(message, value)` trusts nothing that it is
// given, and its errors start with the name of the bad field.
//
// This file lists the fields of each command's request and response once, and codec.h makes both
// directions from that list. The other files hold what a list cannot express: basic values, and
// what is split over several messages of a stream.
namespace plimsoll::wire {

// Appends a page's rows to `out`, and their errors to `faults`.
void Append(const v1::LoadBookRequest& page, BookRows& out, Faults& faults);

// The proto field and the C++ member have the same name.
#define FIELD(name) PLIMSOLL_CODE_FIELD(name, value.name, kRequired)
// The proto field is held in `member`, an expression of `value`.
#define FIELD_AT(name, member) PLIMSOLL_CODE_FIELD(name, member, kRequired)
// The proto field may be absent, and `rule` names the IfAbsent that then applies.
#define FIELD_IF_ABSENT(name, member, rule) PLIMSOLL_CODE_FIELD(name, member, rule)
// Reading fails here if the message has a field that this release does not know. A new request
// should have this. A response should not, so that an older client can read a newer server.
#define NO_UNKNOWN_FIELDS \
  if constexpr (PLIMSOLL_IS_READING) PLIMSOLL_TRY(CheckAllKnown(message));

// clang-format off

// Orders and trades.

PLIMSOLL_CODEC(Order, CheckOrderRequest, NO_UNKNOWN_FIELDS FIELD(account) FIELD(deal));
PLIMSOLL_CODEC(Order, PlaceOrderRequest,
  NO_UNKNOWN_FIELDS FIELD(account) FIELD(id) FIELD(deal) FIELD(good_until) FIELD(session));
PLIMSOLL_CODEC(Order, GetOrderMarginRequest, NO_UNKNOWN_FIELDS FIELD(account) FIELD(deal));
PLIMSOLL_CODEC(Decision, Decision,
  FIELD(accepted) FIELD(reason) FIELD(limit_after) FIELD(reserved) FIELD(limit_if_filled)
  FIELD(standalone) FIELD(repeated) FIELD(market_version));
PLIMSOLL_CODEC(Decision, CheckOrderResponse, FIELD_AT(decision, value));
PLIMSOLL_CODEC(Decision, PlaceOrderResponse, FIELD_AT(decision, value));
PLIMSOLL_CODEC(Decision, AmendOrderResponse, FIELD_AT(decision, value));
PLIMSOLL_CODEC(Decision, GetOrderMarginResponse, FIELD_AT(decision, value));

PLIMSOLL_CODEC(Amendment, AmendOrderRequest,
  FIELD(account) FIELD(id) FIELD_AT(order_id, value.order) FIELD(notional) FIELD(price)
  NO_UNKNOWN_FIELDS);

PLIMSOLL_CODEC(Cancellation, CancelOrderRequest,
  FIELD(account) FIELD(id) FIELD_AT(order_id, value.order) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(CancelResult, CancelOrderResponse,
  FIELD(cancelled_notional) FIELD(limit) FIELD(repeated) FIELD(market_version));

PLIMSOLL_CODEC(SessionTerms, Session, FIELD(name) FIELD(cancel_on_disconnect) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(MassCancellation, CancelOrdersRequest,
  FIELD(account) FIELD(id) FIELD(instrument) FIELD(session) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(MassCancelResult, CancelOrdersResponse, FIELD(cancelled_orders) FIELD(repeated));
PLIMSOLL_CODEC(OrderQuery, GetOrderRequest,
  FIELD(account) FIELD_AT(order_id, value.order) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(OrderStatus, OrderStatus,
  FIELD(code) FIELD(account) FIELD(id) FIELD(stage) FIELD(reason) FIELD(deal) FIELD(filled)
  FIELD(open_notional) FIELD(good_until) FIELD(session));
PLIMSOLL_CODEC(OrderStatus, GetOrderResponse, FIELD_AT(order, value));
PLIMSOLL_CODEC(OpenOrdersQuery, ListOrdersRequest,
  FIELD(account) FIELD(instrument) FIELD(session) FIELD(page_token) NO_UNKNOWN_FIELDS
  if (!PLIMSOLL_IS_READING || message.page_size() != 0) { FIELD(page_size) });
PLIMSOLL_CODEC(OpenOrdersPage, ListOrdersResponse, FIELD(orders) FIELD(next_page_token));
PLIMSOLL_CODEC(Fill, FillOrderRequest,
  FIELD(account) FIELD(id) FIELD_AT(order_id, value.order) FIELD(notional) FIELD(price)
  NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(Trade, BookTradeRequest, NO_UNKNOWN_FIELDS FIELD(account) FIELD(id) FIELD(deal));
PLIMSOLL_CODEC(TradeNote, TradeNote, FIELD(ended) FIELD(warning));
PLIMSOLL_CODEC(TradeResult, TradeResult,
  FIELD(value) FIELD(limit) FIELD(margin_call) FIELD(repeated) FIELD(market_version) FIELD(flag)
  if (PLIMSOLL_IS_READING || value.note != TradeNote()) {
    FIELD_IF_ABSENT(note, value.note, kInline)
  });
PLIMSOLL_CODEC(TradeResult, FillOrderResponse, FIELD_AT(result, value));
PLIMSOLL_CODEC(TradeResult, BookTradeResponse, FIELD_AT(result, value));

PLIMSOLL_CODEC(TradeCancellation, CancelTradeRequest,
  FIELD(account) FIELD(id) FIELD_AT(trade_id, value.trade) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(Termination, TerminateTradeRequest,
  FIELD(account) FIELD(id) FIELD_AT(trade_id, value.trade) FIELD(payment) FIELD(notional)
  NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(TradeEndResult, TradeEndResult,
  FIELD(asset) FIELD(amount) FIELD(limit) FIELD(margin_call) FIELD(repeated) FIELD(market_version));
PLIMSOLL_CODEC(TradeEndResult, CancelTradeResponse, FIELD_AT(result, value));
PLIMSOLL_CODEC(TradeEndResult, TerminateTradeResponse, FIELD_AT(result, value));

// Accounts and collateral. A bool says whether the command changed anything.

PLIMSOLL_CODEC(AccountId, OpenAccountRequest, FIELD_AT(account, value) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(bool, OpenAccountResponse, FIELD_AT(repeated, !value));

PLIMSOLL_CODEC(AccountTerms, DefineAccountRequest,
  FIELD(account) FIELD(parent) FIELD(allotment) FIELD(price_advantage) FIELD(member) FIELD(group)
  FIELD(keep_price_advantage) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(bool, DefineAccountResponse, FIELD_AT(repeated, !value));

PLIMSOLL_CODEC(CollateralMove, MoveCollateralRequest,
  FIELD(account) FIELD(id) FIELD(asset) FIELD(amount) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(CollateralResult, MoveCollateralResponse,
  FIELD(accepted) FIELD(reason) FIELD(balance) FIELD(limit) FIELD(repeated) FIELD(market_version));

PLIMSOLL_CODEC(Restriction, RestrictCodeRequest,
  NO_UNKNOWN_FIELDS FIELD(account) FIELD(id) FIELD(trading) FIELD(cancel_orders));
PLIMSOLL_CODEC(RestrictionResult, RestrictCodeResponse,
  FIELD(cancelled_orders) FIELD(limit) FIELD(trading) FIELD(repeated) FIELD(market_version));

// The rows of a book that is being loaded.

PLIMSOLL_CODEC(Row<AccountId>, AccountRow,
  FIELD(origin) FIELD_AT(account, value.command) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(Row<AccountTerms>, AccountTermsRow,
  FIELD(origin) FIELD_IF_ABSENT(terms, value.command, kInline));
PLIMSOLL_CODEC(Row<CollateralMove>, CollateralRow,
  FIELD(origin) FIELD_IF_ABSENT(move, value.command, kInline));
PLIMSOLL_CODEC(Row<Trade>, DealRow,
  FIELD(origin) NO_UNKNOWN_FIELDS FIELD_AT(account, value.command.account)
  FIELD_AT(id, value.command.id) FIELD_AT(deal, value.command.deal)
  if (message.has_good_until()) return BadInput("good_until: is only for an order");
  if (!message.session().empty()) return BadInput("session: is only for an order"););
PLIMSOLL_CODEC(Row<Order>, DealRow,
  FIELD(origin) NO_UNKNOWN_FIELDS FIELD_AT(account, value.command.account)
  FIELD_AT(id, value.command.id) FIELD_AT(deal, value.command.deal)
  FIELD_AT(good_until, value.command.good_until) FIELD_AT(session, value.command.session));

// Limits, positions and statements.

PLIMSOLL_CODEC(AccountId, GetLimitRequest, FIELD_AT(account, value));
PLIMSOLL_CODEC(CashCall, CashCall, FIELD(asset) FIELD(amount));
// An older server sends none of the fields that may be absent here.
PLIMSOLL_CODEC(AccountLimit, AccountLimit,
  FIELD(account) FIELD_AT(limit, value.parts.limit) FIELD_AT(value, value.parts.value)
  FIELD_AT(historical, value.parts.historical) FIELD_AT(fhs, value.parts.fhs)
  FIELD_AT(hypothetical, value.parts.hypothetical) FIELD_AT(event, value.parts.event)
  FIELD_AT(concentration, value.parts.concentration) FIELD(limit_without_orders) FIELD(margin_call)
  FIELD(market_version) FIELD_IF_ABSENT(listed_margin, value.parts.listed_margin, kInline)
  FIELD_IF_ABSENT(listed_cash, value.parts.listed_cash, kInline)
  FIELD_IF_ABSENT(commodity_margin, value.parts.commodity_margin, kInline)
  FIELD_IF_ABSENT(commodity_value, value.parts.commodity_value, kInline)
  FIELD_IF_ABSENT(level, value.level, kKeepDefault)
  FIELD_IF_ABSENT(trading, value.trading, kKeepDefault) FIELD(parent) FIELD(cash_calls) FIELD(fault)
  FIELD(allotment) FIELD(member) FIELD(group));
PLIMSOLL_CODEC(AccountLimit, GetLimitResponse, FIELD_AT(limit, value));

PLIMSOLL_CODEC(AccountId, ListPositionsRequest, FIELD_AT(account, value));
PLIMSOLL_CODEC(Positions::Balance, Balance,
  FIELD(asset) FIELD_IF_ABSENT(amount, value.amount, kInline));
PLIMSOLL_CODEC(Positions::HeldTrade, HeldTrade,
  FIELD(id) FIELD(value) FIELD_IF_ABSENT(deal, value.deal, kInline));
PLIMSOLL_CODEC(Positions::OpenOrder, OpenOrder,
  FIELD(id) FIELD(open_notional) FIELD(trade_out) FIELD_IF_ABSENT(deal, value.deal, kInline));
PLIMSOLL_CODEC(Positions::Listed, ListedPosition,
  FIELD(account) FIELD(instrument) FIELD(quantity)
  FIELD_IF_ABSENT(average_price, value.average_price, kInline));

PLIMSOLL_CODEC(AccountId, GetStatementRequest, FIELD_AT(account, value));
PLIMSOLL_CODEC(Statement::Balance, StatementBalance, FIELD(asset) FIELD(opening) FIELD(closing));
PLIMSOLL_CODEC(StatementLine, StatementLine,
  FIELD_AT(trade_id, value.trade) FIELD(date) FIELD(kind) FIELD(asset) FIELD(amount) FIELD(section)
  FIELD(instrument));

// Calls, and the operator's interventions.
PLIMSOLL_CODEC(CallQuery, ListCallsRequest, FIELD(account) FIELD(with_ended) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(CallRecord, CallRecord,
  FIELD(account) FIELD(number) FIELD(asset) FIELD(amount) FIELD_AT(unix_micros, value.time)
  FIELD_AT(deadline_unix_micros, value.deadline) FIELD(overdue) FIELD(outcome)
  FIELD_AT(ended_unix_micros, value.ended_at) FIELD(outstanding));
PLIMSOLL_CODEC(Adjustment, AdjustBalancesRequest,
  FIELD(account) FIELD(id) FIELD(amounts) FIELD(reason) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(Correction, CorrectTradeRequest,
  FIELD(account) FIELD(id) FIELD_AT(trade_id, value.trade) FIELD(notional) FIELD(price)
  NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(PostedAmount, PostedAmount, FIELD(asset) FIELD(amount) FIELD(balance));
PLIMSOLL_CODEC(PostingResult, PostingResult,
  FIELD(posted) FIELD(limit) FIELD(margin_call) FIELD(repeated) FIELD(market_version));
PLIMSOLL_CODEC(PostingResult, AdjustBalancesResponse, FIELD_AT(result, value));
PLIMSOLL_CODEC(PostingResult, CorrectTradeResponse, FIELD_AT(result, value));
PLIMSOLL_CODEC(Transfer, TransferHoldingsRequest,
  FIELD(account) FIELD(id) FIELD(to) FIELD(all_trades) FIELD(trades) FIELD(positions)
  FIELD(all_collateral) FIELD(collateral) FIELD(dry_run) FIELD(force) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(CloseOut, CloseOutPositionsRequest,
  FIELD(account) FIELD(id) FIELD(to) FIELD(prices) FIELD(payments) FIELD(dry_run) FIELD(force)
  NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(LimitChange, LimitChange, FIELD(before) FIELD(after));
PLIMSOLL_CODEC(TransferResult, TransferResult,
  FIELD(accepted) FIELD(reason) FIELD(forced) FIELD(sender) FIELD(receiver) FIELD(trades)
  FIELD(positions) FIELD(cancelled_orders) FIELD(posted) FIELD(renamed) FIELD(repeated));
PLIMSOLL_CODEC(HandoverAnswer, TransferHoldingsResponse, FIELD(result) FIELD(holdings));
PLIMSOLL_CODEC(HandoverAnswer, CloseOutPositionsResponse, FIELD(result) FIELD(holdings));
PLIMSOLL_CODEC(ReceiptTrial, TryReceiptRequest,
  FIELD(account) FIELD(holdings) FIELD(force) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(TransferResult, TryReceiptResponse, FIELD_AT(result, value));
PLIMSOLL_CODEC(AccountClosure, CloseAccountRequest, FIELD(account) FIELD(id) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(bool, CloseAccountResponse, FIELD_AT(repeated, !value));

// The market, its price limits and its corridors.
PLIMSOLL_CODEC(Smile, Smile,
  FIELD(s) FIELD(a) FIELD(b) FIELD(c) FIELD(d) FIELD(e) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(FutureListing, FutureListing,
  FIELD(instrument) FIELD(underlying) FIELD(expiry) FIELD(settlement_price) FIELD(limit) FIELD(tick)
  FIELD(tick_value) FIELD_IF_ABSENT(min_margin, value.min_margin, kKeepDefault)
  FIELD_IF_ABSENT(fx_addon, value.fx_addon, kKeepDefault)
  FIELD_IF_ABSENT(model, value.model, kKeepDefault) FIELD(smile) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(OptionListing, OptionListing,
  FIELD(instrument) FIELD(future) FIELD(type) FIELD(strike) FIELD(expiry)
  FIELD_IF_ABSENT(style, value.style, kKeepDefault) FIELD(volatility) FIELD(settlement_price)
  NO_UNKNOWN_FIELDS);

PLIMSOLL_CODEC(MarketPlan::Move, PriceMove, FIELD(name) FIELD(before) FIELD(after));
PLIMSOLL_CODEC(MarketPlan::Call, PlannedCall, FIELD(account) FIELD(asset) FIELD(amount));
PLIMSOLL_CODEC(MarketPlan, MarketPlan, FIELD(moves) FIELD(calls) FIELD(faults));
PLIMSOLL_CODEC(MarketResult, MarketResult,
  FIELD(market_version) FIELD(warnings) FIELD(repeated) FIELD(forced) FIELD(plan)
  FIELD_IF_ABSENT(as_of, value.as_of, kInline));
PLIMSOLL_CODEC(MarketResult, UpdateMarketResponse, FIELD_AT(market, value));

PLIMSOLL_CODEC(PricesResult, FeedPricesResponse,
  FIELD(market_version) FIELD(refused) FIELD(warnings));
PLIMSOLL_CODEC(BaseMargin, BaseMargin,
  FIELD(instrument) FIELD(buy) FIELD(sell) FIELD(synthetic) FIELD(settlement_price)
  FIELD(lower_limit) FIELD(upper_limit));

PLIMSOLL_CODEC(Widening, WidenLimitRequest,
  FIELD(id) FIELD(future) FIELD(side) FIELD(limit) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(WideningResult, WidenLimitResponse,
  FIELD(lower_limit) FIELD(upper_limit) FIELD(settlement_price) FIELD(repeated)
  FIELD(market_version));

PLIMSOLL_CODEC(CorridorQuery, GetCorridorsRequest, FIELD(commodity) FIELD(days));
PLIMSOLL_CODEC(Band, Band, FIELD(low) FIELD(high));
PLIMSOLL_CODEC(Corridors::Term, TermCorridor,
  FIELD(days) FIELD(swap) FIELD(swap_money) FIELD(interest) FIELD(interest_money) FIELD(corridor));
PLIMSOLL_CODEC(Corridors::Swap, SwapCorridor,
  FIELD(near_days) FIELD(far_days) FIELD(corridor) FIELD(corridor_money));
PLIMSOLL_CODEC(Corridors, Corridors,
  FIELD(commodity) FIELD(price) FIELD(terms) FIELD(swaps) FIELD(market) FIELD(market_version));

PLIMSOLL_CODEC(ShiftTarget, ShiftTarget,
  FIELD(commodity) FIELD(kind) FIELD(side) FIELD(days) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(ShiftEvent, ShiftEvent,
  FIELD(sequence) FIELD(stage) FIELD(size) FIELD_IF_ABSENT(target, value.target, kInline)
  FIELD(market_version));

PLIMSOLL_CODEC(BestQuotes, ReportQuotesRequest,
  FIELD(commodity) FIELD(kind) FIELD(days) FIELD(bid) FIELD(offer) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(std::vector<ShiftEvent>, ReportQuotesResponse, FIELD_AT(events, value));

PLIMSOLL_CODEC(BoundShift, ShiftBoundsRequest,
  FIELD(id) FIELD_IF_ABSENT(target, value.target, kReadEmpty) FIELD(size) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(ShiftResult, ShiftBoundsResponse,
  FIELD_IF_ABSENT(event, value.event, kInline) FIELD(repeated));

PLIMSOLL_CODEC(ShiftTarget, DismissShiftRequest, FIELD_IF_ABSENT(target, value, kReadEmpty));
PLIMSOLL_CODEC(bool, DismissShiftResponse, FIELD_AT(dismissed, value));

PLIMSOLL_CODEC(AutomaticShiftsSetting, SetAutomaticShiftsRequest,
  FIELD(commodity) FIELD(automatic) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(ShiftStatus, GetShiftsResponse,
  FIELD(proposals) FIELD(automatic) FIELD(last_sequence));

// Questions about risk. risk.h has the rest of an explanation and of a basket.

PLIMSOLL_CODEC(FactorMove, FactorMove, FIELD(factor) FIELD(change) FIELD(unit));
PLIMSOLL_CODEC(TailScenario, TailScenario,
  FIELD(name) FIELD(rank) FIELD(result) FIELD(weight) FIELD(moves));
PLIMSOLL_CODEC(HoldingShare, Contribution,
  FIELD(account) FIELD(name) FIELD(value) FIELD(risk) FIELD(event) FIELD(concentration)
  FIELD(margin) FIELD(kind)
  if constexpr (!PLIMSOLL_IS_READING) { FIELD_AT(total, value.Total()) });
PLIMSOLL_CODEC(GroupResults, GroupResults,
  FIELD(future) FIELD(prices) FIELD(volatility_multipliers) FIELD(results));

PLIMSOLL_CODEC(Cancellation, BasketCancellation,
  NO_UNKNOWN_FIELDS FIELD(account) FIELD_AT(id, value.order));
PLIMSOLL_CODEC(TradeCancellation, BasketCancellation,
  NO_UNKNOWN_FIELDS FIELD(account) FIELD_AT(id, value.trade));
PLIMSOLL_CODEC(Row<Trade>, BasketTrade,
  NO_UNKNOWN_FIELDS FIELD(origin) FIELD_AT(account, value.command.account)
  FIELD_AT(deal, value.command.deal));
PLIMSOLL_CODEC(Row<CollateralMove>, BasketMove,
  NO_UNKNOWN_FIELDS FIELD(origin) FIELD_AT(account, value.command.account)
  FIELD_AT(asset, value.command.asset) FIELD_AT(amount, value.command.amount));
PLIMSOLL_CODEC(WhatIfResult, WhatIfResponse,
  FIELD_IF_ABSENT(before, value.before, kInline) FIELD_IF_ABSENT(after, value.after, kInline)
  FIELD(trade_values) FIELD(collateral));

PLIMSOLL_CODEC(SizeQuery, FindLargestSizeRequest,
  FIELD(account) FIELD_IF_ABSENT(step, value.step, kKeepDefault) NO_UNKNOWN_FIELDS FIELD(deal));
PLIMSOLL_CODEC(LargestSize, FindLargestSizeResponse,
  FIELD(size) FIELD(decision) FIELD(refusal) FIELD(other_notional) FIELD(market_version));

PLIMSOLL_CODEC(StressQuery, RunStressRequest,
  FIELD(account) FIELD(shifts) FIELD(saved) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(StressedCode, StressedCode,
  FIELD(account) FIELD(value) FIELD(loss) FIELD(uncovered) FIELD(member) FIELD(group));
PLIMSOLL_CODEC(StressedGroup, StressedGroup, FIELD(name) FIELD(codes) FIELD(uncovered));

PLIMSOLL_CODEC(WatchQuery, WatchLimitsRequest,
  FIELD(codes) FIELD(warn_at) FIELD(alerts_only) FIELD(call_alerts) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(LimitUpdate, LimitUpdate,
  FIELD(account) FIELD(code) FIELD(limit) FIELD(funds) FIELD(use) FIELD(warning) FIELD(event)
  FIELD(trading) FIELD(margin_call) FIELD(market_version) FIELD_AT(unix_micros, value.time)
  FIELD(member) FIELD(closed) FIELD(calls) FIELD(flagged_fills));

// The server, its storage and its cluster.

PLIMSOLL_CODEC(BookStatus, GetStatusResponse,
  FIELD(version) FIELD(instruction_set) FIELD_IF_ABSENT(as_of, value.as_of, kInline)
  FIELD(base_currency) FIELD(scenarios) FIELD(accounts) FIELD(trades) FIELD(open_orders)
  FIELD(warnings) FIELD(market_version) FIELD(prices_age_milliseconds));

PLIMSOLL_CODEC(std::monostate, ReconcileRequest, NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(Reconciliation::Asset, AssetBalances,
  FIELD(asset) FIELD(codes) FIELD(outside) FIELD(clearing) FIELD(income) FIELD(adjustments));
PLIMSOLL_CODEC(Reconciliation::Unmatched, UnmatchedTrades,
  FIELD(net) FIELD_IF_ABSENT(terms, value.terms, kInline) FIELD(account)
  FIELD_AT(trade_id, value.trade));

PLIMSOLL_CODEC(bool, GetStorageRequest, FIELD_AT(with_hash, value));
// A later release may know more reasons for being cut off. The detail then still explains it.
PLIMSOLL_CODEC(StoreStatus, GetStorageResponse,
  FIELD(role) FIELD(mode) FIELD(sequence) FIELD(synced_sequence) FIELD(snapshot_sequence)
  FIELD(fault) FIELD(state_hash) FIELD(shard) FIELD(epoch) FIELD(cut_off_detail)
  if (!PLIMSOLL_IS_READING || v1::CutOffReason_IsValid(message.cut_off_reason())) {
    FIELD(cut_off_reason)
  });

PLIMSOLL_CODEC(AuditQuery, ReadAuditRequest,
  FIELD(account) FIELD_AT(first_day, value.from) FIELD_AT(last_day, value.to) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(AuditEntry, AuditEntry,
  FIELD(sequence) FIELD_AT(unix_micros, value.time) FIELD(caller) FIELD(code) FIELD(account)
  FIELD(action) FIELD(id) FIELD(detail));

PLIMSOLL_CODEC(std::vector<AccountId>, LocateRequest, FIELD_AT(accounts, value));

PLIMSOLL_CODEC(CodeMove, MoveCodeRequest, FIELD(account) FIELD(shard) NO_UNKNOWN_FIELDS);
PLIMSOLL_CODEC(bool, MoveCodeResponse, FIELD_AT(repeated, !value));

PLIMSOLL_CODEC(std::string, RetireRequest, FIELD_AT(name, value) NO_UNKNOWN_FIELDS);

PLIMSOLL_CODEC(AccountId, GetDayRequest, FIELD_AT(account, value));
PLIMSOLL_CODEC(std::string, GetDayResponse, FIELD_AT(json, value));

// clang-format on

#undef FIELD
#undef FIELD_AT
#undef FIELD_IF_ABSENT
#undef NO_UNKNOWN_FIELDS

}  // namespace plimsoll::wire
