#pragma once

#include "plimsoll/server/api/grpc/services.h"

// The gateway's commands, whether they come alone, in a batch or on a stream.
namespace plimsoll {

// A book, and where its commands are timed.
struct TimedBook {
  template <typename Command, typename Request, typename Response, typename Method>
  absl::Status Decide(Step step, Method decide, const Request& request, Response* response) const {
    Command command;
    PLIMSOLL_TRY(wire::Read(request, command));
    const Figures figures = request.decision_only() ? Figures::kDecision : Figures::kAll;
    const absl::StatusOr<Decision> decision =
        TimeStep(metrics, Transport::kGrpc, step, [&] { return (book.*decide)(command, figures); });
    if (metrics != nullptr && decision.ok()) metrics->CountDecision(decision->reason);
    return Answer(decision, response->mutable_decision());
  }

  template <typename Request, typename Message, typename Method>
  absl::Status Do(Step step, Method run, const Request& request, Message* out) const {
    return TimeStep(metrics, Transport::kGrpc, step,
                    [&] { return Answer(request, book, run, out); });
  }

  Book& book;
  Metrics* metrics;
};

inline absl::Status Run(TimedBook book, const v1::CheckOrderRequest& request,
                        v1::CheckOrderResponse* response) {
  return book.Decide<Order>(Step::kCheck, &Book::CheckOrder, request, response);
}

inline absl::Status Run(TimedBook book, const v1::PlaceOrderRequest& request,
                        v1::PlaceOrderResponse* response) {
  return book.Decide<Order>(Step::kPlace, &Book::PlaceOrder, request, response);
}

inline absl::Status Run(TimedBook book, const v1::AmendOrderRequest& request,
                        v1::AmendOrderResponse* response) {
  return book.Decide<Amendment>(Step::kAmend, &Book::AmendOrder, request, response);
}

inline absl::Status Run(TimedBook book, const v1::CancelOrderRequest& request,
                        v1::CancelOrderResponse* response) {
  return book.Do(Step::kCancel, &Book::CancelOrder, request, response);
}

inline absl::Status Run(TimedBook book, const v1::FillOrderRequest& request,
                        v1::FillOrderResponse* response) {
  return book.Do(Step::kFill, &Book::FillOrder, request, response->mutable_result());
}

inline absl::Status Run(TimedBook book, const v1::BookTradeRequest& request,
                        v1::BookTradeResponse* response) {
  return book.Do(Step::kTrade, &Book::BookTrade, request, response->mutable_result());
}

inline absl::Status Run(TimedBook book, const v1::CancelTradeRequest& request,
                        v1::CancelTradeResponse* response) {
  return book.Do(Step::kEndTrade, &Book::CancelTrade, request, response->mutable_result());
}

inline absl::Status Run(TimedBook book, const v1::TerminateTradeRequest& request,
                        v1::TerminateTradeResponse* response) {
  return book.Do(Step::kEndTrade, &Book::TerminateTrade, request, response->mutable_result());
}

inline absl::Status Run(TimedBook book, const v1::Command& command, v1::Outcome* outcome) {
  switch (command.kind_case()) {
    case v1::Command::kCheckOrder:
      return Run(book, command.check_order(), outcome->mutable_check_order());
    case v1::Command::kPlaceOrder:
      return Run(book, command.place_order(), outcome->mutable_place_order());
    case v1::Command::kAmendOrder:
      return Run(book, command.amend_order(), outcome->mutable_amend_order());
    case v1::Command::kCancelOrder:
      return Run(book, command.cancel_order(), outcome->mutable_cancel_order());
    case v1::Command::kFillOrder:
      return Run(book, command.fill_order(), outcome->mutable_fill_order());
    case v1::Command::kBookTrade:
      return Run(book, command.book_trade(), outcome->mutable_book_trade());
    case v1::Command::kCancelTrade:
      return Run(book, command.cancel_trade(), outcome->mutable_cancel_trade());
    case v1::Command::kTerminateTrade:
      return Run(book, command.terminate_trade(), outcome->mutable_terminate_trade());
    default:
      return BadInput("command: is empty, or of a kind that this server does not know");
  }
}

}  // namespace plimsoll
