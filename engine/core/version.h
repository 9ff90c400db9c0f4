#pragma once

#include <string_view>

namespace plimsoll {

std::string_view Version();

}  // namespace plimsoll
