#pragma once

#include "plimsoll/clients/cli/command_table.h"

// This folder is the program `plimsoll`. Each subfolder holds the commands under one heading of
// --help, and main.cc puts the headings in order.
//
// A command stands in one place in a *_command.cc or *_commands.cc file: a struct of its arguments,
// a function Run... that does the work, and a function Add... that gives the CommandTable its name,
// examples and flags. `restrict`, in accounts/default_commands.cc, is a short one to copy. Flags
// that several commands share are in options.h, and long printouts are in the *_report files.
//
// Each function below adds all the commands of one file.
namespace plimsoll {

// book/
void AddInitCommand(CommandTable& table);
void AddBookCommands(CommandTable& table);
void AddFlowsCommand(CommandTable& table);

// risk/
void AddRiskCommands(CommandTable& table);

// clearing/
void AddMarketCommands(CommandTable& table);
void AddFeedCommand(CommandTable& table);
void AddReconcileCommand(CommandTable& table);

// accounts/
void AddLookingCommands(CommandTable& table);
void AddCorrectionCommands(CommandTable& table);
void AddDefaultCommands(CommandTable& table);

// bounds/
void AddBoundsCommands(CommandTable& table);

// models/
void AddCheckCommand(CommandTable& table);
void AddCurvesCommand(CommandTable& table);
void AddBondsCommand(CommandTable& table);
void AddFitCommand(CommandTable& table);
void AddScenariosCommand(CommandTable& table);
void AddBacktestCommand(CommandTable& table);

// operations/
void AddServeCommand(CommandTable& table);
void AddTokenCommands(CommandTable& table);
void AddStatusCommand(CommandTable& table);
void AddStorageCommands(CommandTable& table);

// cluster/
void AddShardCommands(CommandTable& table);
void AddNatsCommands(CommandTable& table);

}  // namespace plimsoll
