#include "plimsoll/engine/core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

namespace plimsoll {
namespace {

constexpr size_t kLongestQuote = 80;

bool IsContinuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80; }

bool IsPrintable(std::optional<char32_t> point) {
  if (!point) return false;
  const bool control = *point < 0x20 || (*point >= 0x7F && *point < 0xA0);
  const bool reorders =
      (*point >= 0x2028 && *point <= 0x202E) || (*point >= 0x2066 && *point <= 0x2069);
  return !control && !reorders;
}

}  // namespace

std::optional<int> ParseDigits(std::string_view text) {
  if (text.empty() || text.size() > 9 || !std::ranges::all_of(text, IsDigit)) return std::nullopt;
  int value = 0;
  for (const char digit : text) value = (value * 10) + (digit - '0');
  return value;
}

std::optional<char32_t> TakeCodePoint(std::string_view& text) {
  const std::string_view whole = text;
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const auto length = static_cast<size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || whole.size() < length) return std::nullopt;
  char32_t point = lead & (0x7FU >> length);
  for (const char byte : whole.substr(1, length - 1)) {
    if (!IsContinuation(byte)) return std::nullopt;
    point = (point << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeastByLength = {0, 0, 0x80, 0x800, 0x10000};
  if (point < kLeastByLength[length] || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) {
    return std::nullopt;
  }
  text = whole.substr(length);
  return point;
}

bool IsUtf8(std::string_view text) {
  while (!text.empty()) {
    if (!TakeCodePoint(text)) return false;
  }
  return true;
}

bool IsPrintable(std::string_view text) {
  while (!text.empty() && text.front() >= ' ' && text.front() <= '~') text.remove_prefix(1);
  while (!text.empty()) {
    if (!IsPrintable(TakeCodePoint(text))) return false;
  }
  return true;
}

std::string Escape(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::string_view before = text;
    const bool printable = IsPrintable(TakeCodePoint(text));
    for (const char byte : before.substr(0, before.size() - text.size())) {
      if (printable) {
        escaped += byte;
      } else {
        escaped += fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
      }
    }
  }
  return escaped;
}

std::string TomlText(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : Escape(text)) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

std::string_view CutTo(std::string_view text, size_t size) {
  if (text.size() <= size) return text;
  while (size > 0 && IsContinuation(text[size])) --size;
  return text.substr(0, size);
}

std::string Quote(std::string_view text) {
  return fmt::format("'{}{}'", Escape(CutTo(text, kLongestQuote)),
                     text.size() > kLongestQuote ? "..." : "");
}

std::string FoldCase(std::string_view text) {
  std::string folded;
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t point = TakeCodePoint(text).value_or(0);
    if (point >= 'A' && point <= 'Z') {
      folded += static_cast<char>(point - 'A' + 'a');
    } else if (point >= 0x400 && point < 0x430) {
      const char32_t lower = point + (point < 0x410 ? 0x50 : 0x20);
      folded += static_cast<char>(0xC0U | (lower >> 6U));
      folded += static_cast<char>(0x80U | (lower & 0x3FU));
    } else {
      folded += before.substr(0, before.size() - text.size());
    }
  }
  return folded;
}

bool EqualsInAnyCase(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return std::ranges::equal(a, b, {}, lower, lower);
}

std::string_view Trim(std::string_view text) {
  constexpr std::array<std::string_view, 9> kSpaces = {
      " ", "\t", "\r", "\n", "\u00A0", "\u2009", "\u202F", "\u200B", "\uFEFF"};
  const auto is_plain = [](char c) { return c > ' ' && c < '\x7F'; };
  for (size_t before = text.size() + 1; text.size() < before;) {
    if (text.empty() || (is_plain(text.front()) && is_plain(text.back()))) break;
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

}  // namespace plimsoll
