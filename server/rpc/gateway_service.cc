#include "plimsoll/server/rpc/services.h"
#include "plimsoll/server/wire/answers.h"
#include "plimsoll/server/wire/commands.h"
#include "plimsoll/v1/gateway.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;

constexpr int kLargestBatch = 1'000;
constexpr std::chrono::milliseconds kCancellationPoll{100};

template <typename Request>
Figures FiguresOf(const Request& request) {
  return request.decision_only() ? Figures::kDecision : Figures::kAll;
}

class GatewayService final : public v1::GatewayService::Service {
 public:
  explicit GatewayService(Book& book) : book_(book) {}

  grpc::Status CheckOrder(ServerContext* /*context*/, const v1::CheckOrderRequest* request,
                          v1::CheckOrderResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status PlaceOrder(ServerContext* /*context*/, const v1::PlaceOrderRequest* request,
                          v1::PlaceOrderResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status AmendOrder(ServerContext* /*context*/, const v1::AmendOrderRequest* request,
                          v1::AmendOrderResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status CancelOrder(ServerContext* /*context*/, const v1::CancelOrderRequest* request,
                           v1::CancelOrderResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status FillOrder(ServerContext* /*context*/, const v1::FillOrderRequest* request,
                         v1::FillOrderResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status BookTrade(ServerContext* /*context*/, const v1::BookTradeRequest* request,
                         v1::BookTradeResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status CancelTrade(ServerContext* /*context*/, const v1::CancelTradeRequest* request,
                           v1::CancelTradeResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status TerminateTrade(ServerContext* /*context*/, const v1::TerminateTradeRequest* request,
                              v1::TerminateTradeResponse* response) override {
    return ToGrpc(Run(*request, response));
  }

  grpc::Status ExecuteBatch(ServerContext* /*context*/, const v1::ExecuteBatchRequest* request,
                            v1::ExecuteBatchResponse* response) override {
    if (request->commands_size() > kLargestBatch) {
      return ToGrpc(BadInput("commands: are {}, and a batch takes at most {}",
                             request->commands_size(), kLargestBatch));
    }
    for (const v1::Command& command : request->commands()) {
      Execute(command, response->add_outcomes());
    }
    return grpc::Status::OK;
  }

  grpc::Status ExecuteStream(ServerContext* /*context*/,
                             grpc::ServerReaderWriter<v1::ExecuteStreamResponse,
                                                      v1::ExecuteStreamRequest>* stream) override {
    v1::ExecuteStreamRequest request;
    v1::ExecuteStreamResponse response;
    while (stream->Read(&request)) {
      response.Clear();
      Execute(request.command(), response.mutable_outcome());
      if (!stream->Write(response)) break;
    }
    return grpc::Status::OK;
  }

  grpc::Status GetCorridors(ServerContext* /*context*/, const v1::GetCorridorsRequest* request,
                            grpc::ServerWriter<v1::GetCorridorsResponse>* stream) override {
    const auto all =
        book_.GetCorridors(request->commodity(), {request->days().begin(), request->days().end()});
    if (!all.ok()) return ToGrpc(all.status());
    for (const Corridors& corridors : *all) {
      v1::GetCorridorsResponse response;
      wire::Write(corridors, response.mutable_corridors());
      if (!stream->Write(response)) break;
    }
    return grpc::Status::OK;
  }

  grpc::Status ReportQuotes(ServerContext* /*context*/, const v1::ReportQuotesRequest* request,
                            v1::ReportQuotesResponse* response) override {
    BestQuotes quotes;
    if (const absl::Status read = wire::Read(*request, quotes); !read.ok()) return ToGrpc(read);
    const absl::StatusOr<std::vector<ShiftEvent>> events = book_.ReportQuotes(quotes);
    if (!events.ok()) return ToGrpc(events.status());
    for (const ShiftEvent& event : *events) wire::Write(event, response->add_events());
    return grpc::Status::OK;
  }

  grpc::Status WatchShifts(ServerContext* context, const v1::WatchShiftsRequest* request,
                           grpc::ServerWriter<v1::WatchShiftsResponse>* stream) override {
    // A server that has lost its events would otherwise stay silent until it caught up.
    if (const uint64_t last = book_.GetShifts().last_sequence; request->after() > last) {
      return ToGrpc(absl::OutOfRangeError(fmt::format("after: the last event is {}", last)));
    }
    stream->SendInitialMetadata();
    for (uint64_t seen = request->after(); !context->IsCancelled();) {
      for (const ShiftEvent& event : book_.WaitForShifts(seen, kCancellationPoll)) {
        v1::WatchShiftsResponse response;
        wire::Write(event, response.mutable_event());
        if (!stream->Write(response)) return grpc::Status::CANCELLED;
        seen = event.sequence;
      }
    }
    return grpc::Status::CANCELLED;
  }

  grpc::Status Ping(ServerContext* /*context*/, const v1::PingRequest* /*request*/,
                    v1::PingResponse* /*response*/) override {
    return grpc::Status::OK;
  }

 private:
  absl::Status Run(const v1::CheckOrderRequest& request, v1::CheckOrderResponse* response) {
    Order order;
    PLIMSOLL_TRY(wire::Read(request, order));
    return Answer(book_.CheckOrder(order, FiguresOf(request)), response->mutable_decision());
  }

  absl::Status Run(const v1::PlaceOrderRequest& request, v1::PlaceOrderResponse* response) {
    Order order;
    PLIMSOLL_TRY(wire::Read(request, order));
    return Answer(book_.PlaceOrder(order, FiguresOf(request)), response->mutable_decision());
  }

  absl::Status Run(const v1::AmendOrderRequest& request, v1::AmendOrderResponse* response) {
    Amendment amendment;
    PLIMSOLL_TRY(wire::Read(request, amendment));
    return Answer(book_.AmendOrder(amendment, FiguresOf(request)), response->mutable_decision());
  }

  absl::Status Run(const v1::CancelOrderRequest& request, v1::CancelOrderResponse* response) {
    Cancellation cancellation;
    PLIMSOLL_TRY(wire::Read(request, cancellation));
    return Answer(book_.CancelOrder(cancellation), response);
  }

  absl::Status Run(const v1::FillOrderRequest& request, v1::FillOrderResponse* response) {
    Fill fill;
    PLIMSOLL_TRY(wire::Read(request, fill));
    return Answer(book_.FillOrder(fill), response->mutable_result());
  }

  absl::Status Run(const v1::BookTradeRequest& request, v1::BookTradeResponse* response) {
    Trade trade;
    PLIMSOLL_TRY(wire::Read(request, trade));
    return Answer(book_.BookTrade(trade), response->mutable_result());
  }

  absl::Status Run(const v1::CancelTradeRequest& request, v1::CancelTradeResponse* response) {
    TradeCancellation ending;
    PLIMSOLL_TRY(wire::Read(request, ending));
    return Answer(book_.CancelTrade(ending), response->mutable_result());
  }

  absl::Status Run(const v1::TerminateTradeRequest& request, v1::TerminateTradeResponse* response) {
    Termination ending;
    PLIMSOLL_TRY(wire::Read(request, ending));
    return Answer(book_.TerminateTrade(ending), response->mutable_result());
  }

  absl::Status Run(const v1::Command& command, v1::Outcome* outcome) {
    switch (command.kind_case()) {
      case v1::Command::kCheckOrder:
        return Run(command.check_order(), outcome->mutable_check_order());
      case v1::Command::kPlaceOrder:
        return Run(command.place_order(), outcome->mutable_place_order());
      case v1::Command::kAmendOrder:
        return Run(command.amend_order(), outcome->mutable_amend_order());
      case v1::Command::kCancelOrder:
        return Run(command.cancel_order(), outcome->mutable_cancel_order());
      case v1::Command::kFillOrder:
        return Run(command.fill_order(), outcome->mutable_fill_order());
      case v1::Command::kBookTrade:
        return Run(command.book_trade(), outcome->mutable_book_trade());
      case v1::Command::kCancelTrade:
        return Run(command.cancel_trade(), outcome->mutable_cancel_trade());
      case v1::Command::kTerminateTrade:
        return Run(command.terminate_trade(), outcome->mutable_terminate_trade());
      default:
        return BadInput("command: is empty, or of a kind that this server does not know");
    }
  }

  void Execute(const v1::Command& command, v1::Outcome* outcome) {
    if (const absl::Status status = Run(command, outcome); !status.ok()) {
      outcome->mutable_error()->set_code(status.raw_code());
      outcome->mutable_error()->set_message(std::string(MessageOf(status)));
    }
  }

  Book& book_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewGatewayService(Book& book) {
  return std::make_unique<GatewayService>(book);
}

}  // namespace plimsoll
