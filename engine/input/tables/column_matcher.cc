#include "plimsoll/engine/input/tables/column_matcher.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

bool IsRemarkHeader(std::string_view header) {
  constexpr std::array<std::string_view, 9> kRemarks = {"comment", "comments",    "description",
                                                        "note",    "notes",       "remark",
                                                        "remarks", "комментарий", "примечание"};
  return header.starts_with('#') || std::ranges::count(kRemarks, HeaderKey(header)) > 0;
}

bool IsAmong(std::string_view header, const std::vector<std::string>& names) {
  return std::ranges::any_of(names, [&](auto& name) { return EqualsLoosely(name, header); });
}

}  // namespace

ColumnMatcher::ColumnMatcher(const std::vector<ColumnSpec>& specs, const ColumnChoices* choices)
    : specs_(specs), choices_(choices) {}

const ColumnSpec* ColumnMatcher::ByOwnName(std::string_view header) const {
  const auto found = std::ranges::find_if(
      specs_, [&](const ColumnSpec& spec) { return EqualsLoosely(spec.name, header); });
  return found == specs_.end() ? nullptr : &*found;
}

const ColumnSpec* ColumnMatcher::ByNameOrAlias(std::string_view header) const {
  if (const ColumnSpec* spec = ByOwnName(header)) return spec;
  const auto found = std::ranges::find_if(
      specs_, [&](const ColumnSpec& spec) { return IsAmong(header, spec.aliases); });
  return found == specs_.end() ? nullptr : &*found;
}

bool ColumnMatcher::IsSkippedUnlessRenamed(const ColumnSpec& spec) const {
  return spec.is_later_addition && choices_ != nullptr && choices_->ignore_others;
}

bool ColumnMatcher::IsIgnored(std::string_view header) const {
  return IsRemarkHeader(header) || (choices_ != nullptr && IsAmong(header, choices_->ignored));
}

size_t ColumnMatcher::CountKnown(const GridRow& row) const {
  return static_cast<size_t>(std::ranges::count_if(row.cells, [&](const std::string& cell) {
    const auto renames_it = [&](const auto& rename) { return EqualsLoosely(rename.theirs, cell); };
    return ByNameOrAlias(cell) != nullptr ||
           (choices_ != nullptr && std::ranges::any_of(choices_->renames, renames_it));
  }));
}

absl::Status ColumnMatcher::ApplyRenames(const GridRow& header, MatchedColumns& matched) const {
  for (size_t i = 0; choices_ != nullptr && i < choices_->renames.size(); ++i) {
    const ColumnChoices::Rename& rename = choices_->renames[i];
    const ColumnSpec* spec = ByOwnName(rename.ours);
    for (size_t place = 0; spec != nullptr && place < header.cells.size(); ++place) {
      if (!EqualsLoosely(header.cells[place], rename.theirs)) continue;
      const size_t first = matched.places.emplace(spec, place).first->second;
      if (first != place) {
        return BadInput("--columns reads both {} and {} as {}", Quote(header.cells[first]),
                        Quote(header.cells[place]), Quote(spec->name));
      }
      matched.renames_used.push_back(i);
    }
  }
  return absl::OkStatus();
}

// An unknown column is an error, since a misspelt one would drop a term of a trade in silence.
absl::Status ColumnMatcher::CheckUnknown(const std::string& header,
                                         const MatchedColumns& matched) const {
  const bool ignores = choices_ != nullptr && choices_->ignore_others;
  std::vector<std::string> absent_or_aliases;
  for (const ColumnSpec& spec : specs_) {
    if (matched.places.contains(&spec) || IsSkippedUnlessRenamed(spec)) continue;
    absent_or_aliases.push_back(spec.name);
    absent_or_aliases.insert(absent_or_aliases.end(), spec.aliases.begin(), spec.aliases.end());
  }
  const bool close = !CloseNames(header, absent_or_aliases).empty();
  if (close) {
    return BadInput(
        "the column {} is unknown; {}{}", Quote(header), Suggest(header, absent_or_aliases),
        ignores ? " It is too like that to be ignored, unless --ignore-column names it" : "");
  }
  return ignores ? absl::OkStatus() : BadInput("the column {} is unknown", Quote(header));
}

absl::StatusOr<MatchedColumns> ColumnMatcher::Match(const GridRow& header) const {
  MatchedColumns matched;
  PLIMSOLL_TRY(ApplyRenames(header, matched));
  const std::map<const ColumnSpec*, size_t> renamed = matched.places;
  Faults faults;
  std::vector<std::string> unknown;
  for (size_t place = 0; place < header.cells.size(); ++place) {
    const std::string& cell = header.cells[place];
    const auto is_here = [&](const auto& entry) { return entry.second == place; };
    if (cell.empty() || std::ranges::any_of(renamed, is_here) || IsIgnored(cell)) continue;
    PLIMSOLL_TRY(header.CheckCalculated(place));
    const ColumnSpec* spec = ByNameOrAlias(cell);
    if (spec != nullptr && renamed.contains(spec) && !choices_->ignore_others) {
      faults.Add(
          BadInput("--columns reads {} as {}, so pass over the column {} with --ignore-column",
                   Quote(header.cells[renamed.at(spec)]), Quote(spec->name), Quote(cell)));
    } else if (spec == nullptr || renamed.contains(spec) || IsSkippedUnlessRenamed(*spec)) {
      unknown.push_back(cell);
    } else if (const auto [first, added] = matched.places.emplace(spec, place); !added) {
      const std::string& earlier = header.cells[first->second];
      faults.Add(EqualsLoosely(earlier, cell)
                     ? BadInput("the column {} is there twice", Quote(cell))
                     : BadInput("the columns {} and {} both stand for {}", Quote(earlier),
                                Quote(cell), Quote(spec->name)));
    }
  }
  for (const std::string& cell : unknown) faults.Add(CheckUnknown(cell, matched));
  const bool faulty = !faults.empty();
  std::vector<std::string> absent;
  for (const ColumnSpec& spec : specs_) {
    if (matched.places.contains(&spec)) continue;
    absent.push_back(spec.name);
    if (spec.required) faults.Add(BadInput("the header has no column {}", Quote(spec.name)));
  }
  matched.passed_over = std::move(unknown);
  if (faults.empty()) return matched;
  if (!faulty) return faults.ToStatus();
  // One line of advice serves all the faults above.
  return BadInput(
      "{}\n{}{}", MessageOf(faults.ToStatus()),
      absent.empty() ? "" : fmt::format("the table may also have: {}. ", fmt::join(absent, ", ")),
      choices_ != nullptr ? "--columns OURS=THEIRS reads a column as one of ours, and "
                            "--ignore-column THEIRS or --ignore-other-columns passes over it"
                          : "A # before a header has its column passed over");
}

}  // namespace plimsoll
