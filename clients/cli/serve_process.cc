#include "plimsoll/clients/cli/serve_process.h"

#include <sys/resource.h>

#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/journal/store.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

StopSignals::StopSignals() {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGTERM);
  sigaddset(&signals_, SIGINT);
}

void StopSignals::Hold(bool held) const {
  pthread_sigmask(held ? SIG_BLOCK : SIG_UNBLOCK, &signals_, nullptr);
}

void StopSignals::Wait() const {
  int received = 0;
  sigwait(&signals_, &received);
}

bool StopSignals::CameWithin(std::chrono::milliseconds time) const {
  const timespec most{time.count() / 1'000, time.count() % 1'000 * 1'000'000};
  return sigtimedwait(&signals_, nullptr, &most) > 0;
}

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
  if (arguments.server.membership != nullptr) {
    log.info(
        "the book is kept in the stream of shard {}, with a copy in {}; an answered change is {}",
        arguments.cluster.shard, Label(arguments.data),
        arguments.server.store->Status().mode == JournalMode::kSynced ? "on the primary's disk"
                                                                      : "not yet on any disk");
  } else if (const Store* store = arguments.server.store) {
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

}  // namespace plimsoll
