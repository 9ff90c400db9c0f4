#pragma once

#include <CLI/CLI.hpp>

#include <functional>
#include <map>

#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/core/version.h"

namespace plimsoll {

// The commands by name, and the running of the one that is asked for. Only main.cc includes this.
class CommandTable {
 public:
  CommandTable() {
    app_.set_version_flag("--version", fmt::format("plimsoll {}", Version()));
    app_.require_subcommand(0, 1);
    app_.footer("Exit status: 0 done (a refusal is an answer), 2 bad input, 1 any other failure.");
  }

  CLI::App* AddGroup(const std::string& name, const std::string& purpose) {
    return app_.add_subcommand(name, purpose)->require_subcommand(1);
  }

  // `arguments` must outlive the table's use.
  template <typename Arguments>
  CLI::App* Add(const std::string& name, const std::string& purpose, Arguments& arguments,
                absl::Status (*run)(const Arguments&), CLI::App* group = nullptr) {
    CLI::App* command = (group != nullptr ? group : &app_)->add_subcommand(name, purpose);
    command->add_flag("--json", arguments.json, "Print one JSON document");
    actions_[command] = [&arguments, run] { return run(arguments); };
    return command;
  }

  int Run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& done) {
      return app_.exit(done);
    } catch (const CLI::ParseError& error) {
      absl::Status fault = CheckCommandIsKnown();
      fault.Update(BadInput("{}; see --help", Escape(error.what())));
      return ExitStatus("plimsoll", fault);
    }
    const CLI::App* chosen = &app_;
    while (!actions_.contains(chosen) && !chosen->get_subcommands().empty())
      chosen = chosen->get_subcommands().front();
    if (chosen != &app_) return ExitStatus("plimsoll", actions_.at(chosen)());
    fmt::print(stderr, "{}", app_.help());
    return kExitBadInput;
  }

 private:
  // After a failed parse, finds a word that stands where a command should.
  absl::Status CheckCommandIsKnown() const {
    const CLI::App* group = &app_;
    while (group->remaining().empty() && !group->get_subcommands().empty() &&
           !actions_.contains(group))
      group = group->get_subcommands().front();
    const std::vector<std::string> words = group->remaining();
    if (actions_.contains(group) || words.empty() || words.front().starts_with('-'))
      return absl::OkStatus();
    std::vector<std::string> known;
    for (const CLI::App* command : group->get_subcommands([](const CLI::App*) { return true; }))
      known.push_back(command->get_name());
    return BadInput("{} is not a command; {}", Quote(words.front()), Suggest(words.front(), known));
  }

  CLI::App app_{"Plimsoll: margining for a central counterparty.", "plimsoll"};
  std::map<const CLI::App*, std::function<absl::Status()>> actions_;
};

}  // namespace plimsoll
