#include "plimsoll/server/app/serve.h"

#include <spdlog/sinks/stdout_sinks.h>

#include "plimsoll/server/app/process.h"
#include "plimsoll/server/app/serve_shard.h"
#include "plimsoll/server/app/served_book.h"
#include "plimsoll/server/cluster/bus.h"
#include "plimsoll/server/common/periodic.h"
#include "plimsoll/server/journal/scratch_archive.h"

namespace plimsoll {
namespace {

// Without a data folder the closed orders are packed in memory, so their number is capped too.
std::jthread ForgetPeriodically(const ServeOptions& options, Book& book) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kPause{100};
  const auto archive = std::make_shared<ScratchArchive>();
  KeepClosedOrdersIn(archive, book);
  return Periodically(
      kPause, [&book, archive, most = options.keep_closed_orders,
               keep_ids = std::chrono::hours(options.keep_ids_hours), of_orders = Clock::now(),
               of_rest = Clock::now()](const std::stop_token& /*stop*/) mutable {
        if (Clock::now() - of_orders >= keep_ids || archive->recent_orders() >= most) {
          ForgetOldIds(IdsOf::kOrders, book);
          of_orders = Clock::now();
        }
        // However many orders close, a resent deposit or fill must not count twice.
        if (Clock::now() - of_rest >= keep_ids) {
          ForgetOldIds(IdsOf::kTheRest, book);
          of_rest = Clock::now();
        }
      });
}

absl::Status ServeAlone(ServeOptions options, const ServerAccess& access, spdlog::logger& log) {
  const StopSignals signals;
  std::unique_ptr<Book> book;  // The book is declared first, so that it outlives the store.
  signals.Hold(true);
  PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store, OpenStore(options));
  signals.Hold(false);
  PLIMSOLL_ASSIGN(book, OpenServedBook(options, store.get()));
  signals.Hold(true);

  std::jthread forgetting;
  if (store) {
    PLIMSOLL_TRY(store->Attach(*book));
    PLIMSOLL_TRY(KeepLeavingCodes(options, *book));
  } else {
    forgetting = ForgetPeriodically(options, *book);
  }
  options.server.store = store.get();
  PLIMSOLL_ASSIGN(const std::unique_ptr<Server> server,
                  Server::Start(*book, options.server, access));
  LogStart(options, *book, log);
  options.announce(*server);

  signals.Wait();
  log.info("stopping");
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckNatsFlags(const NatsOptions& nats, bool allow_unauthenticated) {
  const absl::StatusOr<std::vector<Address>> servers = ParseNatsUrls(nats.urls);
  PLIMSOLL_TRY(At("--nats", servers.status()));
  for (const Address& server : *servers) {
    if (!server.IsLoopback() && nats.tls.authority.empty() && !allow_unauthenticated)
      return BadInput(
          "--nats: {} is not a loopback address, so it needs --nats-tls-ca; "
          "--allow-unauthenticated waives that",
          server.ToString());
  }
  return absl::OkStatus();
}

absl::Status Serve(ServeOptions options) {
  spdlog::logger log("plimsoll", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  options.server.warn = [&log](const std::string& warning) { log.warn("{}", warning); };
  // A bad flag or file is reported now, before the slow work of building the book.
  PLIMSOLL_ASSIGN(const ServerAccess access, Server::CheckOptions(options.server));
  PrepareProcess();
  PLIMSOLL_TRY(options.cluster.nats.urls.empty() ? ServeAlone(options, access, log)
                                                 : ServeShard(options, access, log));
  log.info("stopped");
  return absl::OkStatus();
}

}  // namespace plimsoll
