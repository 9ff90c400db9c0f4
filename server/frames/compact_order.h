#pragma once

#include "plimsoll/server/frames/fields.h"

// The body of a check or an order in version 2 of the frames. A set of bits says which of the
// deal's fields are given, and only those follow. So a common order is short, and a later field of
// a deal needs no new version.
namespace plimsoll::frames {

// No such frame is larger, even with every field at its longest.
inline constexpr size_t kLargestCompactFrame = 4'096;

// A check has no id.
enum class OrderUse : uint8_t { kCheck, kPlace };

void WriteCompact(const Order& order, OrderUse use, FieldWriter& writer);
void ReadCompact(FieldReader& reader, OrderUse use, Order& order);

}  // namespace plimsoll::frames
