#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// A NumberReader reads numbers as people write them: "1234.5", "1 234,5", "1,234.5", "1E+09", or
// "(12)" for -12.
//
// "1,234" alone could be 1234 or 1.234. So the caller first gathers Evidence from every cell: a
// "0,5" in the same column shows that the comma is a decimal mark. If the column does not settle
// it, the rest of the file may. If nothing does, reading fails, except that a point is taken for a
// decimal point where nothing suggests otherwise.
class NumberReader {
 public:
  // Evidence records how points and commas are used in the cells that can be read in only one way.
  struct Evidence {
    void Learn(std::string_view cell);
    void Merge(const Evidence& other);

    bool decimal_point = false;
    bool decimal_comma = false;
    bool grouping_point = false;
    bool grouping_comma = false;
  };

  struct Style {
    Evidence column;
    Evidence file;
    char separator = ',';              // This separates the file's cells.
    std::optional<char> decimal_mark;  // If the user has stated it, it overrides the evidence.
    bool percent = false;              // If true, a % sign may follow. It is dropped, so "5%" is 5.
  };

  explicit NumberReader(Style style) : style_(style) {}

  absl::StatusOr<Decimal> ReadDecimal(std::string_view cell) const;
  absl::StatusOr<double> ReadDouble(std::string_view cell) const;

  // Returns true if the cell is a number with one decimal mark or the other.
  static bool LooksLikeNumber(std::string_view cell);

 private:
  absl::StatusOr<std::string> Canonical(std::string_view cell) const;
  std::optional<bool> IsDecimalMark(char mark) const;

  Style style_;
};

}  // namespace plimsoll
