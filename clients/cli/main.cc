// The command line. CLI11 is slow to compile, so every command's flags are declared here.

#include <CLI/CLI.hpp>

#include <functional>
#include <map>

#include "plimsoll/clients/cli/book_commands.h"
#include "plimsoll/clients/cli/serve_command.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/core/version.h"

namespace plimsoll {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", fmt::format("plimsoll {}", Version()));
    app_.require_subcommand(0, 1);
    app_.footer("Exit status: 0 done (a refusal is an answer), 2 bad input, 1 any other failure.");
    AddLimit();
    AddServe();
    AddSubmit();
  }

  int Run(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& done) {
      return app_.exit(done);
    } catch (const CLI::ParseError& error) {
      return ExitStatus("plimsoll", BadInput("{}; see --help", Escape(error.what())));
    }
    if (app_.get_subcommands().empty()) {
      fmt::print(stderr, "{}", app_.help());
      return kExitBadInput;
    }
    return ExitStatus("plimsoll", actions_.at(app_.get_subcommands().front())());
  }

 private:
  template <typename Arguments>
  CLI::App* AddCommand(const std::string& name, const std::string& purpose, Arguments& arguments,
                       absl::Status (*run)(const Arguments&)) {
    CLI::App* command = app_.add_subcommand(name, purpose);
    command->add_flag("--json", arguments.json, "Print one JSON document");
    actions_[command] = [&arguments, run] { return run(arguments); };
    return command;
  }

  // An option whose text `take` turns into a value, or refuses.
  static CLI::Option* AddParsed(CLI::App* command, const std::string& name, const std::string& help,
                                const std::function<absl::Status(const std::string&)>& take) {
    return command->add_option_function<std::string>(
        name,
        [name, take](const std::string& text) {
          const absl::Status status = take(text);
          if (!status.ok()) throw CLI::ValidationError(name, std::string(MessageOf(status)));
        },
        help);
  }

  static CLI::Option* AddFile(CLI::App* command, const std::string& name, const std::string& help,
                              std::filesystem::path& path) {
    // An unset shell variable must not read as "no such table".
    return AddParsed(command, name, help,
                     [&path](const std::string& text) {
                       path = text;
                       return text.empty() ? BadInput("the path is empty") : absl::OkStatus();
                     })
        ->type_name("FILE");
  }

  static CLI::Option* AddMarket(CLI::App* command, std::filesystem::path& path) {
    return AddFile(command, "--market", "The market and its risk parameters, in TOML", path);
  }

  static CLI::Option* AddServer(CLI::App* command, std::string& addresses) {
    return command->add_option("--server", addresses, "A server, or several with commas")
        ->type_name("HOST:PORT");
  }

  static void AddTableFormat(CLI::App* command, TableFormat& format) {
    AddParsed(command, "--date-format", "Such as %d/%m/%Y, if the tables leave it open",
              [&format](const std::string& text) {
                PLIMSOLL_ASSIGN(format.date_order, ParseDateFormat(text));
                return absl::OkStatus();
              });
    AddParsed(command, "--decimal-mark", "A point or a comma, if the tables leave it open",
              [&format](const std::string& text) {
                PLIMSOLL_ASSIGN(format.decimal_mark, ParseDecimalMark(text));
                return absl::OkStatus();
              });
  }

  static std::vector<CLI::Option*> AddBook(CLI::App* command, BookFiles& files) {
    std::vector<CLI::Option*> tables = {
        AddFile(command, "--accounts", "Accounts to open", files.accounts),
        AddFile(command, "--collateral", "Deposits and withdrawals", files.collateral),
        AddFile(command, "--trades", "Trades to book", files.trades),
        AddFile(command, "--orders", "Orders to place; those accepted stay open", files.orders)};
    AddTableFormat(command, files.format);
    return tables;
  }

  void AddLimit() {
    CLI::App* command =
        AddCommand("limit", "Print the limits of a book in files, or of a server", book_, RunLimit);
    CLI::Option* server =
        AddServer(command, book_.server)->excludes(AddMarket(command, book_.market));
    for (CLI::Option* table : AddBook(command, book_.files)) server->excludes(table);
  }

  void AddServe() {
    CLI::App* command = AddCommand("serve", "Run the gRPC server until SIGTERM", serve_, RunServe);
    AddMarket(command, serve_.market)->required();
    command->add_option("--listen", serve_.server.listen, "Port 0 takes a free one")
        ->type_name("HOST:PORT")
        ->capture_default_str();
    command->add_flag("--allow-unauthenticated", serve_.server.allow_unauthenticated,
                      "Listen beyond loopback, with no TLS or sign-in");
    command
        ->add_option("--max-accounts", serve_.max_accounts,
                     "By default, as many as fit in a third of the memory")
        ->check(CLI::Range(1, 100'000'000).description(""));
  }

  void AddSubmit() {
    CLI::App* command =
        AddCommand("submit", "Send a book to a server, and print its limits", book_, RunSubmit);
    AddServer(command, book_.server)->required();
    AddBook(command, book_.files);
  }

  CLI::App app_{"Plimsoll: margining for a central counterparty.", "plimsoll"};
  std::map<const CLI::App*, std::function<absl::Status()>> actions_;
  BookArguments book_;
  ServeArguments serve_;
};

}  // namespace
}  // namespace plimsoll

int main(int argc, char** argv) {
  return plimsoll::GuardedMain("plimsoll", [&] { return plimsoll::CommandLine().Run(argc, argv); });
}
