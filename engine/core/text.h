#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace plimsoll {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Empty unless `text` is one to nine digits and nothing else.
std::optional<int> ParseDigits(std::string_view text);

// Takes the first character off `text`, which must not be empty. A malformed byte is taken alone
// and gives nothing.
std::optional<char32_t> TakeCodePoint(std::string_view& text);

bool IsUtf8(std::string_view text);

// Whether `text` is UTF-8 with nothing in it that moves a cursor or reorders a line.
bool IsPrintable(std::string_view text);

// `text` with every byte of an unprintable character written as \xNN.
std::string Escape(std::string_view text);

// Users' text as it may appear in a message: escaped, cut to a readable length and quoted.
std::string Quote(std::string_view text);

// Text as a TOML string, with its quotes.
std::string TomlText(std::string_view text);

// At most `size` bytes of `text`, cut between characters.
std::string_view CutTo(std::string_view text, size_t size);

// Without white space at either end, no-break and zero-width spaces included.
std::string_view Trim(std::string_view text);

// Lower case for Latin and Cyrillic letters.
std::string FoldCase(std::string_view text);

// For Latin letters only, and with no allocation.
bool EqualsInAnyCase(std::string_view a, std::string_view b);

}  // namespace plimsoll
