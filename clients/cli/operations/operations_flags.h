#pragma once

#include "plimsoll/clients/cli/cluster/cluster_flags.h"
#include "plimsoll/clients/cli/command_table.h"
#include "plimsoll/clients/cli/operations/operations_commands.h"
#include "plimsoll/clients/cli/operations/token_commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/serve_command.h"

namespace plimsoll {

// The flags of the commands that run a server and look after it. Only main.cc includes this.
class OperationsFlags {
 public:
  void AddTo(CommandTable& table) {
    CLI::App* serve = table.Add("serve", "Run the server until SIGTERM", serve_, RunServe);
    AddMarket(serve, serve_.market);
    AddStorage(serve);
    AddAccess(serve);
    AddGateway(serve);
    AddMonitor(serve);
    AddLoadLimits(serve);
    AddClusterFlags(serve, serve_);
    AddTokens(table);
    AddLive(table);
    AddStored(table);
    AddClusterCommands(table, other_);
    AddNatsCommands(table, nats_);
  }

 private:
  static CLI::Option* AddData(CLI::App* command, const std::string& help,
                              std::filesystem::path& folder) {
    return AddFile(command, "--data", help, folder)->type_name("DIR");
  }

  static CLI::Option* AddAddress(CLI::App* serve, const std::string& name, const std::string& help,
                                 std::string& address) {
    return AddParsed(serve, name, help,
                     [&address](const std::string& text) {
                       address = text;
                       return Address::Parse(text).status();
                     })
        ->type_name("HOST:PORT");
  }

  void AddStorage(CLI::App* serve) {
    CLI::Option* data =
        AddData(serve, "Keep the book here. Without it, nothing is kept", serve_.data);
    AddNamed(serve, "--journal", "Survive a power cut, or only a kill. Default: synced",
             serve_.journal)
        ->needs(data);
    AddCount(serve, "--snapshot-after", "KiB of journal. Default: 65536", serve_.snapshot_kibibytes)
        ->needs(data);
    AddCount(serve, "--keep-audit-days", "Default: 90", serve_.keep_audit_days)->needs(data);
    AddCount(serve, "--keep-ids-hours", "How long a retry stays harmless. Default: 168",
             serve_.keep_ids_hours);
  }

  void AddAccess(CLI::App* serve) {
    ServerOptions& server = serve_.server;
    serve->add_option("--listen", server.listen, "Port 0 takes a free one")
        ->type_name("HOST:PORT")
        ->capture_default_str();
    AddFile(serve, "--tokens", "Let in only the holders of these", server.tokens);
    AddFile(serve, "--tls-cert", "The server's certificate, with its chain",
            server.tls.certificate);
    AddFile(serve, "--tls-key", "Its key", server.tls.key);
    AddFile(serve, "--tls-client-ca", "Ask every caller for a certificate from this",
            server.tls.authority);
    serve->add_flag("--allow-unauthenticated", server.allow_unauthenticated,
                    "Listen beyond loopback without both TLS and tokens");
  }

  void AddGateway(CLI::App* serve) {
    GatewayOptions& gateway = serve_.server.gateway;
    CLI::Option* listen =
        AddAddress(serve, "--gateway", "Serve the binary protocol here too", gateway.listen);
    serve
        ->add_flag("--gateway-spin", gateway.spins,
                   "Its threads never sleep, and each takes a core")
        ->needs(listen);
    serve
        ->add_option("--gateway-cpu", gateway.cpus, "Hold a thread on each. Default: one, anywhere")
        ->type_name("N,...")
        ->delimiter(',')
        ->needs(listen);
  }

  void AddMonitor(CLI::App* serve) {
    MonitorOptions& monitor = serve_.server.monitor;
    CLI::Option* listen = AddAddress(
        serve, "--http", "Serve the monitor, /metrics and /healthz here", monitor.listen);
    serve
        ->add_option("--http-host", monitor.hosts,
                     "Without TLS, a name that browsers may know it by")
        ->type_name("NAME")
        ->needs(listen);
    AddWarningLevels(serve, "Default: 75,90", serve_.server.warn_at);
  }

  void AddLoadLimits(CLI::App* serve) {
    AddCount(serve, "--max-accounts", "By default, as many as fit in a third of the memory",
             serve_.max_accounts);
    AddCount(serve, "--max-open-orders", "Of one code. Default: 100000", serve_.max_open_orders);
    AddCount(serve, "--max-connections", "Default: 1024", serve_.server.max_connections);
    AddCount(serve, "--max-connections-per-address",
             "Default: 64 with tokens, and no limit without",
             serve_.server.max_connections_per_address);
  }

  void AddTokens(CommandTable& table) {
    CLI::App* group =
        table.AddGroup("token", "Make, revoke and list the tokens that let callers in");
    CLI::App* create =
        table.Add("create", "Make one and print it, this once", token_, RunCreateToken, group);
    CLI::App* revoke =
        table.Add("revoke", "Shut its holder out, at once", token_, RunRevokeToken, group);
    CLI::App* list =
        table.Add("list", "Show all that were ever made", token_, RunListTokens, group);
    for (CLI::App* command : {create, revoke, list}) {
      AddFile(command, "--tokens", "The file that the server is given", token_.file)->required();
      if (command != list)
        command->add_option("name", token_.name, "As the audit shows it")->required();
    }
    AddNamed(create, "--role", "What it may do", token_.role)->required();
    create->add_option("--code", token_.codes, "A member's settlement code; give it for each")
        ->type_name("CODE")
        ->allow_extra_args(false);
    AddCount(create, "--rate", "Requests a second. Default: 200 for a member or a monitor",
             token_.rate);
  }

  void AddLive(CommandTable& table) {
    CLI::App* status = table.Add("status", "Show what a server or a cluster holds, and how it is",
                                 other_, RunStatus);
    AddServer(status, other_.server)->required();
    AddShard(status, "Only this shard", other_.server);
    status->add_flag("--hash", other_.with_hash, "Work out the state's hash too");

    CLI::App* limits = table.Add(
        "restrict", "Suspend a code, let it only trade out, or open it again", other_, RunRestrict);
    AddServer(limits, other_.server)->required();
    limits->add_option("code", other_.code, "The settlement code")->required();
    AddNamed(limits, "trading", "What it may do. Default: no change", other_.trading);
    limits->add_flag("--cancel-orders", other_.cancel_orders,
                     "Cancel all its orders in the same step");
    AddId(limits, "a new one", other_.id);
  }

  void AddStored(CommandTable& table) {
    CLI::App* backup =
        table.Add("backup", "Copy all that a server stores into one file", other_, RunBackup);
    AddServer(backup, other_.server)
        ->excludes(AddData(backup, "The folder of a stopped server", other_.data));
    AddShard(backup, "Which shard, if there are several", other_.server);
    AddFile(backup, "--to", "The file to write", other_.file)->required();

    CLI::App* restore =
        table.Add("restore", "Make a data folder from a backup", other_, RunRestore);
    AddFile(restore, "--from", "The backup", other_.file)->required();
    AddData(restore, "A new or empty folder", other_.data)->required();

    CLI::App* audit = table.Add("audit", "Print who did what and when, as CSV", other_, RunAudit);
    AddServer(audit, other_.server)
        ->excludes(AddData(audit, "The folder of a stopped server", other_.data));
    AddShard(audit, "Only this shard", other_.server);
    AddText(audit, "--code", "Only this code, broker or section", other_.code)->type_name("CODE");
    AddDate(audit, "--from", "The first day, in UTC", other_.from);
    AddDate(audit, "--to", "The last day, in UTC", other_.to);
  }

  ServeArguments serve_;
  TokenArguments token_;
  OperationsArguments other_;
  NatsArguments nats_;
};

}  // namespace plimsoll
