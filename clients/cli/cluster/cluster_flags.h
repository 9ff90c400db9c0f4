#pragma once

#include "plimsoll/clients/cli/cluster/nats_commands.h"
#include "plimsoll/clients/cli/command_table.h"
#include "plimsoll/clients/cli/operations/operations_commands.h"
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

// --nats, with the flags that say how to log in there.
inline CLI::Option* AddNats(CLI::App* command, const std::string& help, NatsOptions& options) {
  CLI::Option* nats =
      AddText(command, "--nats", help, options.urls)->type_name("URL")->group("Cluster");
  TlsFiles& tls = options.tls;
  for (CLI::Option* option :
       {AddFile(command, "--nats-creds", "A .creds file, or one with USER:PASSWORD or a token",
                options.credentials),
        AddFile(command, "--nats-tls-ca", "Use TLS to NATS, and trust only this", tls.authority),
        AddFile(command, "--nats-tls-cert", "A client certificate for NATS", tls.certificate)
            ->needs("--nats-tls-ca"),
        AddFile(command, "--nats-tls-key", "Its key", tls.key)->needs("--nats-tls-cert")}) {
    option->needs(nats)->group("Cluster");
  }
  return nats;
}

inline CLI::Option* AddReplicas(CLI::App* command, NatsOptions& options) {
  return AddParsed(command, "--nats-replicas", "Of a new shard's streams. Default: 3",
                   [&options](const std::string& text) {
                     options.replicas = static_cast<size_t>(ParseDigits(text).value_or(0));
                     return text == "1" || text == "3" || text == "5"
                                ? absl::OkStatus()
                                : BadInput("must be 1, 3 or 5");
                   })
      ->type_name("N")
      ->group("Cluster");
}

inline void AddClusterFlags(CLI::App* serve, ServeArguments& arguments) {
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

inline void AddNatsCommands(CommandTable& table, NatsArguments& arguments) {
  CLI::App* streams = table.Add(
      "streams", "Show which NATS servers have all of a cluster's streams", arguments, RunStreams);
  AddText(streams, "--without",
          "Succeed if this NATS server is away, and all the others are current",
          arguments.absent_server)
      ->type_name("NAME");

  CLI::App* rebuild = table.Add(
      "rebuild", "Begin a cluster again from its servers' folders, after NATS has lost data",
      arguments, RunRebuild);
  rebuild->add_option("folders", arguments.folders, "Of every stopped server")->type_name("DIR");
  rebuild
      ->add_option("--restored", arguments.restored,
                   "A folder that was restored from a shard's backup")
      ->type_name("SHARD=DIR")
      ->allow_extra_args(false);

  for (CLI::App* command : {streams, rebuild}) {
    AddNats(command, "Each NATS server, with commas", arguments.nats)->required();
    command->add_flag("--allow-unauthenticated", arguments.allow_unauthenticated,
                      "Reach NATS beyond loopback without TLS");
  }
  AddReplicas(rebuild, arguments.nats);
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
