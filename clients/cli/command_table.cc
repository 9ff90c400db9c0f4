#include "plimsoll/clients/cli/command_table.h"

#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/core/version.h"

namespace plimsoll {
namespace {

// packaging/completion.bash knows this heading, so that it does not take an example for a command.
std::string HelpFooter(const CommandTable::Examples& examples) {
  std::string footer = "Examples:\n";
  for (const std::string& example : examples) footer += "  plimsoll " + example + "\n";
  return footer +
         "\nExit status: 0 done (a refusal is an answer), 2 bad input, 1 any other failure.";
}

}  // namespace

CommandTable::CommandTable(const Examples& examples) {
  app_.set_version_flag("--version", fmt::format("plimsoll {}", Version()));
  app_.require_subcommand(0, 1);
  app_.footer(HelpFooter(examples));
}

CLI::App* CommandTable::AddParent(const std::string& name, const std::string& purpose,
                                  const Examples& examples) {
  return AddToHelp(name, purpose, examples, nullptr)->require_subcommand(1);
}

CLI::App* CommandTable::AddToHelp(const std::string& name, const std::string& purpose,
                                  const Examples& examples, CLI::App* parent) {
  CLI::App* command = parent != nullptr
                          ? parent->add_subcommand(name, purpose)->group("Subcommands")
                          : app_.add_subcommand(name, purpose)->group(heading_);
  return command->footer(HelpFooter(examples));
}

int CommandTable::Run(int argc, char** argv) {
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

absl::Status CommandTable::CheckCommandIsKnown() const {
  const CLI::App* parent = &app_;
  while (parent->remaining().empty() && !parent->get_subcommands().empty() &&
         !actions_.contains(parent))
    parent = parent->get_subcommands().front();
  const std::vector<std::string> words = parent->remaining();
  if (actions_.contains(parent) || words.empty() || words.front().starts_with('-'))
    return absl::OkStatus();
  std::vector<std::string> known;
  for (const CLI::App* command : parent->get_subcommands([](const CLI::App*) { return true; }))
    known.push_back(command->get_name());
  return BadInput("{} is not a command; {}", Quote(words.front()), Suggest(words.front(), known));
}

}  // namespace plimsoll
