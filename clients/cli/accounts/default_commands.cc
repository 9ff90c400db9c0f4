// The commands that take an account from its suspension to its closing.

#include "plimsoll/clients/cli/accounts/account_report.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"

namespace plimsoll {
namespace {

struct RestrictArguments : AccountArguments {
  std::optional<Trading> trading;
  bool cancel_orders = false;
};

absl::Status RunRestrict(const RestrictArguments& arguments) {
  if (!arguments.trading && !arguments.cancel_orders) {
    return BadInput(
        "nothing would change: give open, trade_out_only or suspended, or --cancel-orders");
  }
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(
      const RestrictionResult result,
      client.RestrictCode({AccountId(arguments.account), GivenOrNewId(arguments.id, "restrict"),
                           arguments.trading, arguments.cancel_orders}));
  if (!result.repeated && arguments.trading && result.trading != *arguments.trading) {
    Warn(std::vector{
        fmt::format("it stays {} while the code is faulty or an account above it is restricted",
                    NameOf(result.trading))});
  }
  return Summary()
      .Add("trading", NameOf(result.trading))
      .Add("cancelled_orders", result.cancelled_orders)
      .Add("limit", result.limit)
      .Add("repeated", result.repeated)
      .Show(arguments.json);
}

void AddRestrict(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunRestrict, "restrict", "Suspend an account, let it only trade out, or open it again",
      {"restrict STRETCHED suspended --cancel-orders", "restrict DEALER open"});
  AddServerAndAccount(command, "A code, a broker or a section, with those below it", arguments)
      ->required();
  AddNamed(command, "trading", "What it may do. Default: no change", arguments.trading);
  command->add_flag("--cancel-orders", arguments.cancel_orders,
                    "Cancel all its orders in the same step");
  AddId(command, "a new one", arguments.id);
}

// `Command` is a Transfer or a CloseOut. Its flags are parsed straight into `command`.
template <typename Command>
struct HandoverArguments : AccountArguments {
  std::string to;
  Command command;
};

template <typename Command, absl::StatusOr<TransferResult> (Client::*kSend)(const Command&) const>
absl::Status RunHandover(const HandoverArguments<Command>& arguments) {
  Command command = arguments.command;
  if constexpr (std::is_same_v<Command, Transfer>) {
    if (!command.all_trades && command.trades.empty() && command.positions.empty() &&
        !command.all_collateral && command.collateral.empty())
      return BadInput("say what to move: --trades, --trade, --position, --collateral or --asset");
  }
  command.account = AccountId(arguments.account);
  command.id =
      GivenOrNewId(arguments.id, std::is_same_v<Command, Transfer> ? "transfer" : "close-out");
  command.to = AccountId(arguments.to);
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const TransferResult result, WithRetryHint((client.*kSend)(command), command.id));
  Print(arguments.json ? TransferJson(result, command.dry_run)
                       : TransferText(result, command.dry_run));
  return absl::OkStatus();
}

void AddHandoverFlags(CLI::App* command, auto& arguments) {
  command->add_flag("--dry-run", arguments.command.dry_run, "Show both limits, and change nothing");
  command->add_flag("--force", arguments.command.force, "Pass the receiver's limit or restriction");
  AddId(command, "a new one", arguments.id);
}

void AddTransfer(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunHandover<Transfer, &Client::TransferHoldings>, "transfer",
                "Move trades, positions and collateral to another account",
                {"transfer STRETCHED --to DEALER --trades --collateral --dry-run",
                 "transfer CLIENT-2 --to CLIENT-1 --trades --force",
                 "transfer DEALER --to EXPORTER --trade inventory --asset RUB=500000"});
  AddServerAndAccount(command, "The account that gives them", arguments)->required();
  AddText(command, "--to", "The account that takes them", arguments.to)
      ->type_name("ACCOUNT")
      ->required();
  Transfer& transfer = arguments.command;
  command->add_flag("--trades", transfer.all_trades, "Every trade and position at or below it");
  AddRepeated(command, "--trade", "One trade", [&transfer](const std::string& id) {
    transfer.trades.emplace_back(id);
    return absl::OkStatus();
  })->type_name("ID");
  AddAmounts(command, "--position", "Some contracts, negative from a short position",
             "INSTRUMENT=QUANTITY", transfer.positions);
  command->add_flag("--collateral", transfer.all_collateral,
                    "Every balance of a code, debts included");
  AddAmounts(command, "--asset", "Some of the collateral", "ASSET=AMOUNT", transfer.collateral);
  AddHandoverFlags(command, arguments);
}

void AddCloseOut(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunHandover<CloseOut, &Client::CloseOutPositions>, "close-out",
                "End all that a suspended account holds, at given prices",
                {"close-out STRETCHED --to DEALER --payment short=-250000",
                 "close-out CLIENT-1 --price USD-SEP=66400 --dry-run"});
  AddServerAndAccount(command, "With those below it", arguments)->required();
  AddText(command, "--to", "Takes the holdings over. Default: they leave the book", arguments.to)
      ->type_name("ACCOUNT");
  AddAmounts(command, "--price", "Of a future or an option. Default: today's", "INSTRUMENT=PRICE",
             arguments.command.prices);
  AddAmounts(command, "--payment", "What it gets for another trade. Default: its value",
             "TRADE=AMOUNT", arguments.command.payments);
  AddHandoverFlags(command, arguments);
}

absl::Status RunCloseAccount(const AccountArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const bool closed, client.CloseAccount({AccountId(arguments.account),
                                                          GivenOrNewId(arguments.id, "close")}));
  return Summary().Add("closed", arguments.account).Add("repeated", !closed).Show(arguments.json);
}

void AddCloseAccount(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunCloseAccount, "close-account", "Close an account that holds nothing",
                {"close-account CLIENT-2"});
  AddServerAndAccount(command, "With those below it", arguments)->required();
  AddId(command, "a new one", arguments.id);
}

}  // namespace

void AddDefaultCommands(CommandTable& table) {
  AddRestrict(table);
  AddTransfer(table);
  AddCloseOut(table);
  AddCloseAccount(table);
}

}  // namespace plimsoll
