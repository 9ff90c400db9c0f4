// The commands that take an order or a trade off, or put a trade or a balance right.

#include "plimsoll/clients/cli/accounts/account_report.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/summary.h"

namespace plimsoll {
namespace {

absl::Status ShowPosting(const absl::StatusOr<PostingResult>& result, bool as_json) {
  PLIMSOLL_TRY(result.status());
  Print(as_json ? PostingJson(*result) : PostingText(*result));
  return absl::OkStatus();
}

struct CancelArguments : AccountArguments {
  std::string order;
  std::string trade;
  bool all = false;
  std::string instrument;
  std::string session;
};

absl::Status RunCancel(const CancelArguments& arguments) {
  const bool of_many = arguments.all || !arguments.instrument.empty() || !arguments.session.empty();
  if (!of_many && arguments.order.empty() && arguments.trade.empty())
    return BadInput("say what to cancel: --order, --trade, --all, --instrument or --session");
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  const AccountId account(arguments.account);
  const RequestId id = GivenOrNewId(arguments.id, "cancel");
  if (!arguments.trade.empty())
    return ShowPosting(
        WithRetryHint(client.CorrectTrade({account, id, TradeId(arguments.trade)}), id),
        arguments.json);
  if (of_many) {
    PLIMSOLL_ASSIGN(const MassCancelResult result,
                    client.CancelOrders({account, id, arguments.instrument, arguments.session}));
    return Summary()
        .Add("cancelled_orders", result.cancelled_orders)
        .Add("repeated", result.repeated)
        .Show(arguments.json);
  }
  PLIMSOLL_ASSIGN(const CancelResult result,
                  client.CancelOrder({account, id, OrderId(arguments.order)}));
  return Summary()
      .Add("cancelled_notional", result.cancelled_notional)
      .Add("limit", result.limit)
      .Add("repeated", result.repeated)
      .Show(arguments.json);
}

void AddCancel(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunCancel, "cancel", "Cancel an order, many orders, or a trade",
                {"cancel DEALER --order more", "cancel DEALER --all", "cancel --session gateway-1",
                 "cancel DEALER --trade flattener"});
  CLI::Option* account = AddServerAndAccount(command, "A code, a broker or a section", arguments);
  CLI::Option* order =
      AddText(command, "--order", "One order", arguments.order)->type_name("ID")->needs(account);
  CLI::Option* trade =
      AddText(command, "--trade", "One trade, giving back all that it has paid", arguments.trade)
          ->type_name("ID")
          ->needs(account)
          ->excludes(order);
  for (CLI::Option* many :
       {command->add_flag("--all", arguments.all, "Every order at or below the account")
            ->needs(account),
        AddText(command, "--instrument", "The orders in this future, option or commodity",
                arguments.instrument)
            ->type_name("NAME"),
        AddText(command, "--session", "The orders of this session", arguments.session)
            ->type_name("NAME")}) {
    many->excludes(order)->excludes(trade);
  }
  AddId(command, "a new one", arguments.id);
}

// `correct` and `end-trade` share these. `amount` is the price for one, and the payment for the
// other.
struct TradeArguments : AccountArguments {
  std::string trade;
  std::optional<Decimal> notional;
  std::optional<Decimal> amount;
};

void AddTrade(CLI::App* command, TradeArguments& arguments) {
  AddServerAndAccount(command, "The account that it is on", arguments)->required();
  AddText(command, "--trade", "The trade", arguments.trade)->type_name("ID")->required();
  AddId(command, "a new one", arguments.id);
}

absl::Status RunCorrect(const TradeArguments& arguments) {
  if (!arguments.notional && !arguments.amount)
    return BadInput("nothing would change: give --notional or --price, or use `cancel --trade`");
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  const Correction correction{AccountId(arguments.account), GivenOrNewId(arguments.id, "correct"),
                              TradeId(arguments.trade), arguments.notional, arguments.amount};
  return ShowPosting(WithRetryHint(client.CorrectTrade(correction), correction.id), arguments.json);
}

void AddCorrect(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunCorrect, "correct", "Give a trade the size or the price that it should have had",
                {"correct DEALER --trade seasoned --rate 9.25"});
  AddTrade(command, arguments);
  AddDecimal(command, "--notional,--quantity", "The right size", arguments.notional);
  AddDecimal(command, "--price,--rate", "The right price, or the right rate in percent",
             arguments.amount);
}

absl::Status RunEndTrade(const TradeArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  const Termination termination{AccountId(arguments.account),
                                GivenOrNewId(arguments.id, "end-trade"), TradeId(arguments.trade),
                                arguments.amount, arguments.notional};
  PLIMSOLL_ASSIGN(const TradeEndResult result,
                  WithRetryHint(client.TerminateTrade(termination), termination.id));
  return Summary()
      .Add("asset", result.asset)
      .Add("amount", result.amount)
      .Add("limit", result.limit)
      .Add("margin_call", result.margin_call)
      .Add("repeated", result.repeated)
      .Show(arguments.json);
}

void AddEndTrade(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunEndTrade, "end-trade", "End a trade or a part of it early, for a payment",
                {"end-trade DEALER --trade seasoned --notional 50000000"});
  AddTrade(command, arguments);
  AddDecimal(command, "--notional,--quantity", "The part to end. Default: all", arguments.notional);
  AddDecimal(command, "--payment", "What the account gets. Default: the part's value",
             arguments.amount);
}

struct AdjustArguments : AccountArguments {
  Amounts amounts;
  std::string reason;
};

absl::Status RunAdjust(const AdjustArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  const Adjustment adjustment{AccountId(arguments.account), GivenOrNewId(arguments.id, "adjust"),
                              arguments.amounts, arguments.reason};
  return ShowPosting(WithRetryHint(client.AdjustBalances(adjustment), adjustment.id),
                     arguments.json);
}

void AddAdjust(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunAdjust, "adjust", "Post to a code against the house, whatever its limit",
                {"adjust DEALER EUR=-100000 RUB=7400000 --reason \"collateral sold\""});
  AddServerAndAccount(command, "The settlement code", arguments)->required();
  AddAmounts(command, "amounts", "What the code gets; a negative amount is taken from it",
             "ASSET=AMOUNT", arguments.amounts)
      ->allow_extra_args()
      ->required();
  AddText(command, "--reason", "Why, for the audit", arguments.reason)->required();
  AddId(command, "a new one", arguments.id);
}

}  // namespace

void AddCorrectionCommands(CommandTable& table) {
  AddCancel(table);
  AddCorrect(table);
  AddEndTrade(table);
  AddAdjust(table);
}

}  // namespace plimsoll
