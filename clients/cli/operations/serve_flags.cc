// The flags and the help of `serve`. RunServe does its work.

#include <chrono>
#include <string>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/serve_command.h"

namespace plimsoll {
namespace {

CLI::Option* AddAddress(CLI::App* serve, const std::string& name, const std::string& help,
                        std::string& address) {
  return AddParsed(serve, name, help,
                   [&address](const std::string& text) {
                     address = text;
                     return Address::Parse(text).status();
                   })
      ->type_name("HOST:PORT");
}

void AddStorageFlags(CLI::App* serve, ServeArguments& arguments) {
  CLI::Option* data =
      AddData(serve, "Keep the book here. Without it, nothing is kept", arguments.data);
  AddNamed(serve, "--journal", "Survive a power cut, or only a kill. Default: synced",
           arguments.journal)
      ->needs(data);
  AddCount(serve, "--snapshot-after", "KiB of journal. Default: 65536",
           arguments.snapshot_kibibytes)
      ->needs(data);
  AddCount(serve, "--keep-audit-days", "Default: 90", arguments.keep_audit_days)->needs(data);
  AddCount(serve, "--keep-ids-hours", "How long a retry stays harmless. Default: 168",
           arguments.keep_ids_hours);
  AddCount(serve, "--keep-closed-orders",
           "Without --data, how many are remembered. Default: 2000000",
           arguments.keep_closed_orders)
      ->excludes(data);
}

void AddAccessFlags(CLI::App* serve, ServeArguments& arguments) {
  ServerOptions& server = arguments.server;
  serve->add_option("--listen", server.listen, "Port 0 takes a free one")
      ->type_name("HOST:PORT")
      ->capture_default_str();
  AddFile(serve, "--tokens", "Let in only the holders of these", server.tokens);
  AddFile(serve, "--tls-cert", "The server's certificate, with its chain", server.tls.certificate);
  AddFile(serve, "--tls-key", "Its key", server.tls.key);
  AddFile(serve, "--tls-client-ca", "Ask every caller for a certificate from this",
          server.tls.authority);
  serve->add_flag("--allow-unauthenticated", server.allow_unauthenticated,
                  "Listen beyond loopback without both TLS and tokens");
}

void AddGatewayFlags(CLI::App* serve, ServeArguments& arguments) {
  GatewayOptions& gateway = arguments.server.gateway;
  AddAddress(serve, "--gateway", "Serve the binary protocol here too", gateway.listen);
  CLI::Option* local =
      AddFile(serve, "--gateway-shm", "Serve it through shared memory, by this socket",
              gateway.shared_memory);
  AddParsed(serve, "--gateway-shm-mode", "Who may connect to that socket. Default: 600",
            [&gateway](const std::string& text) {
              if (text.empty() || text.size() > 4 ||
                  text.find_first_not_of("01234567") != std::string::npos ||
                  (text.size() == 4 && text.front() != '0'))
                return BadInput("must be a file's mode in octal, as in 660");
              gateway.shared_memory_mode =
                  static_cast<std::filesystem::perms>(std::stoi(text, nullptr, 8));
              return absl::OkStatus();
            })
      ->type_name("MODE")
      ->needs(local);
  AddParsed(serve, "--session-grace",
            "How long a session that cancels on disconnect has to come back after a restart, a "
            "takeover or a move. Default: 10000",
            [&server = arguments.server](const std::string& text) {
              const int given = ParseDigits(text).value_or(0);
              server.session_grace = std::chrono::milliseconds(given);
              return given >= 100 && given <= 3'600'000
                         ? absl::OkStatus()
                         : BadInput("must be from 100 to 3600000 milliseconds");
            })
      ->type_name("MS");
  serve->add_flag("--gateway-spin", gateway.spins,
                  "A session that has a core to itself never sleeps");
  serve
      ->add_option("--gateway-cpu", gateway.cpus,
                   "Spread the sessions over these. Default: anywhere")
      ->type_name("N,...")
      ->delimiter(',');
}

void AddMonitorFlags(CLI::App* serve, ServeArguments& arguments) {
  MonitorOptions& monitor = arguments.server.monitor;
  CLI::Option* listen =
      AddAddress(serve, "--http", "Serve the monitor, /metrics and /healthz here", monitor.listen);
  serve
      ->add_option("--http-host", monitor.hosts, "Without TLS, a name that browsers may know it by")
      ->type_name("NAME")
      ->needs(listen);
  AddWarningLevels(serve, "Default: 75,90", arguments.server.warn_at);
}

void AddLoadLimitsFlags(CLI::App* serve, ServeArguments& arguments) {
  AddCount(serve, "--max-accounts", "By default, as many as fit in a third of the memory",
           arguments.max_accounts);
  AddCount(serve, "--max-open-orders", "Of one code. Default: 100000", arguments.max_open_orders);
  AddCount(serve, "--max-connections", "Default: 1024", arguments.server.max_connections);
  AddCount(serve, "--max-connections-per-address", "Default: 64 with tokens, and no limit without",
           arguments.server.max_connections_per_address);
}

void AddClusterFlags(CLI::App* serve, ServeArguments& arguments) {
  ClusterOptions& cluster = arguments.cluster;
  CLI::Option* nats =
      AddNats(serve, "Keep the book in JetStream. Give each server, with commas", cluster.nats)
          ->needs("--data");
  for (CLI::Option* option :
       {AddText(serve, "--shard", "The shard that it serves", cluster.shard)->type_name("NAME"),
        AddText(serve, "--advertise", "Where clients are sent. Default: the host of --listen",
                arguments.advertised_host)
            ->type_name("HOST"),
        AddParsed(serve, "--lease", "How long a silent primary is waited for. Default: 1500",
                  [&cluster](const std::string& text) {
                    const int given = ParseDigits(text).value_or(0);
                    cluster.lease = std::chrono::milliseconds(given);
                    return given >= 500 && given <= 60'000
                               ? absl::OkStatus()
                               : BadInput("must be from 500 to 60000 milliseconds");
                  })
            ->type_name("MS"),
        AddReplicas(serve, cluster.nats),
        AddFile(serve, "--peer-ca", "What the monitor trusts of other servers. Default: --tls-cert",
                arguments.server.monitor.peer_authority)}) {
    option->needs(nats)->group("Cluster");
  }
  nats->needs("--shard");
}

}  // namespace

void AddServeCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunServe, "serve", "Run the server until SIGTERM",
                {"serve --market market.toml --data data --http 127.0.0.1:7461",
                 "serve --market market.toml --data data --listen 0.0.0.0:7460 \\\n"
                 "      --tokens tokens.toml --tls-cert server.pem --tls-key server.key"});
  AddMarket(command, arguments.market);
  AddStorageFlags(command, arguments);
  AddAccessFlags(command, arguments);
  AddGatewayFlags(command, arguments);
  AddMonitorFlags(command, arguments);
  AddLoadLimitsFlags(command, arguments);
  AddClusterFlags(command, arguments);
}

}  // namespace plimsoll
