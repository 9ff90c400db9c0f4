#include "plimsoll/engine/input/calendar_keys.h"

#include <map>

#include "plimsoll/engine/input/record_table.h"

namespace plimsoll {
namespace {

enum class DayKind : uint8_t { kHoliday, kWorking };

constexpr Names<DayKind, 2> NamesOf(DayKind /*tag*/) {
  return {{{DayKind::kHoliday, "holiday"}, {DayKind::kWorking, "working"}}};
}

using Corrections = std::map<Date, DayKind>;

absl::Status Correct(Date date, DayKind kind, Corrections& corrections) {
  if (corrections.emplace(date, kind).first->second == kind) return absl::OkStatus();
  return BadInput("{} is a holiday too", date.ToString());
}

absl::Status ReadRecord(const RecordTable& table, const GridRow& record, Corrections& corrections) {
  const absl::StatusOr<Date> date = table.ReadDate(table.Text(record, "date"));
  const absl::StatusOr<DayKind> kind = ParseName<DayKind>(table.Text(record, "day"));
  PLIMSOLL_TRY(At("date", date.status()));
  PLIMSOLL_TRY(At("day", kind.status()));
  return Correct(*date, *kind, corrections);
}

absl::StatusOr<Corrections> ReadFile(const TomlDocument& document, const std::string& name) {
  PLIMSOLL_ASSIGN(const RecordTable table, RecordTable::Read(document.folder / name,
                                                             {{"date", CellKind::kDate, true},
                                                              {"day", CellKind::kText, true}},
                                                             {}, document.read));
  Corrections corrections;
  Faults faults;
  for (const GridRow& record : table.records())
    faults.Add(At(table.Origin(record), ReadRecord(table, record, corrections)));
  PLIMSOLL_TRY(faults.ToStatus());
  return corrections;
}

}  // namespace

std::shared_ptr<const Calendar> ReadCalendar(const Section& table) {
  Corrections corrections;
  for (const auto& [key, kind] :
       {std::pair{"holidays", DayKind::kHoliday}, {"working_days", DayKind::kWorking}}) {
    for (const Date date : table.Get<std::vector<Date>>(key).value_or(std::vector<Date>())) {
      table.Check(key, Correct(date, kind, corrections));
    }
  }
  if (const auto name = table.Get<std::string>("file")) {
    const absl::StatusOr<Corrections> listed = ReadFile(table.document(), *name);
    if (table.CheckFile("file", listed.status()))
      corrections.insert(listed->begin(), listed->end());
  }
  std::vector<Date> holidays;
  std::vector<Date> working_days;
  for (const auto& [date, kind] : corrections)
    (kind == DayKind::kHoliday ? holidays : working_days).push_back(date);
  return std::make_shared<Calendar>(table.Get<BaseCalendar>("base"), holidays, working_days);
}

}  // namespace plimsoll
