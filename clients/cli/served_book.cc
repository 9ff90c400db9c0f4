#include "plimsoll/clients/cli/served_book.h"

#include <algorithm>

#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kCenturyOfDays = 36'500;

// An update or a clearing can change these without new files.
bool SameValues(const MarketData& a, const MarketData& b) {
  return a.as_of == b.as_of &&
         std::ranges::equal(a.factors, b.factors, {}, &Factor::value, &Factor::value) &&
         std::ranges::equal(a.listed.futures, b.listed.futures, {}, &Future::settlement_price,
                            &Future::settlement_price) &&
         std::ranges::equal(a.commodities, b.commodities, {}, &Commodity::price, &Commodity::price);
}

void CompareMarkets(const ServeArguments& arguments, const MarketDefinition& stored) {
  const absl::StatusOr<MarketDefinition> given = ReadMarket(arguments.market);
  if (given.ok() && given->fingerprint == stored.fingerprint &&
      SameValues(given->data, stored.data))
    return;
  arguments.server.warn(
      fmt::format("--market {} the stored market, of {} (version {}), which stays until `plimsoll "
                  "update` or `plimsoll clear` sends another{}",
                  given.ok() ? "differs from" : "cannot be read, and so is not compared with",
                  stored.data.as_of.ToString(), stored.version,
                  given.ok() ? "" : fmt::format(": {}", MessageOf(given.status()))));
}

}  // namespace

absl::StatusOr<StoreOptions> StoreOptionsOf(const ServeArguments& arguments) {
  if (arguments.keep_ids_hours > 24 * kCenturyOfDays)
    return BadInput("--keep-ids-hours: is more than a century");
  if (arguments.keep_audit_days > kCenturyOfDays)
    return BadInput("--keep-audit-days: is more than a century");
  return StoreOptions{.folder = arguments.data,
                      .mode = arguments.journal.value_or(JournalMode::kSynced),
                      .snapshot_after_bytes = arguments.snapshot_kibibytes << 10U,
                      .keep_ids = std::chrono::hours(arguments.keep_ids_hours),
                      .keep_audit = std::chrono::days(arguments.keep_audit_days),
                      .warn = arguments.server.warn};
}

BookOptions BookOptionsOf(const ServeArguments& arguments) {
  BookOptions options = RoomFor(arguments.max_accounts);
  options.max_open_orders = arguments.max_open_orders;
  return options;
}

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const ServeArguments& arguments) {
  PLIMSOLL_ASSIGN(const StoreOptions options, StoreOptionsOf(arguments));
  if (arguments.data.empty()) return nullptr;
  PLIMSOLL_ASSIGN(std::unique_ptr<Store> store, Store::Open(options));
  if (store->found_place().empty()) return store;
  return BadInput(
      "{}: belongs to a cluster, so it needs --nats; to serve its book alone, back it up and "
      "restore it",
      Label(arguments.data));
}

absl::Status KeepLeavingCodes(const ServeArguments& arguments, Book& book) {
  const std::shared_ptr<const MoveLog> moves = BookView(book).moves();
  for (const auto& [code, transfer] : moves->leaving) {
    arguments.server.warn(fmt::format(
        "{} was moving to shard {}, and is back; make sure that it does not trade there too",
        Quote(code.text()), transfer->to));
    PLIMSOLL_TRY(ReleaseCode(book, {code, /*returns=*/true}));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Book>> OpenServedBook(const ServeArguments& arguments,
                                                     Store* store) {
  const BookOptions options = BookOptionsOf(arguments);
  std::optional<BookState> state = store != nullptr ? store->TakeState() : std::nullopt;
  if (!state) {
    if (!arguments.market.empty()) return OpenBook(arguments.market, options);
    return BadInput("--market is required{}",
                    store != nullptr ? ", since the data folder holds no book yet" : "");
  }
  if (!arguments.market.empty()) CompareMarkets(arguments, state->market);
  absl::StatusOr<std::unique_ptr<Book>> book = RebuildBook(*std::move(state), options);
  PLIMSOLL_TRY(At(Label(arguments.data), book.status()));
  Warn((*book)->GetStatus().warnings);
  return book;
}

}  // namespace plimsoll
