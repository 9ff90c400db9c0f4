#pragma once

#include "plimsoll/engine/ledger/commands.h"
#include "plimsoll/server/wire/values.h"
#include "plimsoll/v1/gateway.pb.h"
#include "plimsoll/v1/member.pb.h"
#include "plimsoll/v1/operator.pb.h"

namespace plimsoll::wire {

// The messages that carry an account, a deal and perhaps an id.
template <typename Message>
concept DealMessage = requires(const Message& message) {
  message.has_deal();
  message.account();
};

template <typename Command, DealMessage Message>
void Write(const Command& command, Message* out) {
  out->set_account(command.account.text());
  if constexpr (requires { out->id(); }) out->set_id(command.id.text());
  Write(command.deal, out->mutable_deal());
}

template <DealMessage Message, typename Command>
absl::Status Read(const Message& message, Command& out) {
  PLIMSOLL_TRY(CheckAllKnown(message));
  out.account = AccountId(message.account());
  if constexpr (requires { message.id(); }) out.id = decltype(out.id)(message.id());
  return message.has_deal() ? Read(message.deal(), out.deal) : BadInput("deal: is missing");
}

void Write(const Amendment& amendment, v1::AmendOrderRequest* out);
void Write(const Cancellation& cancellation, v1::CancelOrderRequest* out);
void Write(const Fill& fill, v1::FillOrderRequest* out);
void Write(const TradeCancellation& cancellation, v1::CancelTradeRequest* out);
void Write(const Termination& termination, v1::TerminateTradeRequest* out);
void Write(const CollateralMove& move, v1::MoveCollateralRequest* out);
void Write(const Restriction& restriction, v1::RestrictCodeRequest* out);
void Write(const AccountTerms& terms, v1::DefineAccountRequest* out);
void Write(const Row<AccountTerms>& row, v1::AccountTermsRow* out);
void Write(const Row<AccountId>& row, v1::AccountRow* out);
void Write(const Row<CollateralMove>& row, v1::CollateralRow* out);

template <typename Command>
void Write(const Row<Command>& row, v1::DealRow* out) {
  out->set_origin(row.origin);
  Write(row.command, out);
}

absl::Status Read(const v1::AmendOrderRequest& message, Amendment& out);
absl::Status Read(const v1::CancelOrderRequest& message, Cancellation& out);
absl::Status Read(const v1::FillOrderRequest& message, Fill& out);
absl::Status Read(const v1::CancelTradeRequest& message, TradeCancellation& out);
absl::Status Read(const v1::TerminateTradeRequest& message, Termination& out);
absl::Status Read(const v1::MoveCollateralRequest& message, CollateralMove& out);
absl::Status Read(const v1::RestrictCodeRequest& message, Restriction& out);
absl::Status Read(const v1::DefineAccountRequest& message, AccountTerms& out);

// Appends a page's rows to `out`, and their errors to `faults`.
void Append(const v1::LoadBookRequest& page, BookRows& out, Faults& faults);

}  // namespace plimsoll::wire
