#include "plimsoll/server/app/served_book.h"

#include <algorithm>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {
namespace {

constexpr size_t kCenturyOfDays = 36'500;

// Compares the values that an update or a clearing can change without new files.
bool SameValues(const MarketData& a, const MarketData& b) {
  return a.as_of == b.as_of &&
         std::ranges::equal(a.factors, b.factors, {}, &Factor::value, &Factor::value) &&
         std::ranges::equal(a.listed.futures, b.listed.futures, {}, &Future::settlement_price,
                            &Future::settlement_price) &&
         std::ranges::equal(a.commodities, b.commodities, {}, &Commodity::price,
                            &Commodity::price) &&
         std::ranges::equal(a.bonds, b.bonds, {}, &Bond::price, &Bond::price);
}

void CompareMarkets(const ServeOptions& options, const MarketDefinition& stored) {
  const absl::StatusOr<MarketDefinition> given = ReadMarket(options.market);
  if (given.ok() && given->fingerprint == stored.fingerprint &&
      SameValues(given->data, stored.data))
    return;
  options.server.warn(
      fmt::format("--market {} the stored market, of {} (version {}), which stays until `plimsoll "
                  "update` or `plimsoll clear` sends another{}",
                  given.ok() ? "differs from" : "cannot be read, and so is not compared with",
                  stored.data.as_of.ToString(), stored.version,
                  given.ok() ? "" : fmt::format(": {}", MessageOf(given.status()))));
}

}  // namespace

absl::StatusOr<StoreOptions> StoreOptionsOf(const ServeOptions& options) {
  if (options.keep_ids_hours > 24 * kCenturyOfDays)
    return BadInput("--keep-ids-hours: is more than a century");
  if (options.keep_audit_days > kCenturyOfDays)
    return BadInput("--keep-audit-days: is more than a century");
  return StoreOptions{.folder = options.data,
                      .mode = options.journal.value_or(JournalMode::kSynced),
                      .snapshot_after_bytes = options.snapshot_kibibytes << 10U,
                      .keep_ids = std::chrono::hours(options.keep_ids_hours),
                      .keep_audit = std::chrono::days(options.keep_audit_days),
                      .warn = options.server.warn};
}

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const ServeOptions& options) {
  PLIMSOLL_ASSIGN(const StoreOptions store_options, StoreOptionsOf(options));
  if (options.data.empty()) return nullptr;
  PLIMSOLL_ASSIGN(std::unique_ptr<Store> store, Store::Open(store_options));
  if (store->found_place().empty()) return store;
  return BadInput(
      "{}: belongs to a cluster, so it needs --nats; to serve its book alone, back it up and "
      "restore it",
      Label(options.data));
}

absl::Status KeepLeavingCodes(const ServeOptions& options, Book& book) {
  const std::shared_ptr<const MoveLog> moves = BookView(book).moves();
  for (const auto& [code, transfer] : moves->leaving) {
    options.server.warn(fmt::format(
        "{} was moving to shard {}, and is back; make sure that it does not trade there too",
        Quote(code.text()), transfer->to));
    PLIMSOLL_TRY(ReleaseCode(book, {code, /*returns=*/true}));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Book>> OpenServedBook(const ServeOptions& options, Store* store) {
  std::optional<BookState> state = store != nullptr ? store->TakeState() : std::nullopt;
  if (!state) {
    if (options.market.empty())
      return BadInput("--market is required{}",
                      store != nullptr ? ", since the data folder holds no book yet" : "");
    PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, LoadMarket(options.market));
    options.warn_of_book(market->scenarios().warnings);
    return std::make_unique<Book>(market, options.book);
  }
  if (!options.market.empty()) CompareMarkets(options, state->market);
  absl::StatusOr<std::unique_ptr<Book>> book = RebuildBook(*std::move(state), options.book);
  PLIMSOLL_TRY(At(Label(options.data), book.status()));
  options.warn_of_book((*book)->GetStatus().warnings);
  return book;
}

void LogStart(const ServeOptions& options, const Book& book, spdlog::logger& log) {
  const BookStatus status = book.GetStatus();
  log.info("version {}: market of {} in {}, {} scenarios, kernels on {}", status.version,
           status.as_of.ToString(), status.base_currency, status.scenarios, status.instruction_set);
  if (options.server.membership != nullptr) {
    log.info(
        "the book is kept in the stream of shard {}, with a copy in {}; an answered change is {}",
        options.cluster.shard, Label(options.data),
        options.server.store->Status().mode == JournalMode::kSynced ? "on the primary's disk"
                                                                    : "not yet on any disk");
  } else if (const Store* store = options.server.store) {
    const StoreStatus kept = store->Status();
    log.info("the book is kept in {}, at record {}; an answered change survives {}",
             Label(options.data), kept.sequence,
             kept.mode == JournalMode::kSynced ? "a power cut" : "a kill, but not a power cut");
  } else {
    log.info(
        "without --data the server keeps nothing: the book is in memory only, and is lost when it "
        "stops");
  }
  if (options.server.tokens.empty()) log.info("without --tokens every caller is the operator");
}

}  // namespace plimsoll
