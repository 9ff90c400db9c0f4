#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/server/rpc/services.h"
#include "plimsoll/server/wire/clearing.h"
#include "plimsoll/server/wire/pages.h"
#include "plimsoll/v1/operator.grpc.pb.h"

namespace plimsoll {
namespace {

using grpc::ServerContext;
using LoadStream = grpc::ServerReaderWriter<v1::LoadBookResponse, v1::LoadBookRequest>;

constexpr size_t kMostRows = 2'000'000;
constexpr size_t kMostBytes = size_t{512} << 20U;

absl::StatusOr<BookRows> ReceiveBook(LoadStream& stream) {
  BookRows rows;
  Faults faults;
  size_t count = 0;
  size_t bytes = 0;
  for (v1::LoadBookRequest page; stream.Read(&page);) {
    count +=
        static_cast<size_t>(page.accounts_size() + page.collateral_size() + page.trades_size() +
                            page.orders_size() + page.account_terms_size());
    bytes += page.ByteSizeLong();
    if (count > kMostRows || bytes > kMostBytes) {
      return absl::OutOfRangeError(
          fmt::format("a book takes at most {} rows and {} MiB; send it in parts", kMostRows,
                      kMostBytes >> 20U));
    }
    wire::Append(page, rows, faults);
    if (page.last()) {
      PLIMSOLL_TRY(faults.ToStatus());
      return rows;
    }
  }
  // A caller that died looks just like one that has finished.
  return BadInput("last: the stream ended without a last page, so nothing was applied");
}

struct NextMarket {
  MarketChange change;
  std::shared_ptr<const MarketDefinition> definition;
};

template <typename Request, typename Stream>
absl::StatusOr<NextMarket> ReceiveMarket(Stream& stream) {
  NextMarket next;
  MarketBundle bundle;
  const auto receive = [&](v1::MarketPage& page) {
    Request request;
    const bool received = stream.Read(&request);
    page.Swap(request.mutable_page());
    return received;
  };
  PLIMSOLL_TRY(wire::ReceiveMarket(receive, next.change, bundle));
  if (bundle.main.empty()) return next;
  PLIMSOLL_ASSIGN(MarketDefinition definition, UnpackMarket(bundle));
  next.definition = std::make_shared<MarketDefinition>(std::move(definition));
  return next;
}

class OperatorService final : public v1::OperatorService::Service {
 public:
  explicit OperatorService(Book& book) : book_(book) {}

  grpc::Status OpenAccount(ServerContext* /*context*/, const v1::OpenAccountRequest* request,
                           v1::OpenAccountResponse* response) override {
    if (const absl::Status known = wire::CheckAllKnown(*request); !known.ok()) return ToGrpc(known);
    const absl::StatusOr<bool> opened = book_.OpenAccount(AccountId(request->account()));
    response->set_repeated(!opened.value_or(true));
    return ToGrpc(opened.status());
  }

  grpc::Status DefineAccount(ServerContext* /*context*/, const v1::DefineAccountRequest* request,
                             v1::DefineAccountResponse* response) override {
    AccountTerms terms;
    if (const absl::Status read = wire::Read(*request, terms); !read.ok()) return ToGrpc(read);
    const absl::StatusOr<bool> changed = book_.DefineAccount(terms);
    response->set_repeated(!changed.value_or(true));
    return ToGrpc(changed.status());
  }

  grpc::Status MoveCollateral(ServerContext* /*context*/, const v1::MoveCollateralRequest* request,
                              v1::MoveCollateralResponse* response) override {
    return ToGrpc(
        Answer<CollateralMove>(*request, std::bind_front(&Book::MoveCollateral, &book_), response));
  }

  grpc::Status LoadBook(ServerContext* /*context*/, LoadStream* stream) override {
    const absl::StatusOr<BookRows> rows = ReceiveBook(*stream);
    const absl::StatusOr<LoadResult> result = rows.ok() ? book_.Load(*rows) : rows.status();
    if (!result.ok()) return ToGrpc(result.status());
    wire::PageWriter<v1::LoadBookResponse> pages(*stream);
    pages.Add(result->collateral, &v1::LoadBookResponse::add_collateral);
    pages.Add(result->trade_values, &v1::LoadBookResponse::add_trade_values);
    pages.Add(result->orders, &v1::LoadBookResponse::add_orders);
    pages.Add(result->accounts, &v1::LoadBookResponse::add_accounts);
    pages.Flush();
    return grpc::Status::OK;
  }

  grpc::Status GetStatus(ServerContext* /*context*/, const v1::GetStatusRequest* /*request*/,
                         v1::GetStatusResponse* response) override {
    wire::Write(book_.GetStatus(), response);
    return grpc::Status::OK;
  }

  grpc::Status UpdateMarket(ServerContext* /*context*/,
                            grpc::ServerReader<v1::UpdateMarketRequest>* stream,
                            v1::UpdateMarketResponse* response) override {
    const absl::StatusOr<NextMarket> next = ReceiveMarket<v1::UpdateMarketRequest>(*stream);
    const absl::StatusOr<MarketResult> result =
        next.ok() ? book_.UpdateMarket(next->change, next->definition) : next.status();
    if (result.ok()) wire::Write(*result, response->mutable_market());
    return ToGrpc(result.status());
  }

  grpc::Status RunClearing(
      ServerContext* /*context*/,
      grpc::ServerReaderWriter<v1::RunClearingResponse, v1::RunClearingRequest>* stream) override {
    const absl::StatusOr<NextMarket> next = ReceiveMarket<v1::RunClearingRequest>(*stream);
    const absl::StatusOr<ClearingResult> result =
        next.ok() ? book_.RunClearing(next->change, next->definition) : next.status();
    if (!result.ok()) return ToGrpc(result.status());
    v1::RunClearingResponse first;
    wire::Write(result->market, first.mutable_market());
    bool open = stream->Write(first);
    for (const Statement& statement : result->statements) {
      open = open && wire::SendStatement(statement, *stream, v1::RunClearingResponse());
    }
    return grpc::Status::OK;
  }

  grpc::Status WidenLimit(ServerContext* /*context*/, const v1::WidenLimitRequest* request,
                          v1::WidenLimitResponse* response) override {
    return ToGrpc(Answer<Widening>(*request, std::bind_front(&Book::WidenLimit, &book_), response));
  }

  grpc::Status ShiftBounds(ServerContext* /*context*/, const v1::ShiftBoundsRequest* request,
                           v1::ShiftBoundsResponse* response) override {
    return ToGrpc(
        Answer<BoundShift>(*request, std::bind_front(&Book::ShiftBounds, &book_), response));
  }

  grpc::Status DismissShift(ServerContext* /*context*/, const v1::DismissShiftRequest* request,
                            v1::DismissShiftResponse* response) override {
    ShiftTarget target;
    const absl::Status read = At("target", wire::Read(request->target(), target));
    const absl::StatusOr<bool> dismissed = read.ok() ? book_.DismissShift(target) : read;
    response->set_dismissed(dismissed.value_or(false));
    return ToGrpc(dismissed.status());
  }

  grpc::Status SetAutomaticShifts(ServerContext* /*context*/,
                                  const v1::SetAutomaticShiftsRequest* request,
                                  v1::SetAutomaticShiftsResponse* /*response*/) override {
    if (const absl::Status known = wire::CheckAllKnown(*request); !known.ok()) return ToGrpc(known);
    return ToGrpc(book_.SetAutomaticShifts(request->commodity(), request->automatic()));
  }

  grpc::Status GetShifts(ServerContext* /*context*/, const v1::GetShiftsRequest* /*request*/,
                         v1::GetShiftsResponse* response) override {
    wire::Write(book_.GetShifts(), response);
    return grpc::Status::OK;
  }

 private:
  Book& book_;
};

}  // namespace

std::unique_ptr<grpc::Service> NewOperatorService(Book& book) {
  return std::make_unique<OperatorService>(book);
}

}  // namespace plimsoll
