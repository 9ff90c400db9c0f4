#include "plimsoll/clients/cli/options.h"

#include <algorithm>
#include <sstream>

#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {
namespace {

// Reads "id=Ref,end=Expiry". A header may have a comma, so a piece with no = goes on the header
// before it: "notional=Amount, RUB" is one renaming.
absl::Status ParseRenames(const std::string& text, std::vector<ColumnChoices::Rename>& renames) {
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

// Runs after parsing. CLI11's own `needs` cannot guard the flags that go with --server, since they
// also go with its default.
void ChooseServer(const CLI::App& command, const CLI::Option& server, ServerLink& link) {
  const auto is_given = [](const CLI::Option* option) {
    return option != nullptr && option->count() > 0;
  };
  if (is_given(&server)) return;
  if (std::ranges::none_of(server.get_excludes(), is_given)) return link.UseDefaultAddresses();
  for (const char* name : {"--token-file", "--tls-ca", "--tls-cert", "--tls-key", "--shard"}) {
    if (is_given(command.get_option_no_throw(name))) throw CLI::RequiresError(name, "--server");
  }
}

}  // namespace

CLI::Option* AddParsed(CLI::App* command, const std::string& name, const std::string& help,
                       const TakeText& take) {
  return command->add_option_function<std::string>(
      name,
      [name, take](const std::string& text) {
        const absl::Status status = take(text);
        if (!status.ok()) throw CLI::ValidationError(name, std::string(MessageOf(status)));
      },
      help);
}

CLI::Option* AddRepeated(CLI::App* command, const std::string& name, const std::string& help,
                         const TakeText& take) {
  const auto take_each = [name, take](const std::vector<std::string>& texts) {
    for (const std::string& text : texts) {
      const absl::Status status = take(text);
      if (!status.ok()) throw CLI::ValidationError(name, std::string(MessageOf(status)));
    }
  };
  return command->add_option_function<std::vector<std::string>>(name, take_each, help)
      ->allow_extra_args(false);
}

CLI::Option* AddText(CLI::App* command, const std::string& name, const std::string& help,
                     std::string& value) {
  return AddParsed(command, name, help, [&value](const std::string& text) {
    value = text;
    return text.empty() ? BadInput("is empty") : absl::OkStatus();
  });
}

CLI::Option* AddFile(CLI::App* command, const std::string& name, const std::string& help,
                     std::filesystem::path& path) {
  return AddParsed(command, name, help,
                   [&path](const std::string& text) {
                     path = text;
                     return text.empty() ? BadInput("the path is empty") : absl::OkStatus();
                   })
      ->type_name("FILE");
}

CLI::Option* AddDecimal(CLI::App* command, const std::string& name, const std::string& help,
                        std::optional<Decimal>& value) {
  return AddParsed(command, name, help,
                   [&value](const std::string& text) {
                     value = Decimal::Parse(text);
                     return value ? absl::OkStatus() : BadInput("{} is not a number", Quote(text));
                   })
      ->type_name("NUMBER");
}

CLI::Option* AddAmounts(CLI::App* command, const std::string& name, const std::string& help,
                        const std::string& form, Amounts& amounts) {
  return AddRepeated(command, name, help,
                     [form, &amounts](const std::string& text) {
                       // A name may have an equals sign too.
                       const size_t equals = text.rfind('=');
                       if (equals == std::string::npos || equals == 0)
                         return BadInput("{} is not {}", Quote(text), form);
                       PLIMSOLL_ASSIGN(const Decimal amount, ParseNumber(text.substr(equals + 1)));
                       const std::string of(Trim(std::string_view(text).substr(0, equals)));
                       return amounts.emplace(of, amount).second
                                  ? absl::OkStatus()
                                  : BadInput("{} is given twice", Quote(of));
                     })
      ->type_name(form);
}

CLI::Option* AddCount(CLI::App* command, const std::string& name, const std::string& help,
                      size_t& count) {
  return AddParsed(command, name, help,
                   [&count](const std::string& text) {
                     count = static_cast<size_t>(ParseDigits(text).value_or(0));
                     return count > 0 ? absl::OkStatus()
                                      : BadInput("must be a positive whole number");
                   })
      ->type_name("N");
}

CLI::Option* AddMarket(CLI::App* command, std::filesystem::path& path) {
  return AddFile(command, "--market", "The market and its risk parameters, in TOML", path);
}

CLI::Option* AddData(CLI::App* command, const std::string& help, std::filesystem::path& folder) {
  return AddFile(command, "--data", help, folder)->type_name("DIR");
}

CLI::Option* AddId(CLI::App* command, const std::string& by_default, std::string& id) {
  return command->add_option("--id", id, "Makes sending it again harmless. Default: " + by_default);
}

void AddWarningLevels(CLI::App* command, const std::string& by_default,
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

CLI::Option* AddServer(CLI::App* command, ServerLink& link) {
  CLI::Option* server =
      command
          ->add_option(
              "--server", link.addresses,
              fmt::format("A server, or several with commas. Default: $PLIMSOLL_SERVER, or {}",
                          kDefaultAddress))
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
    option->group("Access");
  }
  command->callback([command, server, &link] { ChooseServer(*command, *server, link); });
  return server;
}

CLI::Option* AddServerAndAccount(CLI::App* command, const std::string& help,
                                 AccountArguments& arguments) {
  AddServer(command, arguments.server);
  return AddText(command, "account", help, arguments.account);
}

void AddShard(CLI::App* command, const std::string& help, ServerLink& link) {
  AddText(command, "--shard", help, link.options.shard)->type_name("NAME");
}

void AddTableFormat(CLI::App* command, TableFormat& format) {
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

void AddBookFormat(CLI::App* command, BookFiles& files) {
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

std::vector<CLI::Option*> AddBook(CLI::App* command, BookFiles& files) {
  std::vector<CLI::Option*> tables = {
      AddFile(command, "--accounts", "Accounts to open", files.accounts),
      AddFile(command, "--collateral", "Deposits and withdrawals", files.collateral),
      AddFile(command, "--trades", "Trades to book", files.trades),
      AddFile(command, "--orders", "Orders to place; those accepted stay open", files.orders)};
  AddBookFormat(command, files);
  return tables;
}

void AddServerOrBook(CLI::App* command, BookArguments& book) {
  CLI::Option* server = AddServer(command, book.server)->excludes(AddMarket(command, book.market));
  for (CLI::Option* table : AddBook(command, book.files)) server->excludes(table);
}

CLI::Option* AddNats(CLI::App* command, const std::string& help, NatsOptions& options) {
  CLI::Option* nats =
      AddText(command, "--nats", help, options.urls)->type_name("URL")->group("Cluster");
  TlsFiles& tls = options.tls;
  for (CLI::Option* option :
       {AddFile(command, "--nats-creds", "A .creds file, or one with USER:PASSWORD or a token",
                options.credentials),
        AddFile(command, "--nats-tls-ca", "Use TLS to NATS, and trust only this", tls.authority),
        AddFile(command, "--nats-tls-cert", "A client certificate for NATS", tls.certificate)
            ->needs("--nats-tls-ca"),
        AddFile(command, "--nats-tls-key", "Its key", tls.key)->needs("--nats-tls-cert")}) {
    option->needs(nats)->group("Cluster");
  }
  return nats;
}

CLI::Option* AddReplicas(CLI::App* command, NatsOptions& options) {
  return AddParsed(command, "--nats-replicas", "Of a new shard's streams. Default: 3",
                   [&options](const std::string& text) {
                     options.replicas = static_cast<size_t>(ParseDigits(text).value_or(0));
                     return text == "1" || text == "3" || text == "5"
                                ? absl::OkStatus()
                                : BadInput("must be 1, 3 or 5");
                   })
      ->type_name("N")
      ->group("Cluster");
}

}  // namespace plimsoll
