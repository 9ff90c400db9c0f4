#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace plimsoll {

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Returns the number that `text` spells, if it is one to nine digits and nothing else.
std::optional<int> ParseDigits(std::string_view text);

// Removes the first UTF-8 character from `text`, which must not be empty, and returns it. If the
// character is malformed, it removes one byte and returns nothing.
std::optional<char32_t> TakeCodePoint(std::string_view& text);

bool IsUtf8(std::string_view text);

// Returns true if `text` is UTF-8, and has no character that moves a cursor or reorders a line.
bool IsPrintable(std::string_view text);

// Returns `text` with every byte of an unprintable character written as \xNN.
std::string Escape(std::string_view text);

// Makes a user's text safe for a message: it is escaped, cut to 80 bytes and put in single quotes.
std::string Quote(std::string_view text);

// Returns `text` as a TOML string, with its double quotes.
std::string TomlText(std::string_view text);

// Returns at most the first `size` bytes of `text`, without splitting a character.
std::string_view CutTo(std::string_view text, size_t size);

// Removes white space from both ends, including no-break and zero-width spaces.
std::string_view Trim(std::string_view text);

// Returns `text` with its Latin and Cyrillic letters in lower case.
std::string FoldCase(std::string_view text);

// Compares two texts, ignoring the case of Latin letters only. It does not allocate.
bool EqualsInAnyCase(std::string_view a, std::string_view b);

}  // namespace plimsoll
