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

// Passes the bytes of EncodeWhole to `sink`, without ever holding the archived orders' all at once.
template <typename T>
void EncodeWhole(const T& value, const codec::Sink& sink,
                 codec::Purpose purpose = codec::Purpose::kStorage) {
  std::string bytes;
  std::vector<codec::LeftOut> left_out;
  codec::Writer(bytes, &left_out, purpose).Put(value);
  size_t done = 0;
  for (const codec::LeftOut& run : left_out) {
    sink(std::string_view(bytes).substr(done, run.offset - done));
    done = run.offset;
    run.write(sink);
  }
  sink(std::string_view(bytes).substr(done));
}

// Decodes one value that must fill the reader's bytes exactly. Bad or extra bytes are DataLoss.
template <typename T>
absl::StatusOr<T> DecodeWhole(codec::Reader reader) {
  try {
    auto value = reader.Take<T>();
    codec::Expect(reader.done(), "there are bytes past the end");
    return value;
  } catch (const codec::Malformed& fault) {
    return absl::DataLossError(fault.what());
  }
}

template <typename T>
absl::StatusOr<T> DecodeWhole(std::string_view bytes) {
  return DecodeWhole<T>(codec::Reader(bytes));
}

}  // namespace plimsoll
