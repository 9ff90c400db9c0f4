#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/api/grpc/uploads.h"
#include "plimsoll/server/journal/audit.h"
#include "plimsoll/server/journal/backup.h"
#include "plimsoll/v1/operator.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;

absl::Status KeepsNothing() {
  return absl::FailedPreconditionError("the server was started without --data, and keeps nothing");
}

class OperatorService final : public v1::OperatorService::Service {
 public:
  explicit OperatorService(Door& door) : door_(door) {}

  grpc::Status OpenAccount(ServerContext* context, const v1::OpenAccountRequest* request,
                           v1::OpenAccountResponse* response) override {
    return Operate(context, [&](Book& book) {
      PLIMSOLL_TRY(wire::CheckAllKnown(*request));
      PLIMSOLL_ASSIGN(const bool opened, book.OpenAccount(AccountId(request->account())));
      response->set_repeated(!opened);
      return absl::OkStatus();
    });
  }

  grpc::Status DefineAccount(ServerContext* context, const v1::DefineAccountRequest* request,
                             v1::DefineAccountResponse* response) override {
    return Operate(context, [&](Book& book) {
      AccountTerms terms;
      PLIMSOLL_TRY(wire::Read(*request, terms));
      PLIMSOLL_ASSIGN(const bool changed, book.DefineAccount(terms));
      response->set_repeated(!changed);
      return absl::OkStatus();
    });
  }

  grpc::Status MoveCollateral(ServerContext* context, const v1::MoveCollateralRequest* request,
                              v1::MoveCollateralResponse* response) override {
    return Operate(context, [&](Book& book) {
      return Answer(*request, book, &Book::MoveCollateral, response);
    });
  }

  grpc::Status RestrictCode(ServerContext* context, const v1::RestrictCodeRequest* request,
                            v1::RestrictCodeResponse* response) override {
    return Operate(
        context, [&](Book& book) { return Answer(*request, book, &Book::RestrictCode, response); });
  }

  grpc::Status WidenLimit(ServerContext* context, const v1::WidenLimitRequest* request,
                          v1::WidenLimitResponse* response) override {
    return Operate(context,
                   [&](Book& book) { return Answer(*request, book, &Book::WidenLimit, response); });
  }

  grpc::Status ShiftBounds(ServerContext* context, const v1::ShiftBoundsRequest* request,
                           v1::ShiftBoundsResponse* response) override {
    return Operate(
        context, [&](Book& book) { return Answer(*request, book, &Book::ShiftBounds, response); });
  }

  grpc::Status DismissShift(ServerContext* context, const v1::DismissShiftRequest* request,
                            v1::DismissShiftResponse* response) override {
    return Operate(context, [&](Book& book) {
      ShiftTarget target;
      PLIMSOLL_TRY(At("target", wire::Read(request->target(), target)));
      PLIMSOLL_ASSIGN(const bool dismissed, book.DismissShift(target));
      response->set_dismissed(dismissed);
      return absl::OkStatus();
    });
  }

  grpc::Status SetAutomaticShifts(ServerContext* context,
                                  const v1::SetAutomaticShiftsRequest* request,
                                  v1::SetAutomaticShiftsResponse* /*response*/) override {
    return Operate(context, [&](Book& book) {
      PLIMSOLL_TRY(wire::CheckAllKnown(*request));
      return book.SetAutomaticShifts(request->commodity(), request->automatic());
    });
  }

  grpc::Status LoadBook(ServerContext* context, LoadStream* stream) override {
    return door_.Ask(context, kOperatorOnly, [&](Book& book, Caller& caller) {
      PLIMSOLL_ASSIGN(const SentBook sent, ReceiveBook(*stream));
      PLIMSOLL_TRY(door_.Confirm(caller));
      if (sent.dry_run) return CheckLoad(book, sent.rows);
      PLIMSOLL_ASSIGN(const LoadResult result, book.Load(sent.rows));
      PLIMSOLL_TRY(door_.Settle());
      wire::PageWriter<v1::LoadBookResponse> pages(*stream);
      pages.Add(result.collateral, &v1::LoadBookResponse::add_collateral);
      pages.Add(result.trade_values, &v1::LoadBookResponse::add_trade_values);
      pages.Add(result.orders, &v1::LoadBookResponse::add_orders);
      pages.Add(result.accounts, &v1::LoadBookResponse::add_accounts);
      pages.Add(result.trade_notes, &v1::LoadBookResponse::add_trade_notes);
      pages.Flush();
      return absl::OkStatus();
    });
  }

  grpc::Status UpdateMarket(ServerContext* context,
                            grpc::ServerReader<v1::UpdateMarketRequest>* stream,
                            v1::UpdateMarketResponse* response) override {
    return door_.Change(context, kOperatorOnly, [&](Book& book, Caller& caller) {
      PLIMSOLL_ASSIGN(const SentMarket next, ReceiveMarket<v1::UpdateMarketRequest>(*stream));
      PLIMSOLL_TRY(door_.Confirm(caller));
      return Answer(book.UpdateMarket(next.change, next.definition), response->mutable_market());
    });
  }

  grpc::Status RunClearing(
      ServerContext* context,
      grpc::ServerReaderWriter<v1::RunClearingResponse, v1::RunClearingRequest>* stream) override {
    return door_.Ask(context, kOperatorOnly, [&](Book& book, Caller& caller) {
      PLIMSOLL_ASSIGN(const SentMarket next, ReceiveMarket<v1::RunClearingRequest>(*stream));
      PLIMSOLL_TRY(door_.Confirm(caller));
      PLIMSOLL_ASSIGN(const ClearingResult result, book.RunClearing(next.change, next.definition));
      PLIMSOLL_TRY(door_.Settle());
      v1::RunClearingResponse first;
      wire::Write(result.market, first.mutable_market());
      bool open = stream->Write(first);
      for (const Statement& statement : result.statements) {
        open = open && wire::SendStatement(statement, *stream, v1::RunClearingResponse());
      }
      return absl::OkStatus();
    });
  }

  grpc::Status Reconcile(ServerContext* context, const v1::ReconcileRequest* request,
                         grpc::ServerWriter<v1::ReconcileResponse>* stream) override {
    return door_.Ask(context, kOverseers, [&](Book& book, Caller& /*caller*/) {
      PLIMSOLL_TRY(wire::CheckAllKnown(*request));
      const Reconciliation result = book.Reconcile();
      wire::PageWriter<v1::ReconcileResponse> pages(*stream);
      pages.Stamp([&](v1::ReconcileResponse& page) {
        wire::Write(result.as_of, page.mutable_as_of());
        page.set_market_version(result.market_version);
      });
      pages.Add(result.assets, &v1::ReconcileResponse::add_assets);
      pages.Add(result.unmatched, &v1::ReconcileResponse::add_unmatched);
      pages.Flush();
      return absl::OkStatus();
    });
  }

  grpc::Status GetStatus(ServerContext* context, const v1::GetStatusRequest* /*request*/,
                         v1::GetStatusResponse* response) override {
    return door_.Ask(context, kTheHouse, [&](Book& book, Caller& /*caller*/) {
      wire::Write(book.GetStatus(), response);
      return absl::OkStatus();
    });
  }

  grpc::Status GetShifts(ServerContext* context, const v1::GetShiftsRequest* /*request*/,
                         v1::GetShiftsResponse* response) override {
    return door_.Ask(context, kTheHouse, [&](Book& book, Caller& /*caller*/) {
      wire::Write(book.GetShifts(), response);
      return absl::OkStatus();
    });
  }

  grpc::Status GetStorage(ServerContext* context, const v1::GetStorageRequest* request,
                          v1::GetStorageResponse* response) override {
    return door_.AskAnyServer(context, kOverseers, [&](Book& book, Caller& /*caller*/) {
      if (const Store* store = door_.store()) {
        return Answer(request->with_hash() ? store->StatusWithHash() : store->Status(), response);
      }
      if (request->with_hash()) response->set_state_hash(StateHash(CopyState(book)));
      return absl::OkStatus();
    });
  }

  grpc::Status TakeBackup(ServerContext* context, const v1::TakeBackupRequest* /*request*/,
                          grpc::ServerWriter<v1::TakeBackupResponse>* stream) override {
    return door_.AskAnyServer(context, kOperatorOnly, [&](Book& /*book*/, Caller& caller) {
      if (door_.store() == nullptr) return KeepsNothing();
      PLIMSOLL_ASSIGN(const BackupSummary summary,
                      WriteBackup(
                          door_.store()->View(),
                          [&](std::string_view bytes) {
                            PLIMSOLL_TRY(door_.ConfirmToken(caller));
                            v1::TakeBackupResponse response;
                            response.set_part(bytes.data(), bytes.size());
                            return stream->Write(response) ? absl::OkStatus()
                                                           : absl::CancelledError();
                          },
                          door_.store()->format()));
      v1::TakeBackupResponse last;
      last.set_sequence(summary.sequence);
      stream->Write(last);
      return absl::OkStatus();
    });
  }

  grpc::Status ReadAudit(ServerContext* context, const v1::ReadAuditRequest* request,
                         grpc::ServerWriter<v1::ReadAuditResponse>* stream) override {
    return door_.AskAnyServer(context, kOverseers, [&](Book& /*book*/, Caller& caller) {
      if (door_.store() == nullptr) return KeepsNothing();
      AuditQuery query;
      PLIMSOLL_TRY(wire::Read(*request, query));
      wire::PageWriter<v1::ReadAuditResponse> pages(*stream);
      const auto send = [&](const AuditEntry& entry) {
        PLIMSOLL_TRY(door_.ConfirmToken(caller));
        return pages.AddOne(entry, &v1::ReadAuditResponse::add_entries) ? absl::OkStatus()
                                                                        : absl::CancelledError();
      };
      PLIMSOLL_TRY(plimsoll::ReadAudit(door_.store()->View(), query, send,
                                       [&] { return !context->IsCancelled(); }));
      pages.Flush();
      return absl::OkStatus();
    });
  }

 private:
  grpc::Status Operate(const ServerContext* context,
                       absl::FunctionRef<absl::Status(Book&)> change) {
    return door_.Change(context, kOperatorOnly,
                        [&](Book& book, Caller& /*caller*/) { return change(book); });
  }

  Door& door_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewOperatorService(Door& door) {
  return std::make_unique<OperatorService>(door);
}

}  // namespace plimsoll
