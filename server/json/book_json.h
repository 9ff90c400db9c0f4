#pragma once

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/server/json/json_writer.h"

// Writes the book's answers for the command line and the monitor. Each function adds fields to the
// object that `json` has open.
namespace plimsoll {

void WriteAccount(const AccountLimit& limit, JsonWriter& json);
void WriteDecision(const Decision& decision, JsonWriter& json);
void WriteDeal(const Deal& deal, JsonWriter& json);  // Leaves out the fields that are not set.
void WritePositions(const Positions& positions, JsonWriter& json);
void WriteCalls(const std::vector<CallRecord>& calls, JsonWriter& json);  // The field is `calls`.
void WriteCorridors(const Corridors& corridors, JsonWriter& json);
void WriteShift(const ShiftEvent& event, JsonWriter& json);

// Returns the near and the far term in days, as in "3/90".
std::string NameOfSwap(const Corridors::Swap& swap);

}  // namespace plimsoll
