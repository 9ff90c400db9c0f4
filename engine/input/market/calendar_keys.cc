#include "plimsoll/engine/input/market/calendar_keys.h"

#include <map>

#include "plimsoll/engine/input/tables/record_table.h"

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

absl::StatusOr<Corrections> ReadFile(TomlDocument& document, const std::string& name) {
  PLIMSOLL_ASSIGN(const RecordTable table, RecordTable::Read(document.folder / name,
                                                             {{"date", CellKind::kDate, true},
                                                              {"day", CellKind::kText, true}},
                                                             {}, document.read));
  Corrections corrections;
  Faults faults;
  for (const GridRow& record : table.records())
    faults.Add(At(table.Origin(record), ReadRecord(table, record, corrections)));
  PLIMSOLL_TRY(faults.ToStatus());
  document.notes.insert(document.notes.end(), table.notes().begin(), table.notes().end());
  return corrections;
}

// Returns the last year with three or more listed days. One or two days are single corrections, or
// the end of a break that began the year before, and do not show that the year's holidays are
// known.
std::optional<int> LastListedYear(const Corrections& corrections) {
  constexpr int kFewestDaysOfAList = 3;
  std::map<int, int> days_by_year;
  std::optional<int> last;
  for (const auto& [date, kind] : corrections) {
    const int year = date.ToCivil().year;
    if (++days_by_year[year] == kFewestDaysOfAList) last = year;
  }
  return last;
}

std::optional<int> KnownYearOf(const Section& table, std::optional<BaseCalendar> base,
                               const Corrections& corrections) {
  if (const auto stated =
          table.Within<int64_t>("last_known_year", Date::kFirstYear, Date::kLastYear))
    return static_cast<int>(*stated);
  const std::optional<int> listed = LastListedYear(corrections);
  if (base) {
    // A calendar that follows rules has no last known year, whatever corrections are listed.
    const std::optional<int> built_in = LastKnownYear(*base);
    return built_in ? std::max(built_in, listed) : std::nullopt;
  }
  if (listed || corrections.empty() || !table.Has("file")) return listed;
  return corrections.rbegin()->first.ToCivil().year;
}

}  // namespace

NamedCalendar ReadCalendar(const Section& table, Date as_of) {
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
  const std::optional<BaseCalendar> base = table.Get<BaseCalendar>("base");
  const std::optional<int> year = KnownYearOf(table, base, corrections);
  if (year && (as_of + Tenor::Months(1)).ToCivil().year > *year) {
    table.document().notes.push_back(fmt::format(
        "{} knows the holidays only up to {}; list the later ones in its `file` or `holidays`",
        table.path(), *year));
  }
  return {table.name(), std::make_shared<Calendar>(base, holidays, working_days), year};
}

}  // namespace plimsoll
