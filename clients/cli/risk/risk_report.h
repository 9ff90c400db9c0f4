#pragma once

#include <string>

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/server/common/limit_update.h"

// These functions format the text of `explain`, `what-if`, `largest-size`, `stress` and `watch`.
// Their JSON is written in server/json, since the monitor serves the same.
namespace plimsoll {

std::string ExplanationText(const Explanation& explanation);
std::string WhatIfText(const WhatIfResult& result);
std::string LargestSizeText(const LargestSize& found);
std::string StressText(const StressResult& result, size_t top);
std::string UpdateText(const LimitUpdate& update);

}  // namespace plimsoll
