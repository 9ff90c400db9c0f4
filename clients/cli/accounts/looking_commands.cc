// The commands that show what an account holds and owes.

#include "plimsoll/clients/cli/accounts/account_report.h"
#include "plimsoll/clients/cli/clearing/clearing_report.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/server/json/book_json.h"

namespace plimsoll {
namespace {

absl::Status RunPositions(const AccountArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const Positions positions, client.ListPositions(AccountId(arguments.account)));
  JsonWriter json;
  WritePositions(positions, json);
  Print(arguments.json ? json.Finish() : PositionsText(positions));
  return absl::OkStatus();
}

void AddPositions(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunPositions, "positions",
                "Show an account's collateral, positions, trades and orders", {"positions DEALER"});
  AddServerAndAccount(command, "A code, a broker or a section", arguments)->required();
}

struct StatementArguments : AccountArguments {
  std::optional<Date> date;
};

absl::Status RunStatement(const StatementArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const Statement statement, client.GetStatement(AccountId(arguments.account)));
  if (arguments.date && *arguments.date != statement.as_of) {
    return BadInput("--date: only the last clearing's statement is kept, which is of {}",
                    statement.as_of.ToString());
  }
  Print(arguments.json ? StatementJson(statement) : StatementText(statement));
  return absl::OkStatus();
}

void AddStatement(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunStatement, "statement", "Show what the last clearing did to an account",
                {"statement DEALER"});
  AddServerAndAccount(command, "A code, a broker or a section", arguments)->required();
  AddDate(command, "--date", "Fail unless the last clearing was of this date", arguments.date);
}

struct CallsArguments : AccountArguments {
  bool with_ended = false;
};

absl::Status RunCalls(const CallsArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  PLIMSOLL_ASSIGN(const std::vector<CallRecord> calls,
                  client.ListCalls({AccountId(arguments.account), arguments.with_ended}));
  JsonWriter json;
  WriteCalls(calls, json);
  Print(arguments.json ? json.Finish() : CallsText(calls));
  return absl::OkStatus();
}

void AddCalls(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunCalls, "calls", "List the open margin calls and cash calls",
                {"calls", "calls DEALER --all"});
  AddServerAndAccount(command, "With those below it. Default: all", arguments);
  command->add_flag("--all", arguments.with_ended,
                    "Also those that have ended, up to 100 of each code");
}

struct OrdersArguments : AccountArguments {
  std::string order;
  std::string instrument;
  std::string session;
};

absl::Status RunOrders(const OrdersArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  const AccountId account(arguments.account);
  std::vector<OrderStatus> orders;
  if (!arguments.order.empty()) {
    PLIMSOLL_ASSIGN(orders.emplace_back(), client.GetOrder({account, OrderId(arguments.order)}));
  } else {
    OpenOrdersQuery query{account, arguments.instrument, arguments.session};
    do {
      PLIMSOLL_ASSIGN(OpenOrdersPage page, client.ListOrders(query));
      std::ranges::move(page.orders, std::back_inserter(orders));
      query.page_token = std::move(page.next_page_token);
    } while (!query.page_token.empty());
  }
  Print(arguments.json ? OrdersJson(orders) : OrdersText(orders));
  return absl::OkStatus();
}

void AddOrders(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunOrders, "orders", "List the open orders, or show what became of one",
                {"orders --session gateway-1", "orders DEALER --order more"});
  CLI::Option* account =
      AddServerAndAccount(command, "With those below it. Default: all", arguments);
  AddText(command, "--order", "One order of the account, also a closed one", arguments.order)
      ->type_name("ID")
      ->needs(account)
      ->excludes(AddText(command, "--instrument", "Only in this future, option or commodity",
                         arguments.instrument)
                     ->type_name("NAME"))
      ->excludes(AddText(command, "--session", "Only of this session", arguments.session)
                     ->type_name("NAME"));
}

}  // namespace

void AddLookingCommands(CommandTable& table) {
  AddPositions(table);
  AddStatement(table);
  AddCalls(table);
  AddOrders(table);
}

}  // namespace plimsoll
