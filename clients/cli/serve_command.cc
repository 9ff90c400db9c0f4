#include "plimsoll/clients/cli/serve_command.h"

#include <spdlog/sinks/stdout_sinks.h>

#include "plimsoll/clients/cli/embedded_files.h"
#include "plimsoll/clients/cli/serve_process.h"
#include "plimsoll/clients/cli/serve_shard.h"
#include "plimsoll/clients/cli/served_book.h"
#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

absl::Status ServeAlone(ServeArguments arguments, spdlog::logger& log) {
  const StopSignals signals;
  std::unique_ptr<Book> book;  // outlives the store
  signals.Hold(true);
  PLIMSOLL_ASSIGN(const std::unique_ptr<Store> store, OpenStore(arguments));
  signals.Hold(false);
  PLIMSOLL_ASSIGN(book, OpenServedBook(arguments, store.get()));
  signals.Hold(true);

  std::jthread forgetting;
  if (store) {
    PLIMSOLL_TRY(store->Attach(*book));
    PLIMSOLL_TRY(KeepLeavingCodes(arguments, *book));
  } else {
    forgetting =
        Periodically(std::chrono::hours(arguments.keep_ids_hours),
                     [&](const std::stop_token& /*stop*/) { ForgetOldIds(*book).IgnoreError(); });
  }
  arguments.server.store = store.get();
  PLIMSOLL_ASSIGN(const std::unique_ptr<Server> server, Server::Start(*book, arguments.server));
  LogStart(arguments, *book, log);
  AnnounceAddress(*server, arguments.json);

  signals.Wait();
  log.info("stopping");
  return absl::OkStatus();
}

}  // namespace

absl::Status RunServe(const ServeArguments& given) {
  spdlog::logger log("plimsoll", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  ServeArguments arguments = given;
  arguments.server.warn = [&log](const std::string& warning) { log.warn("{}", warning); };
  arguments.server.monitor.page = PageFiles();
  PLIMSOLL_TRY(Server::CheckOptions(arguments.server));
  PrepareProcess();
  PLIMSOLL_TRY(arguments.cluster.nats.urls.empty() ? ServeAlone(arguments, log)
                                                   : ServeShard(arguments, log));
  log.info("stopped");
  return absl::OkStatus();
}

}  // namespace plimsoll
