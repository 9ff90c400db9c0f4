#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/input/tables/column_choices.h"
#include "plimsoll/engine/input/tables/grid.h"

namespace plimsoll {

enum class CellKind : uint8_t { kText, kNumber, kPercent, kDate };

struct ColumnSpec {
  std::string name;
  CellKind kind = CellKind::kText;
  bool required = false;
  std::vector<std::string> aliases;  // other headers that can mean nothing else in this table
};

struct MatchedColumns {
  std::map<const ColumnSpec*, size_t> places;
  std::vector<std::string> passed_over;  // the headers that `ignore_others` has left unread
  std::vector<size_t> renames_used;      // places in ColumnChoices::renames
};

// Says which of a table's columns each header stands for.
class ColumnMatcher {
 public:
  // `choices` is null for a table that the user can make none for. Both must outlive this.
  ColumnMatcher(const std::vector<ColumnSpec>& specs, const ColumnChoices* choices);

  // For telling the header from the titles above it.
  size_t CountKnown(const GridRow& row) const;
  absl::StatusOr<MatchedColumns> Match(const GridRow& header) const;

 private:
  const ColumnSpec* ByOwnName(std::string_view header) const;
  const ColumnSpec* ByNameOrAlias(std::string_view header) const;
  bool IsIgnored(std::string_view header) const;
  absl::Status ApplyRenames(const GridRow& header, MatchedColumns& matched) const;
  absl::Status CheckUnknown(const std::string& header, const MatchedColumns& matched) const;

  const std::vector<ColumnSpec>& specs_;
  const ColumnChoices* choices_;
};

}  // namespace plimsoll
