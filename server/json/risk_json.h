#pragma once

#include "plimsoll/engine/inquiry/explanation.h"
#include "plimsoll/engine/inquiry/questions.h"
#include "plimsoll/server/common/limit_update.h"
#include "plimsoll/server/json/json_writer.h"

// Writes the answers to questions about risk, for the command line and the monitor. Each function
// adds fields to the object that `json` has open.
namespace plimsoll {

void WriteAnswer(const Explanation& explanation, JsonWriter& json);
void WriteAnswer(const WhatIfResult& result, JsonWriter& json);
void WriteAnswer(const LargestSize& found, JsonWriter& json);
void WriteAnswer(const StressResult& result, JsonWriter& json);
void WriteUpdate(const LimitUpdate& update, JsonWriter& json);

}  // namespace plimsoll
