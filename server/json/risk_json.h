#pragma once

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/server/common/limit_update.h"
#include "plimsoll/server/json/json_writer.h"

// The inquiries' answers as the commands and the monitor's routes give them. Each writes an
// object's fields.
namespace plimsoll {

void WriteAnswer(const Explanation& explanation, JsonWriter& json);
void WriteAnswer(const WhatIfResult& result, JsonWriter& json);
void WriteAnswer(const LargestSize& found, JsonWriter& json);
void WriteAnswer(const StressResult& result, JsonWriter& json);
void WriteUpdate(const LimitUpdate& update, JsonWriter& json);

}  // namespace plimsoll
