#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/api/http/day_page.h"
#include "plimsoll/server/wire/cluster.h"
#include "plimsoll/v1/cluster.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;

absl::Status StandsAlone() {
  return absl::FailedPreconditionError("the server was started without --nats, and has no shards");
}

class ClusterService final : public v1::ClusterService::Service {
 public:
  explicit ClusterService(Door& door) : door_(door) {}

  grpc::Status Locate(ServerContext* context, const v1::LocateRequest* request,
                      v1::LocateResponse* response) override {
    return door_.AskAnyServer(context, kEveryone, [&](Book& /*book*/, Caller& caller) {
      if (std::cmp_greater(request->accounts_size(), ClusterMap::kMostAccounts))
        return BadInput("accounts: are {}, and may be at most {}", request->accounts_size(),
                        ClusterMap::kMostAccounts);
      const std::vector<AccountId> accounts(request->accounts().begin(), request->accounts().end());
      if (door_.membership() != nullptr)
        wire::Write(door_.membership()->Locate(accounts, caller), response);
      return absl::OkStatus();
    });
  }

  grpc::Status MoveCode(ServerContext* context, const v1::MoveCodeRequest* request,
                        v1::MoveCodeResponse* response) override {
    return door_.Change(context, kOperatorOnly, [&](Book& /*book*/, Caller& /*caller*/) {
      if (door_.membership() == nullptr) return StandsAlone();
      PLIMSOLL_TRY(wire::CheckAllKnown(*request));
      PLIMSOLL_ASSIGN(const bool moved, door_.membership()->MoveCode(AccountId(request->account()),
                                                                     request->shard()));
      response->set_repeated(!moved);
      return absl::OkStatus();
    });
  }

  grpc::Status Retire(ServerContext* context, const v1::RetireRequest* request,
                      v1::RetireResponse* /*response*/) override {
    return door_.AskAnyServer(context, kOperatorOnly, [&](Book& /*book*/, Caller& /*caller*/) {
      PLIMSOLL_TRY(wire::CheckAllKnown(*request));
      return door_.membership() != nullptr ? door_.membership()->Retire(request->name())
                                           : StandsAlone();
    });
  }

  grpc::Status GetDay(ServerContext* context, const v1::GetDayRequest* request,
                      v1::GetDayResponse* response) override {
    return door_.Ask(context, kEveryone, [&](Book& /*book*/, Caller& caller) {
      if (door_.feed() == nullptr) return absl::UnimplementedError("this server has no feed");
      PLIMSOLL_ASSIGN(*response->mutable_json(),
                      DayJson(*door_.feed(), caller, AccountId(request->account())));
      return absl::OkStatus();
    });
  }

 private:
  Door& door_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewClusterService(Door& door) {
  return std::make_unique<ClusterService>(door);
}

}  // namespace plimsoll
