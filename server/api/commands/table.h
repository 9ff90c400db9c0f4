#pragma once

#include <array>

#include "plimsoll/server/access/caller_view.h"
#include "plimsoll/server/api/commands/handlers.h"
#include "plimsoll/server/api/commands/rules.h"

// This folder says what the server can be asked, whatever the transport. The table below has a row
// for each command. gRPC, the binary gateway and HTTP each identify the caller and decode the
// request; they then pass the row to `Admit` and `Run` in dispatch.h, and encode the result.
//
// A row is ROW(name, roles, limits, routing, journal wait, metric, handler); rules.h explains the
// columns. A row with the name of an RPC is served over gRPC with no further code, given its two
// lists of fields in server/wire/commands.h. A handler is one of:
//   - a method of Book;
//   - a method of CallerView, which hides the accounts that the caller may not see;
//   - a function in handlers.h, if no such method fits the request as it is;
//   - InTransport(), for a stream or a page that its transport serves itself, after `Admit`.
// A question about an account that members may ask must go through CallerView.

// clang-format off
#define PLIMSOLL_COMMANDS(ROW)                                                                     \
  /* Orders and trades */                                                                          \
  ROW(CheckOrder, kGateways, kMetered, kPrimary, kNo, Step::kCheck, &Book::CheckOrder)             \
  ROW(PlaceOrder, kGateways, kMetered, kPrimary, kYes, Step::kPlace, &Book::PlaceOrder)            \
  ROW(AmendOrder, kGateways, kMetered, kPrimary, kYes, Step::kAmend, &Book::AmendOrder)            \
  ROW(CancelOrder, kGateways, kMetered, kPrimary, kYes, Step::kCancel, &Book::CancelOrder)         \
  ROW(CancelOrders, kGateways, kMetered, kPrimary, kYes, {}, &Book::CancelOrders)                  \
  ROW(GetOrder, kGateways, kMetered, kPrimary, kNo, {}, &Book::GetOrder)                           \
  ROW(ListOrders, kGateways, kMetered, kPrimary, kNo, {}, &Book::ListOrders)                       \
  ROW(FillOrder, kGateways, kMetered, kPrimary, kYes, Step::kFill, &Book::FillOrder)               \
  ROW(BookTrade, kGateways, kMetered, kPrimary, kYes, Step::kTrade, &Book::BookTrade)              \
  ROW(CancelTrade, kGateways, kMetered, kPrimary, kYes, Step::kEndTrade, &Book::CancelTrade)       \
  ROW(TerminateTrade, kGateways, kMetered, kPrimary, kYes, Step::kEndTrade, &Book::TerminateTrade) \
  ROW(ExecuteBatch, kGateways, kMetered, kPrimary, kIfChanged, {}, InTransport())                  \
  ROW(ExecuteStream, kGateways, kMetered, kPrimary, kIfChanged, {}, InTransport())                 \
  ROW(GetCorridors, kEveryone, kMetered, kPrimary, kNo, {}, handlers::GetCorridors)                \
  ROW(ReportQuotes, kGateways, kMetered, kPrimary, kIfChanged, {}, handlers::ReportQuotes)         \
  ROW(WatchShifts, kEveryone, kWatch, kPrimary, kIfChanged, {}, InTransport())                     \
  ROW(Ping, kEveryone, kMetered, kAnyServer, kNo, {}, handlers::Ping)                              \
  /* Members' questions */                                                                         \
  ROW(GetLimit, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::GetLimit)                     \
  ROW(ListLimits, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::ListLimits)                 \
  ROW(ListPositions, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::ListPositions)           \
  ROW(GetOrderMargin, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::CheckOrder)             \
  ROW(GetStatement, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::GetStatement)             \
  ROW(ListCalls, kReaders, kMetered, kPrimary, kNo, {}, &CallerView::ListCalls)                    \
  ROW(GetBaseMargins, kEveryone, kMetered, kPrimary, kNo, {}, &Book::GetBaseMargins)               \
  /* Questions about risk */                                                                       \
  ROW(ExplainLimit, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::ExplainLimit)             \
  ROW(WhatIf, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::WhatIf)                         \
  ROW(FindLargestSize, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::FindLargestSize)       \
  ROW(RunStress, kEveryone, kMetered, kPrimary, kNo, {}, &CallerView::RunStress)                   \
  ROW(WatchLimits, kEveryone, kWatch, kPrimary, kNo, {}, InTransport())                            \
  /* The operator's commands */                                                                    \
  ROW(OpenAccount, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::OpenAccount)                \
  ROW(DefineAccount, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::DefineAccount)            \
  ROW(MoveCollateral, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::MoveCollateral)          \
  ROW(RestrictCode, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::RestrictCode)              \
  ROW(CloseAccount, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::CloseAccount)              \
  ROW(AdjustBalances, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::AdjustBalances)          \
  ROW(CorrectTrade, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::CorrectTrade)              \
  ROW(TransferHoldings, kOperatorOnly, kMetered, kPrimary, kYes, {}, handlers::TransferHoldings)   \
  ROW(CloseOutPositions, kOperatorOnly, kMetered, kPrimary, kYes, {}, handlers::CloseOutPositions) \
  ROW(LoadBook, kOperatorOnly, kMetered, kPrimary, kIfChanged, {}, handlers::LoadBook)             \
  ROW(UpdateMarket, kOperatorOnly, kMetered, kPrimary, kYes, {}, handlers::UpdateMarket)           \
  ROW(FeedPrices, kOperatorOnly, kMetered, kPrimary, kIfChanged, {}, InTransport())                \
  ROW(RunClearing, kOperatorOnly, kMetered, kPrimary, kYes, {}, handlers::RunClearing)             \
  ROW(WidenLimit, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::WidenLimit)                  \
  ROW(ShiftBounds, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::ShiftBounds)                \
  ROW(DismissShift, kOperatorOnly, kMetered, kPrimary, kYes, {}, &Book::DismissShift)              \
  ROW(SetAutomaticShifts, kOperatorOnly, kMetered, kPrimary, kYes, {},                             \
      handlers::SetAutomaticShifts)                                                                \
  ROW(GetShifts, kAllButMembers, kMetered, kPrimary, kNo, {}, &Book::GetShifts)                    \
  ROW(GetStatus, kAllButMembers, kMetered, kPrimary, kNo, {}, &Book::GetStatus)                    \
  ROW(Reconcile, kMonitors, kMetered, kPrimary, kNo, {}, &Book::Reconcile)                         \
  ROW(GetStorage, kMonitors, kMetered, kAnyServer, kNo, {}, handlers::GetStorage)                  \
  ROW(TakeBackup, kOperatorOnly, kMetered, kAnyServer, kNo, {}, InTransport())                     \
  ROW(ReadAudit, kMonitors, kMetered, kAnyServer, kNo, {}, InTransport())                          \
  /* The cluster */                                                                                \
  ROW(Locate, kEveryone, kMetered, kAnyServer, kNo, {}, handlers::Locate)                          \
  ROW(MoveCode, kOperatorOnly, kMetered, kShard, kYes, {}, handlers::MoveCode)                     \
  ROW(TryReceipt, kOperatorOnly, kMetered, kShard, kNo, {}, handlers::TryReceipt)                  \
  ROW(Retire, kOperatorOnly, kMetered, kAnyServer, kNo, {}, handlers::Retire)                      \
  ROW(GetDay, kEveryone, kMetered, kPrimary, kNo, {}, handlers::GetDay)                            \
  /* Only over HTTP */                                                                             \
  ROW(GetSession, kEveryone, kMetered, kAnyServer, kNo, {}, InTransport())                         \
  ROW(GetMarket, kEveryone, kMetered, kAnyServer, kNo, {}, InTransport())                          \
  ROW(ListServers, kMonitors, kMetered, kAnyServer, kNo, {}, InTransport())                        \
  ROW(GetMetrics, kMonitors, kMetered, kAnyServer, kNo, {}, InTransport())
// clang-format on

namespace plimsoll::commands {

// Each row becomes a constant, such as commands::kPlaceOrder, so that dispatch is static.
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and initialisers.
#define PLIMSOLL_DEFINE_ROW(name, roles, limits, routing, wait, step, handler)               \
  inline constexpr CommandRow k##name{                                                       \
      CommandRules{#name, roles, Limits::limits, Routing::routing, JournalWait::wait, step}, \
      handler};
PLIMSOLL_COMMANDS(PLIMSOLL_DEFINE_ROW)
#undef PLIMSOLL_DEFINE_ROW
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace plimsoll::commands
