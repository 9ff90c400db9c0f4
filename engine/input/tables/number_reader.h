#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// Reads numbers as people write them: 1234.5, 1 234,5, 1,234.5, (12), 1E+09.
//
// "1,234" alone could be either of two numbers. So a reader first learns from every cell of its
// column, and what the column leaves open it takes from the rest of the file.
class NumberReader {
 public:
  // What the cells that can be read in only one way show about a point or a comma.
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
    char separator = ',';              // of the file's cells
    std::optional<char> decimal_mark;  // if the user has said
    bool percent = false;              // whether a % sign may follow
  };

  explicit NumberReader(Style style) : style_(style) {}

  absl::StatusOr<Decimal> ReadDecimal(std::string_view cell) const;
  absl::StatusOr<double> ReadDouble(std::string_view cell) const;

  // Whether some reader would take it for a number.
  static bool LooksLikeNumber(std::string_view cell);

 private:
  absl::StatusOr<std::string> Canonical(std::string_view cell) const;
  std::optional<bool> IsDecimalMark(char mark) const;

  Style style_;
};

}  // namespace plimsoll
