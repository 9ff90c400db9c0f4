#include "plimsoll/server/wire/commands.h"

#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll::wire {
namespace {

template <typename Command, typename Message>
void WriteIds(const Command& command, Message* out) {
  out->set_account(command.account.text());
  out->set_id(command.id.text());
  if constexpr (requires { command.order; }) out->set_order_id(command.order.text());
  if constexpr (requires { command.trade; }) out->set_trade_id(command.trade.text());
}

template <typename Message, typename Command>
absl::Status ReadIds(const Message& message, Command& out) {
  out.account = AccountId(message.account());
  out.id = decltype(out.id)(message.id());
  if constexpr (requires { out.order; }) out.order = OrderId(message.order_id());
  if constexpr (requires { out.trade; }) out.trade = TradeId(message.trade_id());
  return CheckAllKnown(message);
}

absl::Status ReadRow(const v1::AccountRow& message, AccountId& out) {
  out = AccountId(message.account());
  return CheckAllKnown(message);
}

absl::Status ReadRow(const v1::AccountTermsRow& message, AccountTerms& out) {
  return Read(message.terms(), out);
}

absl::Status ReadRow(const v1::CollateralRow& message, CollateralMove& out) {
  return Read(message.move(), out);
}

template <typename Command>
absl::Status ReadRow(const v1::DealRow& message, Command& out) {
  return Read(message, out);
}

template <typename Messages, typename Command>
void AppendRows(std::string_view table, const Messages& messages, std::vector<Row<Command>>& rows,
                Faults& faults) {
  for (const auto& message : messages) {
    Row<Command>& row = rows.emplace_back();
    row.origin = message.origin();
    if (const absl::Status status = ReadRow(message, row.command); !status.ok()) {
      faults.Add(At(PlaceOfRow(row.origin, table, rows.size() - 1), status));
    }
  }
}

}  // namespace

void Write(const Amendment& amendment, v1::AmendOrderRequest* out) {
  WriteIds(amendment, out);
  if (amendment.notional) Write(*amendment.notional, out->mutable_notional());
  if (amendment.price) Write(*amendment.price, out->mutable_price());
}

void Write(const Cancellation& cancellation, v1::CancelOrderRequest* out) {
  WriteIds(cancellation, out);
}

void Write(const Restriction& restriction, v1::RestrictCodeRequest* out) {
  WriteIds(restriction, out);
  out->set_trading(ToWire<v1::Trading>(restriction.trading));
  out->set_cancel_orders(restriction.cancel_orders);
}

absl::Status Read(const v1::RestrictCodeRequest& message, Restriction& out) {
  PLIMSOLL_TRY(ReadIds(message, out));
  out.cancel_orders = message.cancel_orders();
  return ReadEnum("trading", message.trading(), out.trading);
}

void Write(const Fill& fill, v1::FillOrderRequest* out) {
  WriteIds(fill, out);
  Write(fill.notional, out->mutable_notional());
  if (fill.price) Write(*fill.price, out->mutable_price());
}

void Write(const TradeCancellation& cancellation, v1::CancelTradeRequest* out) {
  WriteIds(cancellation, out);
}

void Write(const Termination& termination, v1::TerminateTradeRequest* out) {
  WriteIds(termination, out);
  if (termination.payment) Write(*termination.payment, out->mutable_payment());
}

void Write(const CollateralMove& move, v1::MoveCollateralRequest* out) {
  WriteIds(move, out);
  out->set_asset(move.asset);
  Write(move.amount, out->mutable_amount());
}

void Write(const AccountTerms& terms, v1::DefineAccountRequest* out) {
  out->set_account(terms.account.text());
  out->set_parent(terms.parent.text());
  if (terms.allotment) Write(*terms.allotment, out->mutable_allotment());
  out->set_price_advantage(terms.price_advantage);
}

void Write(const Row<AccountTerms>& row, v1::AccountTermsRow* out) {
  out->set_origin(row.origin);
  Write(row.command, out->mutable_terms());
}

void Write(const Row<AccountId>& row, v1::AccountRow* out) {
  out->set_origin(row.origin);
  out->set_account(row.command.text());
}

void Write(const Row<CollateralMove>& row, v1::CollateralRow* out) {
  out->set_origin(row.origin);
  Write(row.command, out->mutable_move());
}

absl::Status Read(const v1::AmendOrderRequest& message, Amendment& out) {
  PLIMSOLL_READ_FIELD(message, notional, out.notional);
  PLIMSOLL_READ_FIELD(message, price, out.price);
  return ReadIds(message, out);
}

absl::Status Read(const v1::CancelOrderRequest& message, Cancellation& out) {
  return ReadIds(message, out);
}

absl::Status Read(const v1::FillOrderRequest& message, Fill& out) {
  PLIMSOLL_READ_FIELD(message, notional, out.notional);
  PLIMSOLL_READ_FIELD(message, price, out.price);
  return ReadIds(message, out);
}

absl::Status Read(const v1::CancelTradeRequest& message, TradeCancellation& out) {
  return ReadIds(message, out);
}

absl::Status Read(const v1::TerminateTradeRequest& message, Termination& out) {
  PLIMSOLL_READ_FIELD(message, payment, out.payment);
  return ReadIds(message, out);
}

absl::Status Read(const v1::MoveCollateralRequest& message, CollateralMove& out) {
  out.asset = message.asset();
  PLIMSOLL_READ_FIELD(message, amount, out.amount);
  return ReadIds(message, out);
}

absl::Status Read(const v1::DefineAccountRequest& message, AccountTerms& out) {
  out = {AccountId(message.account()), AccountId(message.parent()), {}, message.price_advantage()};
  PLIMSOLL_READ_FIELD(message, allotment, out.allotment);
  return CheckAllKnown(message);
}

void Append(const v1::LoadBookRequest& page, BookRows& out, Faults& faults) {
  faults.Add(CheckAllKnown(page));
  AppendRows("account_terms", page.account_terms(), out.account_terms, faults);
  AppendRows("accounts", page.accounts(), out.accounts, faults);
  AppendRows("collateral", page.collateral(), out.collateral, faults);
  AppendRows("trades", page.trades(), out.trades, faults);
  AppendRows("orders", page.orders(), out.orders, faults);
}

}  // namespace plimsoll::wire
