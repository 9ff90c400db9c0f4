#pragma once

#include <CLI/CLI.hpp>

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// CommandTable::Add needs the field `json` in a command's arguments, which this base gives them.
struct CommonArguments {
  bool json = false;
};

// Holds the program's commands, prints their help, and runs the one that the command line names.
class CommandTable {
 public:
  // Each example is a command line without the program's name, as in "status --hash". A test checks
  // every example that --help prints.
  using Examples = std::vector<std::string>;

  // The caller declares flags on `command` that fill in `arguments`. The table owns both.
  template <typename Arguments>
  struct Added {
    CLI::App* command;
    Arguments& arguments;
  };

  // `plimsoll --help` prints these examples below the list of commands.
  explicit CommandTable(const Examples& examples);

  // --help lists the commands that are added from now on under this heading.
  void BeginGroup(const std::string& heading) { heading_ = heading; }

  // Adds a command with the flag --json. If the command is chosen, `run` gets its parsed arguments.
  template <typename Arguments>
  Added<Arguments> Add(absl::Status (*run)(const Arguments&), const std::string& name,
                       const std::string& purpose, const Examples& examples,
                       CLI::App* parent = nullptr) {
    const auto arguments = std::make_shared<Arguments>();
    CLI::App* command = AddToHelp(name, purpose, examples, parent);
    command->add_flag("--json", arguments->json, "Print one JSON document");
    actions_[command] = [arguments, run] { return run(*arguments); };
    return {command, *arguments};
  }

  // Adds a word that only leads to other commands, as `token` leads to `token create`. Pass the
  // result to Add as their parent.
  CLI::App* AddParent(const std::string& name, const std::string& purpose,
                      const Examples& examples);

  // Parses the command line, runs its command, prints any error, and returns the exit status.
  int Run(int argc, char** argv);

 private:
  CLI::App* AddToHelp(const std::string& name, const std::string& purpose, const Examples& examples,
                      CLI::App* parent);
  // After a failed parse, gives an error if an unknown word stands where a command should.
  absl::Status CheckCommandIsKnown() const;

  CLI::App app_{"Plimsoll: margining for a central counterparty.", "plimsoll"};
  std::string heading_;
  std::map<const CLI::App*, std::function<absl::Status()>> actions_;
};

}  // namespace plimsoll
