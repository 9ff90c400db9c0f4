#pragma once

#include "plimsoll/clients/cli/command_table.h"
#include "plimsoll/clients/cli/operations_commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/serve_command.h"

// The flags and commands of a cluster. Only main.cc includes this.
namespace plimsoll {

// An unset shell variable must not start a server alone, or mean every shard.
inline CLI::Option* AddText(CLI::App* command, const std::string& name, const std::string& help,
                            std::string& value) {
  return AddParsed(command, name, help, [&value](const std::string& text) {
    value = text;
    return text.empty() ? BadInput("is empty") : absl::OkStatus();
  });
}

inline void AddShard(CLI::App* command, const std::string& help, ServerLink& link) {
  AddText(command, "--shard", help, link.options.shard)->type_name("NAME")->needs("--server");
}

inline void AddClusterFlags(CLI::App* serve, ServeArguments& arguments) {
  ClusterOptions& cluster = arguments.cluster;
  TlsFiles& tls = cluster.nats.tls;
  CLI::Option* nats =
      AddText(serve, "--nats", "Keep the book in JetStream. Give each server, with commas",
              cluster.nats.urls)
          ->type_name("URL")
          ->group("Cluster")
          ->needs("--data")
          ->excludes("--journal");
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
        AddParsed(serve, "--nats-replicas", "Of a new shard's streams. Default: 3",
                  [&cluster](const std::string& text) {
                    cluster.nats.replicas = static_cast<size_t>(ParseDigits(text).value_or(0));
                    return text == "1" || text == "3" || text == "5"
                               ? absl::OkStatus()
                               : BadInput("must be 1, 3 or 5");
                  })
            ->type_name("N"),
        AddFile(serve, "--nats-creds", "A .creds file, or one with USER:PASSWORD or a token",
                cluster.nats.credentials),
        AddFile(serve, "--nats-tls-ca", "Use TLS to NATS, and trust this", tls.authority),
        AddFile(serve, "--nats-tls-cert", "A client certificate for NATS", tls.certificate)
            ->needs("--nats-tls-ca"),
        AddFile(serve, "--nats-tls-key", "Its key", tls.key)->needs("--nats-tls-cert"),
        AddFile(serve, "--peer-ca", "What the monitor trusts of other servers. Default: --tls-cert",
                arguments.server.monitor.peer_authority)}) {
    option->needs(nats)->group("Cluster");
  }
  nats->needs("--shard");
}

inline void AddClusterCommands(CommandTable& table, OperationsArguments& arguments) {
  CLI::App* move = table.Add("move", "Move a code to another shard, while the rest keep trading",
                             arguments, RunMove);
  AddServer(move, arguments.server)->required();
  move->add_option("code", arguments.code, "The settlement code")->required();
  move->add_option("--to", arguments.name, "Its new shard")->type_name("SHARD")->required();

  CLI::App* retire =
      table.Add("retire", "Take an empty shard, or a server that has gone, off the map", arguments,
                RunRetire);
  AddServer(retire, arguments.server)->required();
  retire->add_option("name", arguments.name, "The shard, or the server's HOST:PORT")->required();
}

}  // namespace plimsoll
