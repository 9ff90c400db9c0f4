#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/column_choices.h"
#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

// CellKind says what a column holds. kPercent is a number that may be followed by a % sign.
enum class CellKind : uint8_t { kText, kNumber, kPercent, kDate };

// A ColumnSpec describes one column that a table may have.
struct ColumnSpec {
  std::string name;
  CellKind kind = CellKind::kText;
  bool required = false;             // If true, the header must have this column.
  std::vector<std::string> aliases;  // These other headers also mean this column.
  // The column came after `ignore_others` did. That choice goes on skipping a header of its name,
  // or one like it, unless a rename asks for the column.
  bool is_later_addition = false;
};

struct MatchedColumns {
  std::map<const ColumnSpec*, size_t> places;  // Each column that was found has its index here.
  std::vector<std::string> passed_over;        // These headers were skipped under `ignore_others`.
  std::vector<size_t> renames_used;            // These are indices into ColumnChoices::renames.
};

// A ColumnMatcher works out which known column each header of a file stands for. It ignores letter
// case and the marks between words, and skips columns of remarks.
class ColumnMatcher {
 public:
  // `choices` is null for a table whose columns the user cannot rename or ignore. Both arguments
  // must outlive the matcher.
  ColumnMatcher(const std::vector<ColumnSpec>& specs, const ColumnChoices* choices);

  // Counts the cells of `row` that name a known column. That tells the header from any titles above
  // it.
  size_t CountKnown(const GridRow& row) const;
  // Fails if a column is unknown or repeated, or if a required one is missing.
  absl::StatusOr<MatchedColumns> Match(const GridRow& header) const;

 private:
  const ColumnSpec* ByOwnName(std::string_view header) const;
  const ColumnSpec* ByNameOrAlias(std::string_view header) const;
  bool IsSkippedUnlessRenamed(const ColumnSpec& spec) const;
  bool IsIgnored(std::string_view header) const;
  absl::Status ApplyRenames(const GridRow& header, MatchedColumns& matched) const;
  absl::Status CheckUnknown(const std::string& header, const MatchedColumns& matched) const;

  const std::vector<ColumnSpec>& specs_;
  const ColumnChoices* choices_;
};

}  // namespace plimsoll
