#pragma once

#include <string>
#include <string_view>
#include <vector>

// Telling which known name a person meant.
namespace plimsoll {

// Whether two names differ only in letter case and in spaces, dashes, slashes or underscores, as
// "FX Forward" and "fx_forward" do. Such a mark counts between digits, so "1-2Y" is not "12Y".
// It does not allocate.
bool EqualsLoosely(std::string_view a, std::string_view b);

// The letters that EqualsLoosely compares. A mark that counts is an underscore.
std::u32string LooseLetters(std::string_view name);

// The known names that `given` could be a slip of the hand for. There are several only if they are
// equally near.
std::vector<std::string> CloseNames(std::string_view given, const std::vector<std::string>& known);

// "did you mean 'x'?" if a known name is close to `given`, else a list of the known names.
std::string Suggest(std::string_view given, const std::vector<std::string>& known);

}  // namespace plimsoll
