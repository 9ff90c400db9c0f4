// The commands that change a cluster's map.

#include <string>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"

namespace plimsoll {
namespace {

struct MoveArguments : CommonArguments {
  ServerLink server;
  std::string code;
  std::string shard;
};

absl::Status RunMove(const MoveArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const bool moved, client.MoveCode(AccountId(arguments.code), arguments.shard));
  return Summary().Add("shard", arguments.shard).Add("repeated", !moved).Show(arguments.json);
}

void AddMove(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunMove, "move", "Move a code to another shard, while the rest keep trading",
                {"move DEALER --to b"});
  AddServer(command, arguments.server);
  command->add_option("code", arguments.code, "The settlement code")->required();
  command->add_option("--to", arguments.shard, "Its new shard")->type_name("SHARD")->required();
}

struct RetireArguments : CommonArguments {
  ServerLink server;
  std::string name;
};

absl::Status RunRetire(const RetireArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_TRY(client.Retire(arguments.name));
  return Summary().Add("retired", arguments.name).Show(arguments.json);
}

void AddRetire(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunRetire, "retire", "Take an empty shard, or a server that has gone, off the map",
                {"retire b"});
  AddServer(command, arguments.server);
  command->add_option("name", arguments.name, "The shard, or the server's HOST:PORT")->required();
}

}  // namespace

void AddShardCommands(CommandTable& table) {
  AddMove(table);
  AddRetire(table);
}

}  // namespace plimsoll
