#include "plimsoll/server/app/serve_shard.h"

#include <future>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/server/app/process.h"
#include "plimsoll/server/app/served_book.h"
#include "plimsoll/server/cluster/replica.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kSignalPoll{20};
constexpr std::chrono::milliseconds kPauseToRejoin{300};
constexpr std::chrono::seconds kPauseToServe{2};  // A try may read every code's limit.

absl::Status CheckReachable(const std::string& listen, const ServeOptions& options) {
  if (listen.empty() || !options.advertised_host.empty()) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(listen));
  if (address.host != "0.0.0.0" && address.host != "[::]") return absl::OkStatus();
  return BadInput("--advertise is needed, since clients cannot be sent to {}", address.host);
}

absl::Status CheckClusterFlags(const ServeOptions& options) {
  PLIMSOLL_TRY(CheckNatsFlags(options.cluster.nats, options.server.allow_unauthenticated));
  PLIMSOLL_TRY(At("--shard", CheckShardName(options.cluster.shard)));
  if (!options.advertised_host.empty() && !Address::Parse(options.advertised_host + ":1").ok())
    return BadInput("--advertise: {} is not a host alone, as in risk-1.example",
                    Quote(options.advertised_host));
  PLIMSOLL_TRY(CheckReachable(options.server.listen, options));
  return CheckReachable(options.server.gateway.listen, options);
}

std::string Advertised(const std::string& address, const ServeOptions& options) {
  if (address.empty() || options.advertised_host.empty()) return address;
  return options.advertised_host + address.substr(address.rfind(':'));
}

// Joining may wait long for NATS. Nothing has been answered yet, so a signal just ends the process.
absl::StatusOr<std::unique_ptr<Replica>> JoinUnlessStopped(const Replica::Setting& setting,
                                                           const StopSignals& signals,
                                                           spdlog::logger& log) {
  auto joining = std::async(std::launch::async, Replica::Join, setting);
  while (joining.wait_for(kSignalPoll) != std::future_status::ready) {
    if (!signals.CameWithin({})) continue;
    log.info("stopped");
    std::_Exit(0);
  }
  return joining.get();
}

// Says why the server cannot yet serve again, once for each cause.
class WaitLog {
 public:
  explicit WaitLog(spdlog::logger& log) : log_(log) {}

  void Note(const absl::Status& cause) {
    if (std::exchange(last_cause_, cause) != cause)
      log_.warn("waiting to serve again: {}", MessageOf(cause));
  }
  void End() { last_cause_ = absl::OkStatus(); }

 private:
  spdlog::logger& log_;
  absl::Status last_cause_;
};

// Tries Server::Start until it succeeds, since a file that is being replaced or a port that is
// taken must not cost the shard one of its servers. Gives null if a stop signal comes first.
std::unique_ptr<Server> ServeAgain(Book& book, const ServerOptions& options,
                                   const StopSignals& signals, WaitLog& wait_log) {
  while (true) {
    absl::StatusOr<std::unique_ptr<Server>> server = Server::Start(book, options);
    if (server.ok()) return *std::move(server);
    wait_log.Note(server.status());
    if (signals.CameWithin(kPauseToServe)) return nullptr;
  }
}

// Records the ports that the server got, so that port 0 gives the same one each time that it joins.
void KeepPorts(const Server& server, ServerOptions& options) {
  options.listen = server.address();
  options.gateway.listen = server.gateway_address();
  if (const std::string url = server.monitor_url(); !url.empty()) {
    std::string& listen = options.monitor.listen;
    const size_t colon = url.rfind(':');
    listen = listen.substr(0, listen.rfind(':')) + url.substr(colon, url.size() - 1 - colon);
  }
}

}  // namespace

absl::Status ServeShard(ServeOptions options, const ServerAccess& access, spdlog::logger& log) {
  PLIMSOLL_TRY(CheckClusterFlags(options));
  PLIMSOLL_ASSIGN(const StoreOptions store, StoreOptionsOf(options));
  const Replica::Setting setting{
      options.cluster, store, options.book,
      [market = options.market]() -> absl::StatusOr<MarketDefinition> {
        return market.empty()
                   ? BadInput("--market is required, since the cluster holds no book yet")
                   : ReadMarket(market);
      },
      [&log](const std::string& news) { log.info("{}", news); }};
  const StopSignals signals;
  signals.Hold(true);
  WaitLog wait_log(log);
  for (bool first = true;; first = false) {
    const absl::StatusOr<std::unique_ptr<Replica>> joined =
        JoinUnlessStopped(setting, signals, log);
    if (!first && absl::IsUnavailable(joined.status())) {
      wait_log.Note(joined.status());
      if (signals.CameWithin(kPauseToRejoin)) return absl::OkStatus();
      continue;
    }
    PLIMSOLL_TRY(joined.status());
    Replica& replica = **joined;
    options.server.store = &replica.store();
    options.server.membership = &replica;
    PLIMSOLL_ASSIGN(const std::unique_ptr<Server> server,
                    first ? Server::Start(replica.book(), options.server, access)
                          : ServeAgain(replica.book(), options.server, signals, wait_log));
    if (server == nullptr) return absl::OkStatus();
    wait_log.End();
    KeepPorts(*server, options.server);
    if (first) LogStart(options, replica.book(), log);
    replica.Start(
        {Advertised(server->address(), options), Advertised(server->gateway_address(), options)});
    if (first) options.announce(*server);
    while (replica.outcome().ok()) {
      if (!signals.CameWithin(kSignalPoll)) continue;
      log.info("stopping");
      return absl::OkStatus();
    }
    if (!absl::IsAborted(replica.outcome())) return replica.outcome();
    log.warn("{}, so it joins again", MessageOf(replica.outcome()));
  }
}

}  // namespace plimsoll
