#include "plimsoll/server/api/grpc/gateway_commands.h"
#include "plimsoll/v1/gateway.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;

constexpr int kLargestBatch = 1'000;
constexpr size_t kArenaBytes = 4'096;
constexpr std::chrono::milliseconds kCancellationPoll{100};

// Whether the outcome tells of a change, which must last before it is sent.
bool Conclude(const absl::Status& status, v1::Outcome* outcome) {
  if (status.ok()) return !outcome->has_check_order();
  outcome->mutable_error()->set_code(status.raw_code());
  outcome->mutable_error()->set_message(std::string(MessageOf(status)));
  return false;
}

class GatewayService final : public v1::GatewayService::Service {
 public:
  explicit GatewayService(Door& door) : door_(door) {}

  template <typename Request, typename Response>
  auto Running(const Request* request, Response* response) const {
    return [=, this](Book& book, Caller& /*caller*/) {
      return Run({book, door_.metrics()}, *request, response);
    };
  }

  grpc::Status CheckOrder(ServerContext* context, const v1::CheckOrderRequest* request,
                          v1::CheckOrderResponse* response) override {
    return door_.Ask(context, kTraders, Running(request, response));
  }

  grpc::Status PlaceOrder(ServerContext* context, const v1::PlaceOrderRequest* request,
                          v1::PlaceOrderResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status AmendOrder(ServerContext* context, const v1::AmendOrderRequest* request,
                          v1::AmendOrderResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status CancelOrder(ServerContext* context, const v1::CancelOrderRequest* request,
                           v1::CancelOrderResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status FillOrder(ServerContext* context, const v1::FillOrderRequest* request,
                         v1::FillOrderResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status BookTrade(ServerContext* context, const v1::BookTradeRequest* request,
                         v1::BookTradeResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status CancelTrade(ServerContext* context, const v1::CancelTradeRequest* request,
                           v1::CancelTradeResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status TerminateTrade(ServerContext* context, const v1::TerminateTradeRequest* request,
                              v1::TerminateTradeResponse* response) override {
    return door_.Change(context, kTraders, Running(request, response));
  }

  grpc::Status ExecuteBatch(ServerContext* context, const v1::ExecuteBatchRequest* request,
                            v1::ExecuteBatchResponse* response) override {
    return door_.Ask(context, kTraders, [&](Book& book, Caller& caller) {
      const int size = request->commands_size();
      if (size > kLargestBatch)
        return BadInput("commands: are {}, and a batch takes at most {}", size, kLargestBatch);
      if (size > 1) PLIMSOLL_TRY(caller.Spend(static_cast<size_t>(size - 1)));
      bool changed = false;
      for (const v1::Command& command : request->commands()) {
        v1::Outcome* outcome = response->add_outcomes();
        changed = Conclude(Run({book, door_.metrics()}, command, outcome), outcome) || changed;
      }
      return changed ? door_.Settle() : absl::OkStatus();
    });
  }

  grpc::Status ExecuteStream(ServerContext* context,
                             grpc::ServerReaderWriter<v1::ExecuteStreamResponse,
                                                      v1::ExecuteStreamRequest>* stream) override {
    return door_.Ask(context, kTraders, [&](Book& book, Caller& caller) {
      // Each command's messages lie in this one block, so a stream does not go to the heap for
      // them.
      alignas(8) std::array<char, kArenaBytes> block{};
      for (google::protobuf::Arena arena(block.data(), block.size());; arena.Reset()) {
        auto& request = *google::protobuf::Arena::CreateMessage<v1::ExecuteStreamRequest>(&arena);
        auto& response = *google::protobuf::Arena::CreateMessage<v1::ExecuteStreamResponse>(&arena);
        if (!stream->Read(&request)) break;
        PLIMSOLL_TRY(door_.Confirm(caller));
        v1::Outcome* outcome = response.mutable_outcome();

        const absl::Status spent = caller.Spend(1);
        if (Conclude(spent.ok() ? Run({book, door_.metrics()}, request.command(), outcome) : spent,
                     outcome))
          PLIMSOLL_TRY(door_.Settle());
        if (!stream->Write(response)) break;
      }
      return absl::OkStatus();
    });
  }

  grpc::Status GetCorridors(ServerContext* context, const v1::GetCorridorsRequest* request,
                            grpc::ServerWriter<v1::GetCorridorsResponse>* stream) override {
    return door_.Ask(context, kEveryone, [&](Book& book, Caller& /*caller*/) {
      PLIMSOLL_ASSIGN(const std::vector<Corridors> all,
                      book.GetCorridors(request->commodity(),
                                        {request->days().begin(), request->days().end()}));
      for (const Corridors& corridors : all) {
        v1::GetCorridorsResponse response;
        wire::Write(corridors, response.mutable_corridors());
        if (!stream->Write(response)) break;
      }
      return absl::OkStatus();
    });
  }

  grpc::Status ReportQuotes(ServerContext* context, const v1::ReportQuotesRequest* request,
                            v1::ReportQuotesResponse* response) override {
    return door_.Ask(context, kTraders, [&](Book& book, Caller& /*caller*/) {
      BestQuotes quotes;
      PLIMSOLL_TRY(wire::Read(*request, quotes));
      PLIMSOLL_ASSIGN(const std::vector<ShiftEvent> events, book.ReportQuotes(quotes));
      for (const ShiftEvent& event : events) wire::Write(event, response->add_events());
      return events.empty() ? absl::OkStatus() : door_.Settle();
    });
  }

  grpc::Status WatchShifts(ServerContext* context, const v1::WatchShiftsRequest* request,
                           grpc::ServerWriter<v1::WatchShiftsResponse>* stream) override {
    return door_.Watch(context, [&](Book& book, Caller& caller) {
      // A server that has lost its events would otherwise stay silent until it caught up.
      if (const uint64_t last = book.GetShifts().last_sequence; request->after() > last) {
        return absl::OutOfRangeError(fmt::format("after: the last event is {}", last));
      }
      stream->SendInitialMetadata();
      for (uint64_t seen = request->after(); !context->IsCancelled();) {
        const std::vector<ShiftEvent> events = book.WaitForShifts(seen, kCancellationPoll);
        PLIMSOLL_TRY(door_.Confirm(caller));
        if (!events.empty()) PLIMSOLL_TRY(door_.Settle());
        for (const ShiftEvent& event : events) {
          v1::WatchShiftsResponse response;
          wire::Write(event, response.mutable_event());
          if (!stream->Write(response)) return absl::CancelledError();
          seen = event.sequence;
        }
      }
      return absl::CancelledError();
    });
  }

  grpc::Status Ping(ServerContext* context, const v1::PingRequest* /*request*/,
                    v1::PingResponse* /*response*/) override {
    return door_.AskAnyServer(context, kEveryone,
                              [](Book& /*book*/, Caller& /*caller*/) { return absl::OkStatus(); });
  }

 private:
  Door& door_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewGatewayService(Door& door) {
  return std::make_unique<GatewayService>(door);
}

}  // namespace plimsoll
