#include "plimsoll/server/api/grpc/uploads.h"

#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/server/wire/clearing.h"

namespace plimsoll {
namespace {

constexpr size_t kMostRows = 2'000'000;
constexpr size_t kMostBytes = size_t{512} << 20U;

template <typename Request, typename Stream>
absl::Status ReceiveMarket(Stream& stream, MarketUpload& out) {
  MarketBundle bundle;
  const auto receive = [&](v1::MarketPage& page) {
    Request request;
    const bool received = stream.Read(&request);
    page.Swap(request.mutable_page());
    return received;
  };
  PLIMSOLL_TRY(wire::ReceiveMarket(receive, out.change, bundle));
  if (bundle.main.empty()) return absl::OkStatus();
  PLIMSOLL_ASSIGN(MarketDefinition definition, UnpackMarket(bundle));
  out.definition = std::make_shared<MarketDefinition>(std::move(definition));
  return absl::OkStatus();
}

}  // namespace

absl::Status Receive(LoadStream& stream, BookUpload& out) {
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
    wire::Append(page, out.rows, faults);
    if (page.last()) {
      out.dry_run = page.dry_run();
      return faults.ToStatus();
    }
  }
  // A caller that died looks just like one that has finished, so only `last` ends a book.
  return BadInput("last: the stream ended without a last page, so nothing was applied");
}

absl::Status Receive(grpc::ServerReader<v1::UpdateMarketRequest>& stream, MarketUpload& out) {
  return ReceiveMarket<v1::UpdateMarketRequest>(stream, out);
}

absl::Status Receive(ClearingStream& stream, MarketUpload& out) {
  return ReceiveMarket<v1::RunClearingRequest>(stream, out);
}

}  // namespace plimsoll
