#include <algorithm>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/json/server_json.h"

namespace plimsoll {
namespace {

struct StatusArguments : CommonArguments {
  ServerLink server;
  bool with_hash = false;
};

absl::Status AddBookStatus(const Client& client, Summary& summary) {
  PLIMSOLL_ASSIGN(const BookStatus book, client.GetStatus());
  Warn(book.warnings);
  summary.Add("version", book.version)
      .Add("as_of", book.as_of.ToString())
      .Add("market_version", book.market_version)
      .Add("scenarios", book.scenarios);
  if (const std::optional<int64_t> age = book.prices_age_milliseconds) {
    summary.Add("prices_age_ms", *age);
  } else {
    summary.AddIfAny("prices_age_ms", "");
  }
  summary.Add("accounts", book.accounts)
      .Add("trades", book.trades)
      .Add("open_orders", book.open_orders);
  return absl::OkStatus();
}

std::string RoleText(ServerRole role, std::optional<CutOffReason> reason) {
  return reason ? fmt::format("{}: {}", NameOf(role), NameOf(*reason)) : std::string(NameOf(role));
}

std::string ServersText(const std::vector<ServerStatus>& servers, bool with_hash) {
  std::vector<std::string> header = {"shard", "server", "role", "epoch", "sequence", "lag"};
  if (with_hash) header.emplace_back("state_hash");
  TextTable table(header, 3);
  for (const ServerStatus& server : servers) {
    const StoreStatus& store = server.store;
    std::vector<std::string> cells = {server.shard, server.address, "no answer"};
    if (store.role) {
      cells = {server.shard,
               server.address,
               RoleText(*store.role, store.cut_off_reason),
               std::to_string(store.epoch),
               std::to_string(store.sequence),
               std::to_string(server.lag),
               store.state_hash};
    }
    cells.resize(header.size(), "-");
    table.AddRow(std::move(cells));
    if (!store.fault.empty()) Warn(std::array{fmt::format("{}: {}", server.address, store.fault)});
    if (!store.cut_off_detail.empty())
      Warn(std::array{fmt::format("{} is cut off: {}", server.address, store.cut_off_detail)});
  }
  return table.ToString();
}

// The servers are shown even if a shard has no primary, which is when they matter most.
absl::Status ShowCluster(const Client& client, const std::vector<ServerStatus>& servers,
                         const StatusArguments& arguments) {
  Faults faults;
  for (auto first = servers.begin(); first != servers.end();) {
    const auto end = std::find_if(
        first, servers.end(), [&](const ServerStatus& one) { return one.shard != first->shard; });
    if (std::none_of(first, end, [](const ServerStatus& one) {
          return one.store.role == ServerRole::kPrimary;
        }))
      faults.Add(absl::UnavailableError(fmt::format("shard {} has no primary", first->shard)));
    first = end;
  }
  Summary summary;
  if (faults.empty()) faults.Add(AddBookStatus(client, summary));
  summary.json().Objects("servers", servers,
                         [&](const ServerStatus& server) { WriteServer(server, summary.json()); });
  summary.text() +=
      (summary.text().empty() ? "" : "\n") + ServersText(servers, arguments.with_hash);
  PLIMSOLL_TRY(summary.Show(arguments.json));
  return faults.ToStatus();
}

absl::Status RunStatus(const StatusArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const std::vector<ServerStatus> servers, client.ListServers(arguments.with_hash));
  if (!servers.empty()) return ShowCluster(client, servers, arguments);
  Summary summary;
  PLIMSOLL_TRY(AddBookStatus(client, summary));
  PLIMSOLL_ASSIGN(const StoreStatus store, client.GetStorage(arguments.with_hash));
  summary.Add("journal", store.mode ? NameOf(*store.mode) : "none")
      .Add("sequence", store.sequence)
      .Add("synced_sequence", store.synced_sequence)
      .Add("snapshot_sequence", store.snapshot_sequence);
  return summary.AddIfAny("fault", store.fault)
      .AddIfAny("state_hash", store.state_hash)
      .Show(arguments.json);
}

}  // namespace

void AddStatusCommand(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunStatus, "status", "Show what a server or a cluster holds, and how it is",
                {"status --hash"});
  AddServer(command, arguments.server);
  AddShard(command, "Only this shard", arguments.server);
  command->add_flag("--hash", arguments.with_hash, "Work out the state's hash too");
}

}  // namespace plimsoll
