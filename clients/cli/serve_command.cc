#include "plimsoll/clients/cli/serve_command.h"

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <csignal>

#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/json_writer.h"

namespace plimsoll {
namespace {

void AnnounceAddress(const std::string& address, bool as_json) {
  JsonWriter json;
  json.Field("listen", address);
  Print(as_json ? json.Finish() : fmt::format("listening on {}\n", address));
  static_cast<void>(std::fflush(stdout));
}

}  // namespace

absl::Status RunServe(const ServeArguments& arguments) {
  PLIMSOLL_TRY(At("--listen", Server::CheckOptions(arguments.server)));
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book,
                  OpenBook(arguments.market, arguments.max_accounts));

  // Blocked before gRPC starts its threads, so that only sigwait takes them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  // A closed log pipe must not take the book with it.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));

  spdlog::logger log("plimsoll", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  PLIMSOLL_ASSIGN(std::unique_ptr<Server> server, Server::Start(*book, arguments.server));
  const BookStatus status = book->GetStatus();
  log.info("version {}: market of {} in {}, {} scenarios, kernels on {}", status.version,
           status.as_of.ToString(), status.base_currency, status.scenarios, status.instruction_set);
  log.info("the book is in memory only, and is lost when the server stops");
  AnnounceAddress(server->address(), arguments.json);

  int received = 0;
  sigwait(&stop_signals, &received);
  log.info("stopping");
  server.reset();
  log.info("stopped");
  return absl::OkStatus();
}

}  // namespace plimsoll
