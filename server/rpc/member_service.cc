#include "plimsoll/server/rpc/services.h"
#include "plimsoll/server/wire/clearing.h"
#include "plimsoll/server/wire/pages.h"
#include "plimsoll/v1/member.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;
using grpc::ServerWriter;

class MemberService final : public v1::MemberService::Service {
 public:
  explicit MemberService(const Book& book) : book_(book) {}

  grpc::Status GetLimit(ServerContext* /*context*/, const v1::GetLimitRequest* request,
                        v1::GetLimitResponse* response) override {
    return ToGrpc(Answer(book_.GetLimit(AccountId(request->account())), response->mutable_limit()));
  }

  grpc::Status ListLimits(ServerContext* /*context*/, const v1::ListLimitsRequest* /*request*/,
                          ServerWriter<v1::ListLimitsResponse>* stream) override {
    wire::PageWriter<v1::ListLimitsResponse> pages(*stream);
    pages.Add(book_.ListLimits(), &v1::ListLimitsResponse::add_limits);
    pages.Flush();
    return grpc::Status::OK;
  }

  grpc::Status ListPositions(ServerContext* /*context*/, const v1::ListPositionsRequest* request,
                             ServerWriter<v1::ListPositionsResponse>* stream) override {
    const absl::StatusOr<Positions> positions = book_.ListPositions(AccountId(request->account()));
    if (!positions.ok()) return ToGrpc(positions.status());
    wire::PageWriter<v1::ListPositionsResponse> pages(*stream);
    pages.Stamp([&](v1::ListPositionsResponse& page) {
      page.set_market_version(positions->market_version);
    });
    pages.Add(positions->collateral, &v1::ListPositionsResponse::add_collateral);
    pages.Add(positions->trades, &v1::ListPositionsResponse::add_trades);
    pages.Add(positions->orders, &v1::ListPositionsResponse::add_orders);
    pages.Add(positions->listed, &v1::ListPositionsResponse::add_listed);
    pages.Flush();
    return grpc::Status::OK;
  }

  grpc::Status GetOrderMargin(ServerContext* /*context*/, const v1::GetOrderMarginRequest* request,
                              v1::GetOrderMarginResponse* response) override {
    Order order;
    if (const absl::Status read = wire::Read(*request, order); !read.ok()) return ToGrpc(read);
    return ToGrpc(Answer(book_.CheckOrder(order), response->mutable_decision()));
  }

  grpc::Status GetStatement(ServerContext* /*context*/, const v1::GetStatementRequest* request,
                            ServerWriter<v1::GetStatementResponse>* stream) override {
    const absl::StatusOr<Statement> statement = book_.GetStatement(AccountId(request->account()));
    if (statement.ok()) wire::SendStatement(*statement, *stream, v1::GetStatementResponse());
    return ToGrpc(statement.status());
  }

  grpc::Status GetBaseMargins(ServerContext* /*context*/,
                              const v1::GetBaseMarginsRequest* /*request*/,
                              ServerWriter<v1::GetBaseMarginsResponse>* stream) override {
    const BaseMargins margins = book_.GetBaseMargins();
    wire::PageWriter<v1::GetBaseMarginsResponse> pages(*stream);
    pages.Stamp(
        [&](v1::GetBaseMarginsResponse& page) { page.set_market_version(margins.market_version); });
    pages.Add(margins.instruments, &v1::GetBaseMarginsResponse::add_instruments);
    pages.Flush();
    return grpc::Status::OK;
  }

 private:
  const Book& book_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewMemberService(const Book& book) {
  return std::make_unique<MemberService>(book);
}

}  // namespace plimsoll
