#pragma once

#include "plimsoll/engine/ledger/answers.h"
#include "plimsoll/server/json/json_writer.h"

// The book's answers as the commands and the monitor's routes give them. Each writes an object's
// fields.
namespace plimsoll {

void WriteAccount(const AccountLimit& limit, JsonWriter& json);
void WriteDecision(const Decision& decision, JsonWriter& json);
void WriteDeal(const Deal& deal, JsonWriter& json);  // those that are set
void WritePositions(const Positions& positions, JsonWriter& json);
void WriteCorridors(const Corridors& corridors, JsonWriter& json);
void WriteShift(const ShiftEvent& event, JsonWriter& json);

std::string NameOfSwap(const Corridors::Swap& swap);

}  // namespace plimsoll
