#pragma once

#include <cstdint>

// A shard's log and its files are each divided into generations, and each generation lies in one
// JetStream stream. A position has the generation in its high bits and the message's sequence in
// that stream in its low ones, so positions keep rising from one generation to the next.
namespace plimsoll {

inline constexpr unsigned kMessageBits = 40;

constexpr uint64_t GenerationOf(uint64_t position) { return position >> kMessageBits; }

// Returns a position that is before all of the generation's messages.
constexpr uint64_t StartOfGeneration(uint64_t generation) { return generation << kMessageBits; }

// Returns the number that JetStream gave the message in its own stream.
constexpr uint64_t SequenceInStream(uint64_t position) {
  return position - StartOfGeneration(GenerationOf(position));
}

}  // namespace plimsoll
