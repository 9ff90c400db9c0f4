#pragma once

#include <string_view>

#include "plimsoll/engine/inquiry/questions.h"

// Reads a question from the JSON body of an HTTP request. An unknown key is an error, and each
// error starts with the key at fault.
namespace plimsoll {

absl::Status ReadQuestion(std::string_view json, Basket& out);
absl::Status ReadQuestion(std::string_view json, SizeQuery& out);
absl::Status ReadQuestion(std::string_view json, StressQuery& out);

}  // namespace plimsoll
