#include <cstddef>
#include <cstdint>

#include "plimsoll/tests/fuzz/targets.h"

// libFuzzer's way in. The build names the target.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  plimsoll::fuzz::PLIMSOLL_FUZZ_TARGET({reinterpret_cast<const char*>(data), size});
  return 0;
}
