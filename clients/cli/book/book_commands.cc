#include <memory>

#include "plimsoll/clients/cli/book/book_report.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"

namespace plimsoll {
namespace {

absl::Status ReportLoad(const BookArguments& arguments, const BookRows& rows,
                        const absl::StatusOr<LoadResult>& result) {
  PLIMSOLL_TRY(result.status());
  // A book in files with no table of accounts has no other way to open them.
  if (arguments.market.empty() || !arguments.files.accounts.empty())
    Warn(ImplicitOpenings(*result));
  Warn(RefusedMoves(rows, *result));
  Warn(TradeWarnings(rows, *result));
  Print(arguments.json ? BookJson(rows, *result) : BookText(rows, *result));
  return absl::OkStatus();
}

absl::Status RunLimit(const BookArguments& arguments) {
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("limit needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    LoadResult result;
    PLIMSOLL_ASSIGN(result.accounts, client.ListLimits());
    return ReportLoad(arguments, {}, result);
  }
  const absl::StatusOr<std::unique_ptr<Book>> book = OpenBook(arguments.market);
  const absl::StatusOr<BookRows> rows = ReadRows(arguments.files);
  Faults faults;
  faults.Add(book.status());
  faults.Add(rows.status());
  PLIMSOLL_TRY(faults.ToStatus());
  return ReportLoad(arguments, *rows, (*book)->Load(*rows));
}

void AddLimit(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunLimit, "limit", "Print the limits of a book in files, or of a server",
      {"limit --market market.toml --accounts accounts.csv --collateral collateral.csv \\\n"
       "      --trades trades.csv --orders orders.csv",
       "limit --server 127.0.0.1:7460"});
  AddServerOrBook(command, arguments);
}

absl::Status RunSubmit(const BookArguments& arguments) {
  PLIMSOLL_ASSIGN(const BookRows rows, ReadRows(arguments.files));
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  return ReportLoad(arguments, rows, client.Load(rows));
}

void AddSubmit(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunSubmit, "submit", "Send a book to a server, and print its limits",
                {"submit --accounts accounts.csv --collateral collateral.csv --trades trades.csv"});
  AddServer(command, arguments.server);
  AddBook(command, arguments.files);
}

}  // namespace

void AddBookCommands(CommandTable& table) {
  AddLimit(table);
  AddSubmit(table);
}

}  // namespace plimsoll
