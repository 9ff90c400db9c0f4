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
  PLIMSOLL_ASSIGN(const std::filesystem::path path, document.Locate(name));
  PLIMSOLL_ASSIGN(
      const RecordTable table,
      RecordTable::Read(path, {{"date", CellKind::kDate, true}, {"day", CellKind::kText, true}}, {},
                        document.read));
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

// The last year that a calendar's own `base` and corrections know.
std::optional<int> OwnKnownYear(const Section& table, std::optional<BaseCalendar> base,
                                const Corrections& corrections) {
  const std::optional<int> listed = LastListedYear(corrections);
  if (base) {
    // A calendar that follows rules has no last known year, whatever corrections are listed.
    const std::optional<int> built_in = LastKnownYear(*base);
    return built_in ? std::max(built_in, listed) : std::nullopt;
  }
  if (table.Has("joins")) return std::nullopt;
  if (listed || corrections.empty() || !table.Has("file")) return listed;
  return corrections.rbegin()->first.ToCivil().year;
}

Corrections ReadCorrections(const Section& table) {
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
  return corrections;
}

// Reads each table once, after the tables of the calendars that it joins.
class CalendarReader {
 public:
  CalendarReader(const std::vector<Section>& tables, Date as_of)
      : tables_(tables), as_of_(as_of), stages_(tables.size(), Stage::kUnread) {
    for (const Section& table : tables) calendars_.push_back({table.name()});
  }

  std::vector<NamedCalendar> ReadAll() {
    for (size_t place = 0; place < tables_.size(); ++place) Read(place);
    return std::move(calendars_);
  }

 private:
  enum class Stage : uint8_t { kUnread, kReading, kRead };

  void Read(size_t place) {
    if (stages_[place] != Stage::kUnread) return;
    stages_[place] = Stage::kReading;
    const Section& table = tables_[place];
    const Corrections corrections = ReadCorrections(table);
    std::vector<Date> holidays;
    std::vector<Date> working_days;
    for (const auto& [date, kind] : corrections)
      (kind == DayKind::kHoliday ? holidays : working_days).push_back(date);

    const std::optional<BaseCalendar> base = table.Get<BaseCalendar>("base");
    std::optional<int> year = OwnKnownYear(table, base, corrections);
    std::vector<const Calendar*> parts;
    for (const NamedCalendar* joined : ReadJoined(table)) {
      parts.push_back(joined->calendar.get());
      if (const std::optional<int> known = joined->last_known_year)
        year = std::min(*known, year.value_or(*known));
    }
    const Calendar built_in(base, {}, {});
    if (base) parts.push_back(&built_in);
    calendars_[place].calendar =
        std::make_shared<Calendar>(Calendar::Joining(parts, holidays, working_days));
    calendars_[place].last_known_year = StatedYearOr(table, year);
    stages_[place] = Stage::kRead;
  }

  std::vector<const NamedCalendar*> ReadJoined(const Section& table) {
    using Names = std::vector<std::string>;
    std::vector<const NamedCalendar*> joined;
    for (const std::string& name : table.Get<Names>("joins").value_or(Names())) {
      const absl::StatusOr<CalendarId> found = FindByName(calendars_, name, "calendar");
      if (!table.Check("joins", found.status())) continue;
      if (stages_[*found] == Stage::kReading)
        table.Fail("joins", fmt::format("{} leads back to this calendar", Quote(name)));
      Read(*found);
      joined.push_back(&calendars_[*found]);
    }
    return joined;
  }

  std::optional<int> StatedYearOr(const Section& table, std::optional<int> year) const {
    if (const auto stated =
            table.Within<int64_t>("last_known_year", Date::kFirstYear, Date::kLastYear))
      year = static_cast<int>(*stated);
    if (year && (as_of_ + Tenor::Months(1)).ToCivil().year > *year) {
      table.document().notes.push_back(fmt::format(
          "{} knows the holidays only up to {}; list the later ones in {}", table.path(), *year,
          table.Has("joins") ? "the calendars that it joins" : "its `file` or `holidays`"));
    }
    return year;
  }

  const std::vector<Section>& tables_;
  const Date as_of_;
  std::vector<Stage> stages_;
  std::vector<NamedCalendar> calendars_;
};

}  // namespace

std::vector<NamedCalendar> ReadCalendars(const std::vector<Section>& tables, Date as_of) {
  return CalendarReader(tables, as_of).ReadAll();
}

}  // namespace plimsoll
