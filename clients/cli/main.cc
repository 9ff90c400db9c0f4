#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/report/exit_status.h"

namespace plimsoll {
namespace {

int RunCommandLine(int argc, char** argv) {
  CommandTable table(
      {"init first-day", "limit --market market.toml --collateral collateral.csv",
       "serve --market market.toml --data data",
       "submit --accounts accounts.csv --collateral collateral.csv --trades trades.csv",
       "explain DEALER", "what-if --help"});

  table.BeginGroup("Books and their limits");
  AddInitCommand(table);
  AddBookCommands(table);
  AddFlowsCommand(table);

  table.BeginGroup("Questions about risk");
  AddRiskCommands(table);

  table.BeginGroup("Market updates and clearing");
  AddMarketCommands(table);
  AddFeedCommand(table);
  AddReconcileCommand(table);

  table.BeginGroup("Accounts, corrections and defaults");
  AddLookingCommands(table);
  AddCorrectionCommands(table);
  AddDefaultCommands(table);

  table.BeginGroup("Price limits and corridors");
  AddBoundsCommands(table);

  table.BeginGroup("Market data and models");
  AddCheckCommand(table);
  AddCurvesCommand(table);
  AddBondsCommand(table);
  AddFitCommand(table);
  AddScenariosCommand(table);
  AddBacktestCommand(table);

  table.BeginGroup("Running a server");
  AddServeCommand(table);
  AddTokenCommands(table);
  AddStatusCommand(table);
  AddStorageCommands(table);

  table.BeginGroup("Running a cluster");
  AddShardCommands(table);
  AddNatsCommands(table);

  return table.Run(argc, argv);
}

}  // namespace
}  // namespace plimsoll

int main(int argc, char** argv) {
  return plimsoll::GuardedMain("plimsoll", [&] { return plimsoll::RunCommandLine(argc, argv); });
}
