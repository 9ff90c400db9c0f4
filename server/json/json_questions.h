#pragma once

#include <string_view>

#include "plimsoll/engine/inquiry/questions.h"

// Questions from the JSON of a request. A key that is not known is an error, and errors name
// theirs.
namespace plimsoll {

absl::Status ReadQuestion(std::string_view json, Basket& out);
absl::Status ReadQuestion(std::string_view json, SizeQuery& out);
absl::Status ReadQuestion(std::string_view json, StressQuery& out);

}  // namespace plimsoll
