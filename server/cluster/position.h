#pragma once

#include <cstdint>

// A shard's log and its files each run through a series of JetStream streams, called generations.
// A position names the generation in its high bits and the message in its low ones, so positions
// keep rising from one generation to the next. The first generation is 0, and its first message 1.
namespace plimsoll {

inline constexpr unsigned kMessageBits = 40;

constexpr uint64_t GenerationOf(uint64_t position) { return position >> kMessageBits; }

// The position before the generation's first message.
constexpr uint64_t StartOfGeneration(uint64_t generation) { return generation << kMessageBits; }

// The message's sequence in its JetStream stream.
constexpr uint64_t PlaceInGeneration(uint64_t position) {
  return position - StartOfGeneration(GenerationOf(position));
}

}  // namespace plimsoll
