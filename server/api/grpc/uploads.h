#pragma once

#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/server/api/grpc/services.h"
#include "plimsoll/server/wire/clearing.h"

// What the operator sends in pages: a book, or a market.
namespace plimsoll {

using LoadStream = grpc::ServerReaderWriter<v1::LoadBookResponse, v1::LoadBookRequest>;

inline constexpr size_t kMostRows = 2'000'000;
inline constexpr size_t kMostBytes = size_t{512} << 20U;

struct SentBook {
  BookRows rows;
  bool dry_run = false;
};

inline absl::StatusOr<SentBook> ReceiveBook(LoadStream& stream) {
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
      return SentBook{std::move(rows), page.dry_run()};
    }
  }
  // A caller that died looks just like one that has finished.
  return BadInput("last: the stream ended without a last page, so nothing was applied");
}

struct SentMarket {
  MarketChange change;
  std::shared_ptr<const MarketDefinition> definition;
};

template <typename Request, typename Stream>
absl::StatusOr<SentMarket> ReceiveMarket(Stream& stream) {
  SentMarket next;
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

}  // namespace plimsoll
