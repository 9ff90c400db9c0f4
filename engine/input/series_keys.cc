#include "plimsoll/engine/input/series_keys.h"

#include <algorithm>

#include "plimsoll/engine/input/tenor_reader.h"

namespace plimsoll {
namespace {

TableFormat ReadFormat(const Section& section) {
  TableFormat format{.sheet = section.Get<std::string>("sheet").value_or("")};
  if (const auto text = section.Get<std::string>("date_format")) {
    const absl::StatusOr<DateOrder> order = ParseDateFormat(*text);
    if (section.Check("date_format", order.status())) format.date_order = *order;
  }
  if (const auto mark = section.Get<std::string>("decimal_mark")) {
    const absl::StatusOr<char> parsed = ParseDecimalMark(*mark);
    if (section.Check("decimal_mark", parsed.status())) format.decimal_mark = *parsed;
  }
  return format;
}

}  // namespace

std::optional<Tenor> PillarTenor(std::string_view text) {
  if (const std::string key = HeaderKey(text); key == "on" || key == "o/n") return Tenor::Days(1);
  const std::optional<Tenor> tenor = ReadTenor(text);
  return tenor && tenor->count > 0 && !tenor->CountsBusinessDays() ? tenor : std::nullopt;
}

SeriesKeys::SeriesKeys(Section section, double unit) : section_(std::move(section)) {
  options_ = {
      .scale = section_.Within("scale", 1e-12, 1e12),
      .unit = unit,
      .missing = section_.Get<std::vector<double>>("missing").value_or(std::vector<double>()),
      .shift_days = static_cast<int>(section_.Within<int64_t>("shift_days", -31, 31).value_or(0))};
  const TableFormat format = ReadFormat(section_);
  if (const auto name = section_.Get<std::string>("file")) {
    TomlDocument& document = section_.document();
    absl::StatusOr<SeriesFile> file =
        SeriesFile::Read(document.folder / *name, format, true, document.read);
    if (!section_.CheckFile("file", file.status())) return;
    reading_ = document.readings.size();
    document.readings.push_back(file->Describe());
    document.readings.back().table = section_.path();
    file_ = *std::move(file);
  } else if (!section_.Has("file")) {
    for (const char* key :
         {"scale", "missing", "shift_days", "date_format", "decimal_mark", "sheet"}) {
      if (section_.Has(key)) section_.Fail(key, "applies to a `file`, and there is none");
    }
  }
}

std::shared_ptr<const Series> SeriesKeys::Column(const SeriesFile& file, const Section& section,
                                                 std::string_view key,
                                                 const absl::StatusOr<size_t>& column) const {
  if (!section.CheckFile(key, column.status())) return nullptr;
  absl::StatusOr<Series> series = file.ReadColumn(*column, options_);
  if (!section_.CheckFile("file", series.status())) return nullptr;
  auto shared = std::make_shared<Series>(*std::move(series));
  section_.document().readings[reading_].columns.push_back(
      {std::string(file.header().Cell(*column)), shared, options_.unit});
  return shared;
}

std::shared_ptr<const Series> SeriesKeys::One() const {
  const auto name = section_.Get<std::string>("column");
  if (name) section_.Require({"file"});
  return file_ ? Column(*file_, section_, "column", file_->FindColumn(name)) : nullptr;
}

std::vector<std::pair<Tenor, std::shared_ptr<const Series>>> SeriesKeys::ByTenor() const {
  std::vector<std::pair<Tenor, std::shared_ptr<const Series>>> found;
  if (const std::optional<Section> columns = section_.Table("columns")) {
    section_.Require({"file"});
    for (const auto& [tenor, key] : TenorKeys(*columns)) {
      const auto header = columns->Get<std::string>(key);
      found.emplace_back(tenor, file_ && header
                                    ? Column(*file_, *columns, key, file_->FindColumn(header))
                                    : nullptr);
    }
  } else if (file_) {
    const std::vector<size_t> columns = file_->ValueColumns();
    if (columns.empty())
      section_.Fail("file", file_->label() + " has no column of values under a header");
    for (const size_t column : columns) {
      const std::string_view header = file_->header().Cell(column);
      const std::optional<Tenor> tenor = PillarTenor(header);
      if (!tenor || std::ranges::any_of(found, [&](auto& seen) { return seen.first == tenor; })) {
        section_.Fail("columns",
                      fmt::format("is needed, since the header {} of {} names no new tenor",
                                  Quote(header), file_->label()));
        break;
      }
      found.emplace_back(*tenor, Column(*file_, section_, "file", column));
    }
  }
  return found;
}

std::vector<std::pair<Tenor, std::string>> TenorKeys(const Section& table) {
  std::vector<std::pair<Tenor, std::string>> tenors;
  for (std::string& key : table.Keys()) {
    const std::optional<Tenor> tenor = PillarTenor(key);
    if (!tenor) {
      table.Fail(key, "is not a tenor such as 3M");
    } else if (std::ranges::any_of(tenors, [&](auto& seen) { return seen.first == tenor; })) {
      table.Fail(key, fmt::format("gives the tenor {} a second time", tenor->ToString()));
    } else {
      tenors.emplace_back(*tenor, std::move(key));
    }
  }
  return tenors;
}

}  // namespace plimsoll
