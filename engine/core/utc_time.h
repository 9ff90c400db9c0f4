#pragma once

#include <chrono>

namespace plimsoll {

using UtcTime = std::chrono::sys_time<std::chrono::microseconds>;

}  // namespace plimsoll
