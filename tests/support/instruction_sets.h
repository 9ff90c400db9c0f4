#pragma once

#include <functional>

namespace plimsoll {

// Calls `run` with the kernels held to each instruction set that this machine has, best first.
void OnEachInstructionSet(const std::function<void()>& run);

}  // namespace plimsoll
