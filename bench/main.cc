#include <CLI/CLI.hpp>

#include <fstream>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/load_chart.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/output_file.h"
#include "plimsoll/engine/core/version.h"

namespace plimsoll {
namespace {

constexpr size_t kCodesWhileBusy = 100;

struct Arguments {
  bool quick = false;
  bool cluster = false;
  bool desk = false;
  bool volume = false;
  bool json = false;
  std::string data = PLIMSOLL_SOURCE_DIR "/../shared/data";
  RunningServer server;
  std::string curve;
};

std::string Processor() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return line.substr(line.find(':') + 2);
  }
  return "unknown";
}

absl::Status RunDesk(const HistorySource& source, Results& results) {
  const ClientProcess client;
  PLIMSOLL_ASSIGN(DeskLoad load, DeskLoad::Build(source));
  results.Figure("market_seconds", load.market_seconds);
  results.Figure("book_seconds", load.book_seconds);
  results.Figure("mebibytes", PeakMebibytes());
  PLIMSOLL_TRY(BenchDeskOrders(load, results));
  PLIMSOLL_TRY(BenchSharedMemory(load, client, results));
  // Updates and clearings of the whole load, with only one core to spare, would take too long. This
  // part runs well after the last process has freed its memory, and before this one frees much,
  // since some virtual machines then pause every two seconds.
  PLIMSOLL_ASSIGN(DeskLoad smaller, DeskLoad::Build(source, kCodesWhileBusy));
  BookState as_built = CopyState(*smaller.book);
  PLIMSOLL_TRY(BenchBusyMarket(smaller, results));
  PLIMSOLL_TRY(BenchPipeline(source, results));
  PLIMSOLL_TRY(BenchTicks(load, results));
  return BenchControls(smaller, std::move(as_built), results);
}

absl::Status RunReference(const Arguments& arguments, Results& results) {
  const HistorySource source{arguments.data, PLIMSOLL_SOURCE_DIR "/config/sample"};
  results.Note("processor", Processor());
  results.Note("instruction_set", std::string(InstructionSet()));
  results.Note("history", source.IsReal() ? "real" : "synthetic");
  if (arguments.desk) return RunDesk(source, results);
  if (arguments.volume) return BenchVolume(source, arguments.quick, results);
  if (!arguments.quick && !arguments.cluster) PLIMSOLL_TRY(BenchGrowth(source, results));
  if (!arguments.cluster) PLIMSOLL_TRY(BenchRoubleMarket(source, arguments.quick, results));

  PLIMSOLL_ASSIGN(ReferenceLoad load, ReferenceLoad::Build(source, {}));
  results.Figure("market_seconds", load.market_seconds);
  results.Figure("book_seconds", load.book_seconds);
  results.Figure("mebibytes", PeakMebibytes());  // before the baselines make their copies

  Dice random(5);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders,
                  load.DrawOrders(arguments.quick ? 20'000 : 100'000, random));
  if (arguments.cluster) return BenchCluster(load, orders, arguments.quick, results);
  PLIMSOLL_TRY(BenchCheck(load, orders, results));
  if (!arguments.quick) PLIMSOLL_TRY(BenchCheckCases(source, load, results));
  PLIMSOLL_TRY(BenchPrice(load, arguments.quick ? 200 : 1'000, results));
  PLIMSOLL_TRY(BenchOption(load, arguments.quick ? 100 : 500, results));
  PLIMSOLL_TRY(BenchFit(load, arguments.quick, results));
  PLIMSOLL_TRY(BenchRpc(load, std::span(orders).first(orders.size() / 2), results));
  PLIMSOLL_TRY(BenchJournal(load, std::span(orders).first(5'000), results));
  PLIMSOLL_TRY(BenchGateway(load, orders, arguments.quick, results));
  if (!arguments.quick) {
    PLIMSOLL_TRY(BenchStorage(load, orders, results));
    PLIMSOLL_TRY(BenchFlood(load, std::span(orders).first(10'000), results));
    PLIMSOLL_TRY(BenchSizes(load, results));
    PLIMSOLL_TRY(BenchInquiries(load, std::span(orders).first(200), results));
  }
  PLIMSOLL_TRY(BenchRebuild(load, arguments.quick, results));
  // From here on the book holds more than the reference load.
  PLIMSOLL_TRY(BenchFlow(load, arguments.quick, results));
  PLIMSOLL_TRY(BenchMonitor(load, orders, arguments.quick, results));
  PLIMSOLL_TRY(BenchExchanges(load, orders, results));
  if (arguments.quick) return absl::OkStatus();
  // The old load is kept, since some virtual machines pause while they take back freed memory.
  PLIMSOLL_ASSIGN(ReferenceLoad fresh, ReferenceLoad::Build(source, {}));
  return BenchSessions(fresh, orders, results);
}

absl::Status RunAndReport(const Arguments& arguments) {
  if (!arguments.curve.empty()) PLIMSOLL_TRY(CheckWritable(arguments.curve));
  Results results;
  PLIMSOLL_TRY(arguments.server.address.empty()
                   ? RunReference(arguments, results)
                   : BenchServer(arguments.server, arguments.quick, results));
  Print(arguments.json ? results.ToJson() : results.ToText());
  if (arguments.curve.empty()) return absl::OkStatus();
  return WriteFile(arguments.curve, [&](std::ostream& out) { out << LoadChart(results.curve()); });
}

int Run(int argc, char** argv) {
  Arguments arguments;
  CLI::App app("Measures Plimsoll against its peers and floors.", "plimsoll-bench");
  app.set_version_flag("--version", fmt::format("plimsoll-bench {}", Version()));
  app.add_flag("--quick", arguments.quick, "Fewer samples, and only the usual load on one market");
  CLI::Option* cluster =
      app.add_flag("--cluster", arguments.cluster, "Time a replicated shard instead");
  CLI::Option* desk =
      app.add_flag("--desk", arguments.desk, "Time every kind of order, on a busy market, instead")
          ->excludes(cluster);
  CLI::Option* volume = app.add_flag("--volume", arguments.volume,
                                     "Measure the memory of many codes and orders instead")
                            ->excludes(cluster, desk);
  app.add_flag("--json", arguments.json, "Print one JSON document");
  app.add_option("--data", arguments.data, "Real market history; without it, the synthetic sample")
      ->type_name("DIR");
  CLI::Option* server =
      app.add_option("--server", arguments.server.address, "Time a running server instead")
          ->excludes(cluster, desk, volume)
          ->type_name("HOST:PORT");
  server->needs(app.add_option("--orders", arguments.server.orders, "The orders to check on it")
                    ->type_name("FILE")
                    ->needs(server));
  app.add_option("--gateway", arguments.server.gateway, "Time its binary gateway too")
      ->type_name("HOST:PORT")
      ->needs(server);
  app.add_option("--curve", arguments.curve, "Draw latency by offered load as SVG")
      ->type_name("FILE");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kExitBadInput;
  }

  return ExitStatus("plimsoll-bench", RunAndReport(arguments));
}

}  // namespace
}  // namespace plimsoll

int main(int argc, char** argv) {
  return plimsoll::GuardedMain("plimsoll-bench", [&] { return plimsoll::Run(argc, argv); });
}
