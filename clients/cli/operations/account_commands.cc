// The operator's commands that act on one account.

#include <optional>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"

namespace plimsoll {
namespace {

struct RestrictArguments : CommonArguments {
  ServerLink server;
  std::string code;
  std::optional<Trading> trading;
  bool cancel_orders = false;
  std::string id;
};

absl::Status RunRestrict(const RestrictArguments& arguments) {
  if (!arguments.trading && !arguments.cancel_orders) {
    return BadInput(
        "nothing would change: give open, trade_out_only or suspended, or --cancel-orders");
  }
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(
      const RestrictionResult result,
      client.RestrictCode({AccountId(arguments.code), GivenOrNewId(arguments.id, "restrict"),
                           arguments.trading, arguments.cancel_orders}));
  if (!result.repeated && arguments.trading && result.trading != *arguments.trading)
    Warn(std::vector<std::string>{"the code is faulty, and stays suspended until that is mended"});
  return Summary()
      .Add("trading", NameOf(result.trading))
      .Add("cancelled_orders", result.cancelled_orders)
      .Add("limit", result.limit)
      .Add("repeated", result.repeated)
      .Show(arguments.json);
}

void AddRestrict(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunRestrict, "restrict", "Suspend a code, let it only trade out, or open it again",
                {"restrict DEALER suspended --cancel-orders", "restrict DEALER open"});
  AddServer(command, arguments.server);
  command->add_option("code", arguments.code, "The settlement code")->required();
  AddNamed(command, "trading", "What it may do. Default: no change", arguments.trading);
  command->add_flag("--cancel-orders", arguments.cancel_orders,
                    "Cancel all its orders in the same step");
  AddId(command, "a new one", arguments.id);
}

}  // namespace

void AddAccountCommands(CommandTable& table) { AddRestrict(table); }

}  // namespace plimsoll
