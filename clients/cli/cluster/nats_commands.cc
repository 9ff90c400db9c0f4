// The commands that speak to NATS itself, and to no Plimsoll server.

#include <fmt/format.h>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/app/process.h"
#include "plimsoll/server/app/serve.h"
#include "plimsoll/server/cluster/bus.h"
#include "plimsoll/server/cluster/rebuild.h"
#include "plimsoll/server/cluster/stream_health.h"

namespace plimsoll {
namespace {

struct NatsArguments : CommonArguments {
  NatsOptions nats;
  bool allow_unauthenticated = false;
};

void AddNatsAccess(CLI::App* command, NatsArguments& arguments) {
  AddNats(command, "Each NATS server, with commas", arguments.nats)->required();
  command->add_flag("--allow-unauthenticated", arguments.allow_unauthenticated,
                    "Reach NATS beyond loopback without TLS");
}

std::string ListOfServers(const std::vector<std::string>& names) {
  return names.empty() ? "-" : fmt::format("{}", fmt::join(names, ","));
}

absl::Status CheckCopies(const StreamHealth& stream, bool one_is_absent,
                         const std::string& absent) {
  if (stream.leader.empty()) return absl::UnavailableError("has no leader");
  if (one_is_absent && std::ranges::count(stream.current, absent) > 0)
    return absl::UnavailableError(
        fmt::format("has just heard from {}; stop that server first", Quote(absent)));
  // NATS forgets the name of a server that was already away when the stream's leader started.
  const auto is_absent = [&](const std::string& name) {
    return name == absent || name.starts_with("Server name unknown");
  };
  if (one_is_absent && std::ranges::none_of(stream.behind, is_absent))
    return absl::UnavailableError(
        fmt::format("has no copy on {} that is away; give its server_name", Quote(absent)));
  if (stream.behind.size() <= (one_is_absent ? 1 : 0)) return absl::OkStatus();
  return absl::UnavailableError(
      fmt::format("is not current on {}", Escape(ListOfServers(stream.behind))));
}

struct StreamsArguments : NatsArguments {
  std::string absent_server;
};

absl::Status RunStreams(const StreamsArguments& arguments) {
  PLIMSOLL_TRY(CheckNatsFlags(arguments.nats, arguments.allow_unauthenticated));
  PrepareProcess();
  PLIMSOLL_ASSIGN(const std::vector<StreamHealth> streams, ListStreams(arguments.nats));
  Summary summary;
  TextTable table({"stream", "leader", "current", "behind", "messages", "bytes"}, 4);
  Faults faults;
  summary.json().Objects("streams", streams, [&](const StreamHealth& stream) {
    JsonWriter& json = summary.json();
    json.Field("name", stream.name);
    json.Field("leader", stream.leader.empty() ? std::nullopt : std::optional(stream.leader));
    json.Field("current", stream.current);
    json.Field("behind", stream.behind);
    json.Field("messages", stream.messages);
    json.Field("bytes", stream.bytes);
    table.AddRow({stream.name, stream.leader.empty() ? "-" : stream.leader,
                  ListOfServers(stream.current), ListOfServers(stream.behind),
                  std::to_string(stream.messages), std::to_string(stream.bytes)});
    faults.Add(At(Escape(stream.name),
                  CheckCopies(stream, !arguments.absent_server.empty(), arguments.absent_server)));
  });
  if (streams.empty()) faults.Add(absl::UnavailableError("this NATS holds no cluster"));
  summary.text() = table.ToString();
  PLIMSOLL_TRY(summary.Show(arguments.json));
  return faults.ToStatus();
}

void AddStreams(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunStreams, "streams", "Show which NATS servers have all of a cluster's streams",
                {"streams --nats nats://127.0.0.1:4222"});
  AddText(command, "--without",
          "Succeed if this NATS server is away, and all the others are current",
          arguments.absent_server)
      ->type_name("NAME");
  AddNatsAccess(command, arguments);
}

struct RebuildArguments : NatsArguments {
  std::vector<std::string> folders;
  std::vector<std::string> restored;  // Each is SHARD=DIR.
};

absl::Status RunRebuild(const RebuildArguments& arguments) {
  PLIMSOLL_TRY(CheckNatsFlags(arguments.nats, arguments.allow_unauthenticated));
  std::vector<GivenFolder> folders;
  folders.reserve(arguments.folders.size() + arguments.restored.size());
  for (const std::string& folder : arguments.folders) folders.push_back({folder});
  for (const std::string& given : arguments.restored) {
    const size_t equals = given.find('=');
    if (equals == 0 || equals == std::string::npos)
      return BadInput("--restored: {} is not SHARD=DIR", Quote(given));
    folders.push_back({given.substr(equals + 1), given.substr(0, equals)});
  }
  PrepareProcess();
  PLIMSOLL_ASSIGN(const RebuiltCluster rebuilt, RebuildCluster(arguments.nats, folders));
  Warn(rebuilt.warnings);
  Summary summary;
  TextTable table({"shard", "best folder", "sequence", "codes", "market", "state_hash"}, 2);
  summary.json().Objects("shards", rebuilt.shards, [&](const RebuiltCluster::Shard& shard) {
    JsonWriter& json = summary.json();
    json.Field("shard", shard.name);
    json.Field("folder", shard.folder.string());
    json.Field("sequence", shard.sequence);
    json.Field("codes", shard.codes);
    json.Field("market_version", shard.market_version);
    json.Field("state_hash", shard.state_hash);
    table.AddRow({shard.name, shard.folder.string(), std::to_string(shard.sequence),
                  std::to_string(shard.codes), std::to_string(shard.market_version),
                  shard.state_hash});
  });
  summary.json().Field("warnings", rebuilt.warnings);
  summary.text() = table.ToString();
  return summary.Show(arguments.json);
}

void AddRebuild(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunRebuild, "rebuild",
                "Begin a cluster again from its servers' folders, after NATS has lost data",
                {"rebuild --nats nats://127.0.0.1:4222 host1/a host2/a host2/b host3/b"});
  command->add_option("folders", arguments.folders, "Of every stopped server")->type_name("DIR");
  command
      ->add_option("--restored", arguments.restored,
                   "A folder that was restored from a shard's backup")
      ->type_name("SHARD=DIR")
      ->allow_extra_args(false);
  AddNatsAccess(command, arguments);
  AddReplicas(command, arguments.nats);
}

}  // namespace

void AddNatsCommands(CommandTable& table) {
  AddStreams(table);
  AddRebuild(table);
}

}  // namespace plimsoll
