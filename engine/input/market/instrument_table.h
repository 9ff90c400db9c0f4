#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/record_table.h"
#include "plimsoll/engine/input/tables/toml_section.h"

// Futures, options and bonds each come in a table with one instrument in each row.
namespace plimsoll {

// This says which of the document's files is the table, and how to read it.
struct InstrumentFile {
  TomlDocument& document;
  std::string name;
  TableFormat format;
};

// A Record reads the fields of one row. A bad field reads as empty, and its fault is kept for
// status().
class Record {
 public:
  Record(const RecordTable& table, const GridRow& row) : table_(table), row_(row) {}

  void Require(const std::vector<ColumnSpec>& columns) {
    for (const ColumnSpec& column : columns) {
      if (column.required && Text(column.name).empty()) {
        faults_.Add(BadInput("{}: is missing", column.name));
      }
    }
  }

  std::string Text(std::string_view column) const { return std::string(table_.Text(row_, column)); }

  std::optional<Decimal> Number(std::string_view column) {
    return Read<Decimal>(column, [&](std::string_view) { return table_.Number(row_, column); });
  }

  Date Day(std::string_view column) {
    return Read<Date>(column, [&](std::string_view text) { return table_.ReadDate(text); })
        .value_or(Date());
  }

  template <typename Enum>
  Enum Named(std::string_view column) {
    return Read<Enum>(column, ParseName<Enum>).value_or(Enum{});
  }

  Tenor Length(std::string_view column);

  // This is the row's place for messages, such as "bonds.csv, row 3".
  std::string Origin() const { return table_.Origin(row_); }
  absl::Status status() const { return faults_.ToStatus(); }

 private:
  template <typename T, typename Parse>
  std::optional<T> Read(std::string_view column, const Parse& parse) {
    const std::string_view text = table_.Text(row_, column);
    if (text.empty()) return std::nullopt;
    const absl::StatusOr<T> value = parse(text);
    faults_.Add(At(column, value.status()));
    return value.ok() ? std::optional(*value) : std::nullopt;
  }

  const RecordTable& table_;
  const GridRow& row_;
  Faults faults_ = Faults();
};

using PlacesByName = absl::flat_hash_map<std::string, uint32_t>;

// Calls add(record) for each row. `names` has the instruments that were read before, and gains this
// file's, so that no name is used twice. It may reach `most`. The error lists the bad rows.
absl::Status ReadInstruments(const InstrumentFile& file, const std::vector<ColumnSpec>& columns,
                             size_t most, PlacesByName& names,
                             const std::function<absl::Status(Record&)>& add);

}  // namespace plimsoll
