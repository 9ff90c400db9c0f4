#include "plimsoll/server/access/caller_view.h"
#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/feed/subscription.h"
#include "plimsoll/v1/risk.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;
using grpc::ServerWriter;

class RiskService final : public v1::RiskService::Service {
 public:
  explicit RiskService(Door& door) : door_(door) {}

  grpc::Status ExplainLimit(ServerContext* context, const v1::ExplainLimitRequest* request,
                            ServerWriter<v1::ExplainLimitResponse>* stream) override {
    return Inquire(context, *request, &CallerView::ExplainLimit,
                   [&](const Explanation& explanation) {
                     wire::SendExplanation(explanation, [&](const v1::ExplainLimitResponse& page) {
                       return stream->Write(page);
                     });
                   });
  }

  grpc::Status WhatIf(ServerContext* context, const v1::WhatIfRequest* request,
                      v1::WhatIfResponse* response) override {
    return Inquire(context, *request, &CallerView::WhatIf,
                   [&](const WhatIfResult& result) { wire::Write(result, response); });
  }

  grpc::Status FindLargestSize(ServerContext* context, const v1::FindLargestSizeRequest* request,
                               v1::FindLargestSizeResponse* response) override {
    return Inquire(context, *request, &CallerView::FindLargestSize,
                   [&](const LargestSize& found) { wire::Write(found, response); });
  }

  grpc::Status RunStress(ServerContext* context, const v1::RunStressRequest* request,
                         ServerWriter<v1::RunStressResponse>* stream) override {
    return Inquire(context, *request, &CallerView::RunStress, [&](const StressResult& result) {
      wire::PageWriter<v1::RunStressResponse> pages(*stream);
      wire::Write(result.two_largest, pages.page().mutable_two_largest());
      pages.page().set_market_version(result.market_version);
      for (const AccountId& code : result.faulty) pages.page().add_faulty(code.text());
      pages.Add(result.codes, &v1::RunStressResponse::add_codes);
      pages.Flush();
    });
  }

  grpc::Status WatchLimits(ServerContext* context, const v1::WatchLimitsRequest* request,
                           ServerWriter<v1::WatchLimitsResponse>* stream) override {
    return door_.Watch(context, [&](Book& /*book*/, Caller& caller) {
      if (door_.feed() == nullptr) return absl::UnimplementedError("this server has no feed");
      WatchQuery query;
      PLIMSOLL_TRY(wire::Read(*request, query));
      PLIMSOLL_ASSIGN(const auto subscription, Subscription::Open(*door_.feed(), caller, query));

      for (wire::PageWriter<v1::WatchLimitsResponse> pages(*stream); pages.is_open();) {
        PLIMSOLL_ASSIGN(const std::vector<LimitUpdate> updates, subscription->Next());
        PLIMSOLL_TRY(door_.Confirm(caller));
        pages.Add(updates, &v1::WatchLimitsResponse::add_updates);
        pages.Flush();
      }
      return absl::CancelledError();
    });
  }

 private:
  template <typename Request, typename Query, typename Result, typename Send>
  grpc::Status Inquire(const ServerContext* context, const Request& request,
                       absl::StatusOr<Result> (CallerView::*ask)(const Query&) const,
                       const Send& send) {
    return door_.Ask(context, kEveryone, [&](Book& book, Caller& caller) {
      Query query;
      PLIMSOLL_TRY(wire::Read(request, query));
      const absl::StatusOr<Result> result = (CallerView(book, caller).*ask)(query);
      if (result.ok()) send(*result);
      return result.status();
    });
  }

  Door& door_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewRiskService(Door& door) {
  return std::make_unique<RiskService>(door);
}

}  // namespace plimsoll
