#pragma once

#include <CLI/CLI.hpp>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/command_table.h"
#include "plimsoll/clients/cli/server_link.h"
#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/engine/input/tables/number_reader.h"
#include "plimsoll/server/cluster/cluster_options.h"

// The flags that several commands share. Each function declares a flag on `command`, and parsing
// writes its value into the last argument, which must live until then. A name with no dashes
// declares a positional argument.
namespace plimsoll {

// Stores the value that a flag's text stands for, or returns why the text is refused.
using TakeText = std::function<absl::Status(const std::string&)>;

CLI::Option* AddParsed(CLI::App* command, const std::string& name, const std::string& help,
                       const TakeText& take);
// The flag may be given many times, and `take` is called for each.
CLI::Option* AddRepeated(CLI::App* command, const std::string& name, const std::string& help,
                         const TakeText& take);

// AddText and AddFile refuse an empty text. Otherwise an unset shell variable would read as if the
// flag had been left out, which may mean "every shard" or "no such table".
CLI::Option* AddText(CLI::App* command, const std::string& name, const std::string& help,
                     std::string& value);
CLI::Option* AddFile(CLI::App* command, const std::string& name, const std::string& help,
                     std::filesystem::path& path);

CLI::Option* AddDecimal(CLI::App* command, const std::string& name, const std::string& help,
                        std::optional<Decimal>& value);
// The flag may be given many times, each with a name and a number as `form` shows.
CLI::Option* AddAmounts(CLI::App* command, const std::string& name, const std::string& help,
                        const std::string& form, Amounts& amounts);
// The count must be a positive whole number.
CLI::Option* AddCount(CLI::App* command, const std::string& name, const std::string& help,
                      size_t& count);

// The flag takes the name of one of the enum's values.
template <typename Enum>
CLI::Option* AddNamed(CLI::App* command, const std::string& name, const std::string& help,
                      std::optional<Enum>& value) {
  std::string choices;
  for (const auto& [known, text] : NamesOf(Enum{})) choices += fmt::format("|{}", text);
  return AddParsed(command, name, help,
                   [&value](const std::string& text) {
                     PLIMSOLL_ASSIGN(value, ParseName<Enum>(text));
                     return absl::OkStatus();
                   })
      ->type_name(choices.substr(1));
}

// `date` is a Date or an optional one.
template <typename Target>
CLI::Option* AddDate(CLI::App* command, const std::string& name, const std::string& help,
                     Target& date) {
  return AddParsed(command, name, help,
                   [&date](const std::string& text) {
                     PLIMSOLL_ASSIGN(date, DateReader().Read(text));
                     return absl::OkStatus();
                   })
      ->type_name("DATE");
}

CLI::Option* AddMarket(CLI::App* command, std::filesystem::path& path);
CLI::Option* AddData(CLI::App* command, const std::string& help, std::filesystem::path& folder);
// `by_default` is help text, which says what holds if the flag is left out.
CLI::Option* AddId(CLI::App* command, const std::string& by_default, std::string& id);
void AddWarningLevels(CLI::App* command, const std::string& by_default,
                      std::vector<Decimal>& levels);

// Declares --server, with the flags for the token and TLS. A flag that names another source (such
// as --market) must exclude the option that this returns. If neither --server nor such a flag is
// given, `link` gets the default addresses. This uses the command's one CLI11 callback.
CLI::Option* AddServer(CLI::App* command, ServerLink& link);
// The arguments of a command that asks a server about one account.
struct AccountArguments : CommonArguments {
  ServerLink server;
  std::string account;
  std::string id;  // Only a command that changes something has this.
};
// Returns the option of the account, which is positional.
CLI::Option* AddServerAndAccount(CLI::App* command, const std::string& help,
                                 AccountArguments& arguments);
// Declares --shard. The command must have --server too.
void AddShard(CLI::App* command, const std::string& help, ServerLink& link);

// Declares the flags that say how to read a table: its sheet, dates and decimal mark.
void AddTableFormat(CLI::App* command, TableFormat& format);
// Declares those of AddTableFormat, and the flags that rename or ignore a table's columns.
void AddBookFormat(CLI::App* command, BookFiles& files);
// Declares those of AddBookFormat, and a flag for each of a book's four tables. Returns the four.
std::vector<CLI::Option*> AddBook(CLI::App* command, BookFiles& files);

// The arguments of a command that asks either a server, or a book that it loads from files.
struct BookArguments : CommonArguments {
  std::filesystem::path market;
  ServerLink server;
  BookFiles files;
};
void AddServerOrBook(CLI::App* command, BookArguments& book);

// Declares --nats, with the flags that say how to log in to NATS.
CLI::Option* AddNats(CLI::App* command, const std::string& help, NatsOptions& options);
CLI::Option* AddReplicas(CLI::App* command, NatsOptions& options);

}  // namespace plimsoll
