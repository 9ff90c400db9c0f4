#include "plimsoll/clients/cli/book/book_commands.h"

#include "plimsoll/clients/cli/book/book_report.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/report/exit_status.h"

namespace plimsoll {
namespace {

absl::Status Report(const BookArguments& arguments, const BookRows& rows,
                    const absl::StatusOr<LoadResult>& result) {
  PLIMSOLL_TRY(result.status());
  Warn(RefusedMoves(rows, *result));
  Warn(TradeWarnings(rows, *result));
  Print(arguments.json ? BookJson(rows, *result) : BookText(rows, *result));
  return absl::OkStatus();
}

}  // namespace

absl::Status RunLimit(const BookArguments& arguments) {
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("limit needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    LoadResult result;
    PLIMSOLL_ASSIGN(result.accounts, client.ListLimits());
    return Report(arguments, {}, result);
  }
  const absl::StatusOr<std::unique_ptr<Book>> book = OpenBook(arguments.market);
  const absl::StatusOr<BookRows> rows = ReadRows(arguments.files);
  Faults faults;
  faults.Add(book.status());
  faults.Add(rows.status());
  PLIMSOLL_TRY(faults.ToStatus());
  return Report(arguments, *rows, (*book)->Load(*rows));
}

absl::Status RunSubmit(const BookArguments& arguments) {
  PLIMSOLL_ASSIGN(const BookRows rows, ReadRows(arguments.files));
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  return Report(arguments, rows, client.Load(rows));
}

}  // namespace plimsoll
