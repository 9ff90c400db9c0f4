#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/wire/risk.h"

namespace plimsoll::wire {
namespace {

// An error names the entry by its list and its place there.
template <typename Messages, typename Entry>
absl::Status ReadEntries(std::string_view name, const Messages& messages, std::vector<Entry>& out) {
  absl::Status status = AppendAll(messages, out);
  return status.ok() ? status : At(LabelOfRow("", name, out.size() - 1), status);
}

}  // namespace

void Write(const Basket& basket, v1::WhatIfRequest* out) {
  out->set_account(basket.account.text());
  WriteField(basket.order_cancellations, out->mutable_order_cancellations());
  WriteField(basket.trade_cancellations, out->mutable_trade_cancellations());
  WriteField(basket.trades, out->mutable_trades());
  WriteField(basket.collateral, out->mutable_collateral());
}

absl::Status Read(const v1::WhatIfRequest& message, Basket& out) {
  PLIMSOLL_TRY(Basket::CheckSize(static_cast<size_t>(message.order_cancellations_size()) +
                                 message.trade_cancellations_size() + message.trades_size() +
                                 message.collateral_size()));
  out.account = AccountId(message.account());
  PLIMSOLL_TRY(
      ReadEntries("order_cancellations", message.order_cancellations(), out.order_cancellations));
  PLIMSOLL_TRY(
      ReadEntries("trade_cancellations", message.trade_cancellations(), out.trade_cancellations));
  PLIMSOLL_TRY(ReadEntries("trades", message.trades(), out.trades));
  PLIMSOLL_TRY(ReadEntries("collateral", message.collateral(), out.collateral));
  return CheckAllKnown(message);
}

}  // namespace plimsoll::wire
