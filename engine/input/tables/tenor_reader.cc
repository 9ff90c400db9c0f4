#include "plimsoll/engine/input/tables/tenor_reader.h"

#include <algorithm>
#include <array>
#include <string>

#include "plimsoll/engine/core/decimal.h"
#include "plimsoll/engine/core/spelling.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

// Returns the unit that a word names, as Tenor::Parse spells it.
std::optional<std::string_view> UnitNamed(std::string_view word) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kUnits = {{
      {"D", " d day days д дн день дня дней "},
      {"BD", " bd "},
      {"W", " w wk wks week weeks н нед неделя недели недель "},
      {"M", " m mo mos mth month months м мес месяц месяца месяцев "},
      {"Y", " y yr yrs year years г л год года лет "},
  }};
  if (word.ends_with('.')) word.remove_suffix(1);
  if (word.find(' ') != std::string_view::npos) return std::nullopt;
  const std::string spaced = fmt::format(" {} ", word);
  for (const auto& [unit, names] : kUnits) {
    if (names.find(spaced) != std::string_view::npos) return unit;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Tenor> ReadTenor(std::string_view text) {
  const std::string folded = FoldCase(text);
  const size_t first = folded.find_first_of("0123456789");
  if (first == std::string::npos) return std::nullopt;
  const size_t last = std::min(folded.find_first_not_of("0123456789.,", first), folded.size());
  const std::string_view before = Trim(std::string_view(folded).substr(0, first));
  std::string_view after = Trim(std::string_view(folded).substr(last));
  if (after.starts_with('-')) after.remove_prefix(1);
  if (!after.empty() && !before.empty() && before != "срок") return std::nullopt;
  std::optional<std::string_view> unit = UnitNamed(after.empty() ? before : after);

  std::string number = folded.substr(first, last - first);
  std::ranges::replace(number, ',', '.');
  const std::optional<Decimal> count = Decimal::Parse(number);
  if (!unit || !count) return std::nullopt;
  Int128 nanos = count->nanos();
  if (unit == "Y") {
    nanos *= 12;
    unit = "M";
  }
  if (nanos % Decimal::kNanosPerUnit != 0) return std::nullopt;
  return Tenor::Parse(Decimal::FromNanos(nanos).ToString().append(*unit));
}

std::optional<Tenor> PillarTenor(std::string_view text) {
  if (EqualsLoosely(text, "ON") || EqualsLoosely(text, "overnight")) return Tenor::Days(1);
  if (const std::optional<Tenor> tenor = ReadTenor(text))
    return tenor->count > 0 && !tenor->CountsBusinessDays() ? tenor : std::nullopt;
  constexpr std::array<std::pair<std::string_view, int>, 4> kWeeksByMonths = {
      {{"0.25", 1}, {"0.5", 2}, {"0.75", 3}, {"1.5", 6}}};
  std::string pointed(text);
  std::ranges::replace(pointed, ',', '.');
  for (const auto& [months, weeks] : kWeeksByMonths) {
    if (!pointed.starts_with(months)) continue;
    if (ReadTenor("1" + pointed.substr(months.size())) == Tenor::Months(1))
      return Tenor::Days(7 * weeks);
  }
  return std::nullopt;
}

std::optional<LabelledTenor> ReadTenorHeader(std::string_view header) {
  if (const std::optional<Tenor> tenor = PillarTenor(header)) return LabelledTenor{"", *tenor};
  std::string folded = FoldCase(header);
  std::ranges::replace(folded, '_', ' ');
  // The tenor starts at the first digit. With no digit it is the last word, as in "RUB ON".
  size_t start = folded.find_first_of("0123456789");
  if (start == std::string::npos) start = folded.rfind(' ') + 1;
  const std::string label(Trim(std::string_view(folded).substr(0, start)));
  if (label.empty() || label.ends_with('.') || label.ends_with(',')) return std::nullopt;
  // After these labels a bare number counts years. They are FRED's nominal and real yields, the
  // Federal Reserve's zero curve, and Moscow Exchange's.
  constexpr std::array<std::string_view, 4> kCountYears = {"dgs", "dfii", "sveny", "period"};
  std::string rest = folded.substr(start);
  if (std::ranges::count(kCountYears, label) > 0 && !rest.empty() && IsDigit(rest.back()))
    rest += 'y';
  const std::optional<Tenor> tenor = PillarTenor(rest);
  return tenor ? std::optional(LabelledTenor{label, *tenor}) : std::nullopt;
}

}  // namespace plimsoll
