#pragma once

#include <string>
#include <string_view>
#include <vector>

// These functions work out which known name a person meant, to accept it or to suggest it.
namespace plimsoll {

// Returns true if two names differ only in letter case and in spaces, dashes, slashes or
// underscores, as "FX Forward" and "fx_forward" do. Such a mark does count between digits, so
// "1-2Y" is not "12Y". It does not allocate.
bool EqualsLoosely(std::string_view a, std::string_view b);

// Returns the characters that EqualsLoosely compares: "FX Forward" gives "fxforward", and "1-2Y"
// gives "1_2y".
std::u32string LooseLetters(std::string_view name);

// Returns the known name of which `given` is most likely a mistyping, if there is one. It returns
// several only if they are equally close.
std::vector<std::string> CloseNames(std::string_view given, const std::vector<std::string>& known);

// Returns advice to end an error with: "did you mean 'x'?" if a known name is close to `given`, and
// otherwise a list of the known names.
std::string Suggest(std::string_view given, const std::vector<std::string>& known);

}  // namespace plimsoll
