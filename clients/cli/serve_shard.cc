#include "plimsoll/clients/cli/serve_shard.h"

#include <future>

#include "plimsoll/clients/cli/nats_commands.h"
#include "plimsoll/clients/cli/serve_process.h"
#include "plimsoll/clients/cli/served_book.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/server/cluster/replica.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kGlance{20};
constexpr std::chrono::milliseconds kPauseToRejoin{300};

absl::Status CheckReachable(const std::string& listen, const ServeArguments& arguments) {
  if (listen.empty() || !arguments.advertised_host.empty()) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(listen));
  if (address.host != "0.0.0.0" && address.host != "[::]") return absl::OkStatus();
  return BadInput("--advertise is needed, since clients cannot be sent to {}", address.host);
}

absl::Status CheckClusterFlags(const ServeArguments& arguments) {
  PLIMSOLL_TRY(CheckNatsFlags(arguments.cluster.nats, arguments.server.allow_unauthenticated));
  PLIMSOLL_TRY(At("--shard", CheckShardName(arguments.cluster.shard)));
  if (!arguments.advertised_host.empty() && !Address::Parse(arguments.advertised_host + ":1").ok())
    return BadInput("--advertise: {} is not a host alone, as in risk-1.example",
                    Quote(arguments.advertised_host));
  PLIMSOLL_TRY(CheckReachable(arguments.server.listen, arguments));
  return CheckReachable(arguments.server.gateway.listen, arguments);
}

std::string Advertised(const std::string& address, const ServeArguments& arguments) {
  if (address.empty() || arguments.advertised_host.empty()) return address;
  return arguments.advertised_host + address.substr(address.rfind(':'));
}

// Joining may wait long for NATS, and has answered nothing, so a signal ends the process there.
absl::StatusOr<std::unique_ptr<Replica>> JoinUnlessStopped(const Replica::Setting& setting,
                                                           const StopSignals& signals,
                                                           spdlog::logger& log) {
  auto joining = std::async(std::launch::async, Replica::Join, setting);
  while (joining.wait_for(kGlance) != std::future_status::ready) {
    if (!signals.CameWithin({})) continue;
    log.info("stopped");
    std::_Exit(0);
  }
  return joining.get();
}

// So that port 0 gives the same port each time that it joins.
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

absl::Status ServeShard(ServeArguments arguments, spdlog::logger& log) {
  PLIMSOLL_TRY(CheckClusterFlags(arguments));
  PLIMSOLL_ASSIGN(const StoreOptions store, StoreOptionsOf(arguments));
  const Replica::Setting setting{
      arguments.cluster, store, BookOptionsOf(arguments),
      [market = arguments.market]() -> absl::StatusOr<MarketDefinition> {
        return market.empty()
                   ? BadInput("--market is required, since the cluster holds no book yet")
                   : ReadMarket(market);
      },
      [&log](const std::string& news) { log.info("{}", news); }};
  const StopSignals signals;
  signals.Hold(true);
  for (bool first = true;; first = false) {
    const absl::StatusOr<std::unique_ptr<Replica>> joined =
        JoinUnlessStopped(setting, signals, log);
    if (!first && absl::IsUnavailable(joined.status())) {
      log.warn("{}", MessageOf(joined.status()));
      if (signals.CameWithin(kPauseToRejoin)) return absl::OkStatus();
      continue;
    }
    PLIMSOLL_TRY(joined.status());
    Replica& replica = **joined;
    arguments.server.store = &replica.store();
    arguments.server.membership = &replica;
    PLIMSOLL_ASSIGN(const std::unique_ptr<Server> server,
                    Server::Start(replica.book(), arguments.server));
    KeepPorts(*server, arguments.server);
    if (first) LogStart(arguments, replica.book(), log);
    replica.Start({Advertised(server->address(), arguments),
                   Advertised(server->gateway_address(), arguments)});
    if (first) AnnounceAddress(*server, arguments.json);
    while (replica.outcome().ok()) {
      if (!signals.CameWithin(kGlance)) continue;
      log.info("stopping");
      return absl::OkStatus();
    }
    if (!absl::IsAborted(replica.outcome())) return replica.outcome();
    log.warn("{}, so it joins again", MessageOf(replica.outcome()));
  }
}

}  // namespace plimsoll
