#include "plimsoll/clients/cli/serve_command.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>
#include <sys/resource.h>

#include <csignal>

#include "plimsoll/clients/cli/embedded_files.h"
#include "plimsoll/clients/cli/served_book.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/input/text_file.h"
#include "plimsoll/server/common/periodic.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

// They are held whenever a thread that lasts may start, so that only Wait takes them.
class StopSignals {
 public:
  StopSignals() {
    sigemptyset(&signals_);
    sigaddset(&signals_, SIGTERM);
    sigaddset(&signals_, SIGINT);
  }

  void Hold(bool held) const {
    pthread_sigmask(held ? SIG_BLOCK : SIG_UNBLOCK, &signals_, nullptr);
  }
  void Wait() const {
    int received = 0;
    sigwait(&signals_, &received);
  }

 private:
  sigset_t signals_{};
};

void PrepareProcess() {
  // Neither a closed log pipe nor a limit on a file's size may take the book with it.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

void AnnounceAddress(const Server& server, bool as_json) {
  JsonWriter json;
  json.Field("listen", server.address());
  std::string text = fmt::format("listening on {}\n", server.address());
  if (const std::string gateway = server.gateway_address(); !gateway.empty()) {
    json.Field("gateway", gateway);
    text += fmt::format("gateway on {}\n", gateway);
  }
  if (const std::string monitor = server.monitor_url(); !monitor.empty()) {
    json.Field("monitor", monitor);
    text += fmt::format("monitor on {}\n", monitor);
  }
  Print(as_json ? json.Finish() : text);
  static_cast<void>(std::fflush(stdout));
}

void LogStart(const ServeArguments& arguments, const Book& book, spdlog::logger& log) {
  const BookStatus status = book.GetStatus();
  log.info("version {}: market of {} in {}, {} scenarios, kernels on {}", status.version,
           status.as_of.ToString(), status.base_currency, status.scenarios, status.instruction_set);
  if (const Store* store = arguments.server.store) {
    const StoreStatus kept = store->Status();
    log.info("the book is kept in {}, at record {}; an answered change survives {}",
             Label(arguments.data), kept.sequence,
             kept.mode == JournalMode::kSynced ? "a power cut" : "a kill, but not a power cut");
  } else {
    log.info(
        "without --data the server keeps nothing: the book is in memory only, and is lost when it "
        "stops");
  }
  if (arguments.server.tokens.empty()) log.info("without --tokens every caller is the operator");
}

}  // namespace

absl::Status RunServe(const ServeArguments& given) {
  spdlog::logger log("plimsoll", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  ServeArguments arguments = given;
  arguments.server.warn = [&log](const std::string& warning) { log.warn("{}", warning); };
  arguments.server.monitor.page = PageFiles();
  PLIMSOLL_TRY(Server::CheckOptions(arguments.server));
  PrepareProcess();

  const StopSignals signals;
  std::unique_ptr<Book> book;  // outlives the store
  signals.Hold(true);
  PLIMSOLL_ASSIGN(std::unique_ptr<Store> store, OpenStore(arguments));
  signals.Hold(false);
  PLIMSOLL_ASSIGN(book, OpenServedBook(arguments, store.get()));
  signals.Hold(true);

  std::jthread forgetting;
  if (store) {
    PLIMSOLL_TRY(store->Attach(*book));
  } else {
    forgetting =
        Periodically(std::chrono::hours(arguments.keep_ids_hours),
                     [&](const std::stop_token& /*stop*/) { ForgetOldIds(*book).IgnoreError(); });
  }
  arguments.server.store = store.get();
  PLIMSOLL_ASSIGN(std::unique_ptr<Server> server, Server::Start(*book, arguments.server));
  LogStart(arguments, *book, log);
  AnnounceAddress(*server, arguments.json);

  signals.Wait();
  log.info("stopping");
  server.reset();
  store.reset();
  log.info("stopped");
  return absl::OkStatus();
}

}  // namespace plimsoll
