#include "plimsoll/engine/core/spelling.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestCompared = 80;
constexpr size_t kMostNamesListed = 40;
constexpr size_t kMostNamesSuggested = 3;

bool SeparatesWords(char32_t point) {
  constexpr std::u32string_view kMarks = U" \t\r\n_-/\u00A0\u2010\u2011\u2013\u2014\u202F";
  return kMarks.find(point) != std::u32string_view::npos;
}

char32_t LowerCase(char32_t point) {
  if ((point >= 'A' && point <= 'Z') || (point >= 0x410 && point < 0x430)) return point + 0x20;
  return point >= 0x400 && point < 0x410 ? point + 0x50 : point;
}

// Gives a name's letters one at a time, in lower case and without the marks between words.
class LetterReader {
 public:
  explicit LetterReader(std::string_view name) : rest_(name) {}

  std::optional<char32_t> Next() {
    while (!rest_.empty()) {
      // A malformed byte stands for itself, above every code point.
      const char32_t malformed = 0x110000U + static_cast<unsigned char>(rest_.front());
      const char32_t point = TakeCodePoint(rest_).value_or(malformed);
      if (!SeparatesWords(point)) {
        after_letter_ = point < '0' || point > '9';
        return LowerCase(point);
      }
      if (!after_letter_ && !rest_.empty() && IsDigit(rest_.front())) return U'_';
    }
    return std::nullopt;
  }

 private:
  std::string_view rest_;
  bool after_letter_ = false;
};

// Counts the letters that must be added, dropped, replaced or swapped with a neighbour to turn `a`
// into `b`.
size_t EditDistance(std::u32string_view a, std::u32string_view b) {
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> above(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(above);
    above.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t replace = above[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({replace, above[j] + 1, row[j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

// Returns the distance from `given` to `name`, if mistyping can explain it: one wrong letter, two
// in a long name, or a name that is cut short. Short words with different first letters, such as
// "date" and "rate", are taken for different words.
std::optional<size_t> TypingErrors(std::u32string_view given, std::u32string_view name) {
  const size_t shorter = std::min(given.size(), name.size());
  const size_t longer = std::max(given.size(), name.size());
  if (given == name) return shorter > 0 ? std::optional<size_t>(0) : std::nullopt;
  if (shorter < 3 || (longer < 5 && given.front() != name.front())) return std::nullopt;
  if (given.size() >= 4 && 2 * shorter >= longer && name.starts_with(given))
    return longer - shorter;
  const size_t allowed = shorter < 9 ? 1 : 2;
  if (longer - shorter > allowed) return std::nullopt;
  const size_t distance = EditDistance(given, name);
  return distance <= allowed ? std::optional(distance) : std::nullopt;
}

}  // namespace

bool EqualsLoosely(std::string_view a, std::string_view b) {
  LetterReader first(a);
  LetterReader second(b);
  for (bool any = false;; any = true) {
    const std::optional<char32_t> letter = first.Next();
    if (letter != second.Next()) return false;
    if (!letter) return any || a == b;
  }
}

std::u32string LooseLetters(std::string_view name) {
  std::u32string letters;
  LetterReader reader(name);
  while (const std::optional<char32_t> letter = reader.Next()) letters += *letter;
  return letters;
}

std::vector<std::string> CloseNames(std::string_view given, const std::vector<std::string>& known) {
  const std::u32string letters = LooseLetters(CutTo(given, kLongestCompared));
  std::vector<std::string> closest;
  size_t fewest = kLongestCompared;
  for (const std::string& name : known) {
    const auto slips = TypingErrors(letters, LooseLetters(CutTo(name, kLongestCompared)));
    if (!slips || *slips > fewest) continue;
    if (*slips < fewest) closest.clear();
    fewest = *slips;
    closest.push_back(name);
  }
  return closest;
}

std::string Suggest(std::string_view given, const std::vector<std::string>& known) {
  if (known.empty()) return "there are none";
  std::vector<std::string> shown = CloseNames(given, known);
  if (!shown.empty() && shown.size() <= kMostNamesSuggested) {
    std::ranges::transform(shown, shown.begin(), Quote);
    return fmt::format("did you mean {}?", fmt::join(shown, " or "));
  }
  // If the known names are too many to list, the close ones are listed in their place.
  if (known.size() <= kMostNamesListed || shown.empty()) {
    const size_t count = std::min(known.size(), kMostNamesListed);
    shown.assign(known.begin(), known.begin() + static_cast<std::ptrdiff_t>(count));
  }
  shown.resize(std::min(shown.size(), kMostNamesListed));
  for (std::string& name : shown) name = Escape(CutTo(name, kLongestCompared));
  const size_t left_out = known.size() - shown.size();
  return fmt::format("expected one of: {}{}", fmt::join(shown, ", "),
                     left_out > 0 ? fmt::format(", and {} more", left_out) : "");
}

}  // namespace plimsoll
