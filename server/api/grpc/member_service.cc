#include "plimsoll/server/access/caller_view.h"
#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/wire/clearing.h"
#include "plimsoll/v1/member.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;
using grpc::ServerWriter;

class MemberService final : public v1::MemberService::Service {
 public:
  explicit MemberService(Door& door) : door_(door) {}

  grpc::Status GetLimit(ServerContext* context, const v1::GetLimitRequest* request,
                        v1::GetLimitResponse* response) override {
    return Show(context, [&](const CallerView& view) {
      return Answer(view.GetLimit(AccountId(request->account())), response->mutable_limit());
    });
  }

  grpc::Status ListLimits(ServerContext* context, const v1::ListLimitsRequest* /*request*/,
                          ServerWriter<v1::ListLimitsResponse>* stream) override {
    return Show(context, [&](const CallerView& view) {
      wire::PageWriter<v1::ListLimitsResponse> pages(*stream);
      PLIMSOLL_ASSIGN(const std::vector<AccountLimit> limits, view.ListLimits());
      pages.Add(limits, &v1::ListLimitsResponse::add_limits);
      pages.Flush();
      return absl::OkStatus();
    });
  }

  grpc::Status ListPositions(ServerContext* context, const v1::ListPositionsRequest* request,
                             ServerWriter<v1::ListPositionsResponse>* stream) override {
    return Show(context, [&](const CallerView& view) {
      PLIMSOLL_ASSIGN(const Positions positions, view.ListPositions(AccountId(request->account())));
      wire::PageWriter<v1::ListPositionsResponse> pages(*stream);
      pages.Stamp([&](v1::ListPositionsResponse& page) {
        page.set_market_version(positions.market_version);
      });
      pages.Add(positions.collateral, &v1::ListPositionsResponse::add_collateral);
      pages.Add(positions.trades, &v1::ListPositionsResponse::add_trades);
      pages.Add(positions.orders, &v1::ListPositionsResponse::add_orders);
      pages.Add(positions.listed, &v1::ListPositionsResponse::add_listed);
      pages.Flush();
      return absl::OkStatus();
    });
  }

  grpc::Status GetOrderMargin(ServerContext* context, const v1::GetOrderMarginRequest* request,
                              v1::GetOrderMarginResponse* response) override {
    return Show(context, [&](const CallerView& view) {
      Order order;
      PLIMSOLL_TRY(wire::Read(*request, order));
      return Answer(view.CheckOrder(order), response->mutable_decision());
    });
  }

  grpc::Status GetStatement(ServerContext* context, const v1::GetStatementRequest* request,
                            ServerWriter<v1::GetStatementResponse>* stream) override {
    return Show(context, [&](const CallerView& view) {
      const absl::StatusOr<Statement> statement = view.GetStatement(AccountId(request->account()));
      if (statement.ok()) wire::SendStatement(*statement, *stream, v1::GetStatementResponse());
      return statement.status();
    });
  }

  grpc::Status GetBaseMargins(ServerContext* context, const v1::GetBaseMarginsRequest* /*request*/,
                              ServerWriter<v1::GetBaseMarginsResponse>* stream) override {
    return door_.Ask(context, kEveryone, [&](Book& book, Caller& /*caller*/) {
      const BaseMargins margins = book.GetBaseMargins();
      wire::PageWriter<v1::GetBaseMarginsResponse> pages(*stream);
      pages.Stamp([&](v1::GetBaseMarginsResponse& page) {
        page.set_market_version(margins.market_version);
      });
      pages.Add(margins.instruments, &v1::GetBaseMarginsResponse::add_instruments);
      pages.Flush();
      return absl::OkStatus();
    });
  }

 private:
  grpc::Status Show(const ServerContext* context,
                    absl::FunctionRef<absl::Status(const CallerView&)> show) {
    return door_.Ask(context, kEveryone,
                     [&](Book& book, Caller& caller) { return show(CallerView(book, caller)); });
  }

  Door& door_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewMemberService(Door& door) {
  return std::make_unique<MemberService>(door);
}

}  // namespace plimsoll
