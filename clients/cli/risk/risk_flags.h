#pragma once

#include "plimsoll/clients/cli/command_table.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/risk/risk_commands.h"

namespace plimsoll {

// The flags of the commands that ask why, and what if. Only main.cc includes this.
class RiskFlags {
 public:
  void AddTo(CommandTable& table) {
    AddExplain(table);
    AddWhatIf(table);
    AddLargestSize(table);
    AddStress(table);
    AddWatch(table);
  }

 private:
  static constexpr const char* kDealForm = "FIELD=VALUE,...";

  static CLI::Option* AddEach(CLI::App* command, const std::string& name, const std::string& help,
                              std::vector<std::string>& values, const std::string& form) {
    return command->add_option(name, values, help)->type_name(form)->allow_extra_args(false);
  }

  // An unset shell variable must not read as "all of them".
  CLI::Option* AddAccount(CLI::App* command, const std::string& help) {
    return AddParsed(command, "account", help, [this](const std::string& text) {
      risk_.account = text;
      return text.empty() ? BadInput("is empty") : absl::OkStatus();
    });
  }

  CLI::App* AddQuestion(CommandTable& table, const std::string& name, const std::string& purpose,
                        absl::Status (*run)(const RiskArguments&)) {
    CLI::App* command = table.Add(name, purpose, risk_, run);
    AddServerOrBook(command, risk_);
    return command;
  }

  void AddExplain(CommandTable& table) {
    CLI::App* command = AddQuestion(
        table, "explain", "Show the scenarios and holdings that a limit comes from", RunExplain);
    AddAccount(command, "The settlement code")->required();
    AddCount(command, "--scenarios", "Of the tail. Default: 5", risk_.scenarios);
    AddCount(command, "--holdings", "Before the rest are added up. Default: 20", risk_.holdings);
  }

  void AddWhatIf(CommandTable& table) {
    CLI::App* command = AddQuestion(
        table, "what-if", "Show a limit after some trades, cancellations and moves", RunWhatIf);
    CLI::Option* account = AddAccount(command, "A code, a broker or a section");
    command->add_flag("--empty", risk_.empty_code, "Try them on a code that holds nothing")
        ->excludes(account);
    AddEach(command, "--trade", "A trade to try, by the tables' columns", risk_.trades, kDealForm);
    AddEach(command, "--move", "A deposit to try, or if negative a withdrawal", risk_.moves,
            "ASSET=AMOUNT");
    AddEach(command, "--cancel-order", "An open order to take off", risk_.cancelled_orders, "ID");
    AddEach(command, "--cancel-trade", "A trade to take off", risk_.cancelled_trades, "ID");
    AddFile(command, "--add-trades", "A table of trades to try", risk_.added.trades);
    AddFile(command, "--add-collateral", "A table of moves to try", risk_.added.collateral);
  }

  void AddLargestSize(CommandTable& table) {
    CLI::App* command =
        AddQuestion(table, "largest-size", "Find the largest size at which an order would pass",
                    RunLargestSize);
    AddAccount(command, "A code, a broker or a section")->required();
    command->add_option("--order", risk_.order, "Its terms, by the tables' columns")
        ->type_name(kDealForm)
        ->required();
    AddDecimal(command, "--step", "The lot. Default: 1", risk_.step);
  }

  void AddStress(CommandTable& table) {
    CLI::App* command = AddQuestion(
        table, "stress", "Rank codes by their uncovered loss under some shifts", RunStressCommand);
    AddAccount(command, "One settlement code. Default: all");
    AddEach(command, "--shift", "As in fx.USD=+15%, curve.RUB=-150bp or listed=-10%", risk_.shifts,
            "NAME=SHIFT")
        ->required();
    AddCount(command, "--top", "How many codes to show. Default: 20; JSON has all", risk_.top);
  }

  void AddWatch(CommandTable& table) {
    CLI::App* command =
        table.Add("watch", "Print limits, warnings and margin calls as they come", risk_, RunWatch);
    command->get_option("--json")->description("Print a line of JSON for each");
    AddServer(command, risk_.server)->required();
    command->add_option("codes", risk_.codes, "Default: all");
    AddWarningLevels(command, "Default: the server's", risk_.watch.warn_at);
    command->add_flag("--alerts", risk_.watch.alerts_only,
                      "Only warnings, margin calls and their ends");
  }

  RiskArguments risk_;
};

}  // namespace plimsoll
