#pragma once

#include <CLI/CLI.hpp>

#include <filesystem>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "plimsoll/clients/cli/book/book_commands.h"
#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/engine/input/tables/number_reader.h"
#include "plimsoll/engine/model/model_form.h"

// The kinds of option that commands share. Only main.cc includes this.
namespace plimsoll {

// An option whose text `take` turns into a value, or refuses.
inline CLI::Option* AddParsed(CLI::App* command, const std::string& name, const std::string& help,
                              const std::function<absl::Status(const std::string&)>& take) {
  return command->add_option_function<std::string>(
      name,
      [name, take](const std::string& text) {
        const absl::Status status = take(text);
        if (!status.ok()) throw CLI::ValidationError(name, std::string(MessageOf(status)));
      },
      help);
}

inline CLI::Option* AddFile(CLI::App* command, const std::string& name, const std::string& help,
                            std::filesystem::path& path) {
  // An unset shell variable must not read as "no such table".
  return AddParsed(command, name, help,
                   [&path](const std::string& text) {
                     path = text;
                     return text.empty() ? BadInput("the path is empty") : absl::OkStatus();
                   })
      ->type_name("FILE");
}

inline CLI::Option* AddMarket(CLI::App* command, std::filesystem::path& path) {
  return AddFile(command, "--market", "The market and its risk parameters, in TOML", path);
}

inline CLI::Option* AddServer(CLI::App* command, ServerLink& link) {
  CLI::Option* server =
      command->add_option("--server", link.addresses, "A server, or several with commas")
          ->type_name("HOST:PORT");
  TlsFiles& tls = link.options.tls;
  for (CLI::Option* option :
       {AddFile(command, "--token-file", "Holds the token. Default: $PLIMSOLL_TOKEN",
                link.token_file),
        AddFile(command, "--tls-ca", "Use TLS, and trust this. Default: $PLIMSOLL_TLS_CA",
                tls.authority),
        AddFile(command, "--tls-cert", "A client certificate. Default: $PLIMSOLL_TLS_CERT",
                tls.certificate),
        AddFile(command, "--tls-key", "Its key. Default: $PLIMSOLL_TLS_KEY", tls.key)}) {
    option->needs(server)->group("Access");
  }
  return server;
}

inline CLI::Option* AddId(CLI::App* command, const std::string& by_default, std::string& id) {
  return command->add_option("--id", id, "Makes sending it again harmless. Default: " + by_default);
}

inline void AddTableFormat(CLI::App* command, TableFormat& format) {
  command->add_option("--sheet", format.sheet, "In a workbook or a zip that holds several");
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

// Reads "id=Ref,end=Expiry". A piece without = belongs to the header before it, which has a comma.
inline absl::Status ParseRenames(const std::string& text,
                                 std::vector<ColumnChoices::Rename>& renames) {
  const size_t before = renames.size();
  std::istringstream list(text.ends_with(',') ? text : text + ",");
  for (std::string piece; std::getline(list, piece, ',');) {
    const size_t equals = piece.find('=');
    if (equals == std::string::npos && renames.size() > before) {
      renames.back().theirs += "," + piece;
      continue;
    }
    const std::string_view ours = Trim(std::string_view(piece).substr(0, equals));
    const std::string_view theirs = Trim(std::string_view(piece).substr(equals + 1));
    if (equals == std::string::npos || ours.empty() || theirs.empty())
      return BadInput("{} is not OURS=THEIRS, as in id=Reference", Quote(piece));
    renames.push_back({std::string(ours), std::string(theirs)});
  }
  return absl::OkStatus();
}

// As AddParsed, for an option that may be given many times.
inline CLI::Option* AddRepeated(CLI::App* command, const std::string& name, const std::string& help,
                                const std::function<absl::Status(const std::string&)>& take) {
  const auto take_each = [name, take](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      const absl::Status status = take(text);
      if (!status.ok()) throw CLI::ValidationError(name, std::string(MessageOf(status)));
    }
  };
  return command->add_option_function<std::vector<std::string>>(name, take_each, help)
      ->allow_extra_args(false);
}

// How the book's tables are read.
inline void AddBookFormat(CLI::App* command, BookFiles& files) {
  AddTableFormat(command, files.format);
  ColumnChoices& columns = files.columns;
  AddRepeated(command, "--columns", "Read an export's column as one of ours, as in id=Reference",
              [&columns](const std::string& text) { return ParseRenames(text, columns.renames); })
      ->type_name("OURS=THEIRS,...");
  command->add_option("--ignore-column", columns.ignored, "Pass over the column with this header")
      ->type_name("THEIRS")
      ->allow_extra_args(false);
  command->add_flag("--ignore-other-columns", columns.ignore_others,
                    "Pass over every unknown column, with a warning that lists them");
}

inline std::vector<CLI::Option*> AddBook(CLI::App* command, BookFiles& files) {
  std::vector<CLI::Option*> tables = {
      AddFile(command, "--accounts", "Accounts to open", files.accounts),
      AddFile(command, "--collateral", "Deposits and withdrawals", files.collateral),
      AddFile(command, "--trades", "Trades to book", files.trades),
      AddFile(command, "--orders", "Orders to place; those accepted stay open", files.orders)};
  AddBookFormat(command, files);
  return tables;
}

inline void AddServerOrBook(CLI::App* command, BookArguments& book) {
  CLI::Option* server = AddServer(command, book.server)->excludes(AddMarket(command, book.market));
  for (CLI::Option* table : AddBook(command, book.files)) server->excludes(table);
}

inline void AddWarningLevels(CLI::App* command, const std::string& by_default,
                             std::vector<Decimal>& levels) {
  AddParsed(command, "--warn-at", "Levels of use, in percent. " + by_default,
            [&levels](const std::string& text) {
              levels.clear();
              std::istringstream list(text + ",");
              for (std::string level; std::getline(list, level, ',');) {
                if (level.ends_with('%')) level.pop_back();
                PLIMSOLL_ASSIGN(levels.emplace_back(), ParseNumber(level));
              }
              return absl::OkStatus();
            })
      ->type_name("N,...");
}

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

// Unlike CLI11's own range, this refuses a NaN.
template <typename Target>
CLI::Option* AddNumber(CLI::App* command, const std::string& name, const std::string& help,
                       double least, double most, Target& value) {
  return AddParsed(command, name, help,
                   [&value, least, most](const std::string& text) {
                     const absl::StatusOr<double> number =
                         NumberReader({.decimal_mark = '.'}).ReadDouble(text);
                     if (!number.ok() || *number < least || *number > most)
                       return BadInput("must be a number from {} to {}", least, most);
                     value = *number;
                     return absl::OkStatus();
                   })
      ->type_name("NUMBER");
}

inline CLI::Option* AddDecimal(CLI::App* command, const std::string& name, const std::string& help,
                               std::optional<Decimal>& value) {
  return AddParsed(command, name, help,
                   [&value](const std::string& text) {
                     value = Decimal::Parse(text);
                     return value ? absl::OkStatus() : BadInput("{} is not a number", Quote(text));
                   })
      ->type_name("NUMBER");
}

inline CLI::Option* AddCount(CLI::App* command, const std::string& name, const std::string& help,
                             size_t& count) {
  return AddParsed(command, name, help,
                   [&count](const std::string& text) {
                     count = static_cast<size_t>(ParseDigits(text).value_or(0));
                     return count > 0 ? absl::OkStatus()
                                      : BadInput("must be a positive whole number");
                   })
      ->type_name("N");
}

inline CLI::Option* AddOrders(CLI::App* command, const std::string& name, const std::string& help,
                              size_t least_first, std::optional<Orders>& orders) {
  return AddParsed(command, name, help,
                   [&orders, least_first](const std::string& text) {
                     constexpr size_t kMost = VolatilityModel::kLongestLag;
                     const size_t comma = text.find(',');
                     const auto read = [](const std::string& part) {
                       return static_cast<size_t>(ParseDigits(part).value_or(kMost + 1));
                     };
                     const Orders given{read(text.substr(0, comma)), read(text.substr(comma + 1))};
                     if (comma == std::string::npos || given.first < least_first ||
                         std::max(given.first, given.second) > kMost) {
                       return BadInput("must be two orders from {},0 to {},{}", least_first, kMost,
                                       kMost);
                     }
                     orders = given;
                     return absl::OkStatus();
                   })
      ->type_name("N,N");
}

}  // namespace plimsoll
