#include "plimsoll/engine/input/book_files.h"

#include <functional>

#include "plimsoll/engine/input/book/book_tables.h"

namespace plimsoll {
namespace {

struct BookReader {
  template <typename Command, typename ReadRecord>
  void Read(const std::filesystem::path& path, const std::vector<ColumnSpec>& columns,
            const ReadRecord& read, std::vector<Row<Command>>& rows) {
    if (path.empty()) return;
    const absl::StatusOr<RecordTable> table =
        RecordTable::Read(path, columns, format, ReadBytes, &choices);
    faults.Add(table.status());
    if (!table.ok()) return;
    notes.insert(notes.end(), table->notes().begin(), table->notes().end());
    for (const size_t used : table->renames_used()) choices.renames[used].used = true;
    rows.reserve(table->records().size());
    for (const GridRow& record : table->records()) {
      absl::StatusOr<Command> command = read(*table, record);
      std::string origin = table->Origin(record);
      faults.Add(At(origin, command.status()));
      if (command.ok()) rows.push_back({std::move(origin), *std::move(command)});
    }
  }

  TableFormat format;
  ColumnChoices& choices;
  Faults faults = Faults();
  std::vector<std::string> notes;
};

// Reads the four tables, and marks each rename in `files` that one of them has used.
absl::StatusOr<BookRows> ReadTables(BookFiles& files, RowIds ids, std::vector<std::string>* notes) {
  PLIMSOLL_TRY(CheckRenamesNameOurColumns(files.columns));
  BookRows rows;
  BookReader reader{files.format, files.columns};
  std::vector<Row<AccountRow>> accounts;
  reader.Read(files.accounts, AccountColumns(), ReadAccountRow, accounts);
  for (const auto& [origin, row] : accounts) {
    rows.accounts.push_back({origin, row.terms.account});
    if (row.sets_terms) rows.account_terms.push_back({origin, row.terms});
  }
  reader.Read(files.collateral, CollateralColumns(ids), std::bind_front(ReadCollateralRow, ids),
              rows.collateral);
  reader.Read(files.trades, DealColumns(ids, "trade"), std::bind_front(ReadTradeRow, ids),
              rows.trades);
  reader.Read(files.orders, DealColumns(ids, "order"), std::bind_front(ReadOrderRow, ids),
              rows.orders);
  PLIMSOLL_TRY(reader.faults.ToStatus());
  if (notes != nullptr) notes->insert(notes->end(), reader.notes.begin(), reader.notes.end());
  return rows;
}

}  // namespace

absl::StatusOr<BookRows> ReadBook(const BookFiles& files, std::vector<std::string>* notes) {
  BookFiles marked = files;
  PLIMSOLL_ASSIGN(BookRows rows, ReadTables(marked, RowIds::kRequired, notes));
  // An unused rename is an error. Its header may be misspelt, and the column that it meant could
  // then be ignored in silence.
  Faults faults;
  for (const ColumnChoices::Rename& rename : marked.columns.renames) {
    if (rename.used) continue;
    faults.Add(BadInput("--columns: no table that takes {} has the column {}", Quote(rename.ours),
                        Quote(rename.theirs)));
  }
  PLIMSOLL_TRY(faults.ToStatus());
  return rows;
}

absl::StatusOr<BookRows> ReadBasketRows(BookFiles& files, std::vector<std::string>* notes) {
  return ReadTables(files, RowIds::kOptional, notes);
}

}  // namespace plimsoll
