#include "plimsoll/engine/input/market/instrument_table.h"

#include "plimsoll/engine/input/tables/tenor_reader.h"
#include "plimsoll/engine/ledger/id_rules.h"

namespace plimsoll {

Tenor Record::Length(std::string_view column) {
  const auto parse = [](std::string_view text) -> absl::StatusOr<Tenor> {
    const std::optional<Tenor> tenor = ReadTenor(text);
    if (tenor && tenor->count > 0 && !tenor->CountsBusinessDays()) return *tenor;
    return BadInput("{} is not a tenor such as 182D or 6M", Quote(text));
  };
  return Read<Tenor>(column, parse).value_or(Tenor());
}

absl::Status ReadInstruments(const InstrumentFile& file, const std::vector<ColumnSpec>& columns,
                             size_t most, PlacesByName& names,
                             const std::function<absl::Status(Record&)>& add) {
  TomlDocument& document = file.document;
  PLIMSOLL_ASSIGN(const std::filesystem::path path, document.Locate(file.name));
  PLIMSOLL_ASSIGN(const RecordTable table,
                  RecordTable::Read(path, columns, file.format, document.read));
  if (names.size() + table.records().size() > most)
    return BadInput("{}: a market may list at most {} instruments", Label(path), most);
  document.notes.insert(document.notes.end(), table.notes().begin(), table.notes().end());
  Faults faults;
  for (const GridRow& row : table.records()) {
    Record record(table, row);
    record.Require(columns);
    const std::string name = record.Text("instrument");
    absl::Status status = CheckId("instrument", name);
    if (status.ok() && !names.emplace(name, names.size()).second) {
      status = BadInput("instrument: {} is listed twice", Quote(name));
    }
    if (status.ok()) status = add(record);
    faults.Add(At(record.Origin(), status));
  }
  return faults.ToStatus();
}

}  // namespace plimsoll
