#include <CLI/CLI.hpp>

#include <fstream>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/core/version.h"

namespace plimsoll {
namespace {

struct Arguments {
  bool quick = false;
  bool json = false;
  std::string data = PLIMSOLL_SOURCE_DIR "/../shared/data";
  std::string server;
  std::string orders;
};

std::string Processor() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "unknown";
}

absl::Status RunReference(const Arguments& arguments, Results& results) {
  const HistorySource source{arguments.data, PLIMSOLL_SOURCE_DIR "/config/sample"};
  results.Note("processor", Processor());
  results.Note("instruction_set", std::string(InstructionSet()));
  results.Note("history", source.IsReal() ? "real" : "synthetic");
  if (!arguments.quick) PLIMSOLL_TRY(BenchGrowth(source, results));

  PLIMSOLL_ASSIGN(const ReferenceLoad load, ReferenceLoad::Build(source, {}));
  results.Figure("market_seconds", load.market_seconds);
  results.Figure("book_seconds", load.book_seconds);
  results.Figure("mebibytes", PeakMebibytes());  // before the baselines make their copies

  Random random(5);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders,
                  load.DrawOrders(arguments.quick ? 20'000 : 100'000, random));
  PLIMSOLL_TRY(BenchCheck(load, orders, results));
  PLIMSOLL_TRY(BenchPrice(load, arguments.quick ? 200 : 1'000, results));
  PLIMSOLL_TRY(BenchOption(load, arguments.quick ? 100 : 500, results));
  PLIMSOLL_TRY(BenchFit(load, arguments.quick, results));
  PLIMSOLL_TRY(BenchRpc(load, orders, results));
  PLIMSOLL_TRY(BenchOrderLife(load, std::span(orders).first(10'000), results));
  PLIMSOLL_TRY(BenchJournal(load, std::span(orders).first(5'000), results));
  if (!arguments.quick) {
    PLIMSOLL_TRY(BenchStorage(load, orders, results));
    PLIMSOLL_TRY(BenchFlood(load, std::span(orders).first(10'000), results));
  }
  PLIMSOLL_TRY(BenchExchanges(load, orders, results));
  if (arguments.quick) return absl::OkStatus();
  PLIMSOLL_TRY(BenchSizes(load, results));
  return BenchSessions(load, orders, results);
}

int Run(int argc, char** argv) {
  Arguments arguments;
  CLI::App app("Measures Plimsoll against its peers and floors.", "plimsoll-bench");
  app.set_version_flag("--version", fmt::format("plimsoll-bench {}", Version()));
  app.add_flag("--quick", arguments.quick, "Fewer samples, and only the usual load on one market");
  app.add_flag("--json", arguments.json, "Print one JSON document");
  app.add_option("--data", arguments.data, "Real market history; without it, the synthetic sample")
      ->type_name("DIR");
  CLI::Option* server =
      app.add_option("--server", arguments.server, "Time a running server instead")
          ->type_name("HOST:PORT");
  server->needs(app.add_option("--orders", arguments.orders, "The orders to check on it")
                    ->type_name("FILE")
                    ->needs(server));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kExitBadInput;
  }

  Results results;
  const absl::Status status = arguments.server.empty()
                                  ? RunReference(arguments, results)
                                  : BenchServer(arguments.server, arguments.orders,
                                                arguments.quick ? 5'000 : 50'000, results);
  if (status.ok()) Print(arguments.json ? results.ToJson() : results.ToText());
  return ExitStatus("plimsoll-bench", status);
}

}  // namespace
}  // namespace plimsoll

int main(int argc, char** argv) {
  return plimsoll::GuardedMain("plimsoll-bench", [&] { return plimsoll::Run(argc, argv); });
}
