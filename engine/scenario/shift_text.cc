#include "plimsoll/engine/scenario/shift_text.h"

namespace plimsoll {

absl::StatusOr<double> ParseShiftSize(std::string_view text, Change kind) {
  const bool points = kind == Change::kAbsolute;
  const std::string_view unit = points ? "bp" : "%";
  const std::string folded = FoldCase(text);
  const std::optional<Decimal> number =
      folded.ends_with(unit)
          ? Decimal::Parse(Trim(std::string_view(folded).substr(0, folded.size() - unit.size())))
          : std::nullopt;
  if (!number)
    return BadInput("{} is not a shift such as \"{}\"", Quote(text), points ? "-150bp" : "+15%");
  const double size = number->ToDouble() / (points ? 10'000 : 100);
  if (size < -1 || size > 100) return BadInput("{} is not from -100% to +10000%", Quote(text));
  return size;
}

}  // namespace plimsoll
