#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/record_table.h"
#include "plimsoll/engine/ledger/commands.h"

// The book/ folder turns text into the book's commands. This header has the columns of the four
// tables (accounts, collateral, trades and orders) and a reader for a row of each. deal_text.h
// reads one deal from a command line or JSON. docs/book.md describes the columns.
//
// Both take a deal's fields from PLIMSOLL_DEAL_FIELDS and its products from NamesOf(Product), so a
// new field or product is read with no edit here. A field's type decides how its cells are parsed.
// A cell may end in "%" if the field is "spread" or its name ends in "rate".
namespace plimsoll {

// Says whether each row must give its id and account. The rows of a what-if need neither.
enum class RowIds : uint8_t { kRequired, kOptional };

std::vector<ColumnSpec> AccountColumns();
std::vector<ColumnSpec> CollateralColumns(RowIds ids);

// `noun` is "trade" or "order", and decides which other headers mean `id`. "Order ID" is the id
// only in a table of orders, since a trade's "Order ID" names the order that it filled.
std::vector<ColumnSpec> DealColumns(RowIds ids, const std::string& noun);

// Fails if a rename's `ours` is not a column of any of the four tables.
absl::Status CheckRenamesNameOurColumns(const ColumnChoices& choices);

struct AccountRow {
  AccountTerms terms;
  // False for a row that only names its account. Such a row leaves the account's terms as they are.
  bool sets_terms = false;
};

// Each of these reads one record of a table that was opened with the matching columns. An error
// starts with the column's name, and the caller adds the file and the row.
absl::StatusOr<AccountRow> ReadAccountRow(const RecordTable& table, const GridRow& record);
absl::StatusOr<CollateralMove> ReadCollateralRow(RowIds ids, const RecordTable& table,
                                                 const GridRow& record);
absl::StatusOr<Trade> ReadTradeRow(RowIds ids, const RecordTable& table, const GridRow& record);
absl::StatusOr<Order> ReadOrderRow(RowIds ids, const RecordTable& table, const GridRow& record);

}  // namespace plimsoll
