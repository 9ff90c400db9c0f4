#pragma once

#include "plimsoll/engine/core/status.h"
#include "plimsoll/server/journal/codec.h"

namespace plimsoll {

template <typename T>
std::string EncodeWhole(const T& value) {
  std::string bytes;
  codec::Writer(bytes).Put(value);
  return bytes;
}

// Decodes one value that must fill `bytes` exactly. Bad or extra bytes are DataLoss.
template <typename T>
absl::StatusOr<T> DecodeWhole(std::string_view bytes) {
  try {
    codec::Reader reader(bytes);
    auto value = reader.Take<T>();
    codec::Expect(reader.done(), "there are bytes past the end");
    return value;
  } catch (const codec::Malformed& fault) {
    return absl::DataLossError(fault.what());
  }
}

}  // namespace plimsoll
