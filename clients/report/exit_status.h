#pragma once

#include <fmt/core.h>

#include <cstdio>
#include <exception>
#include <string_view>

#include "plimsoll/engine/core/status.h"

// This folder has what the programs `plimsoll` and `plimsoll-bench` share for their output: exit
// statuses, text tables, quoting for CSV and HTML, a progress bar, and the safe writing of a file.
namespace plimsoll {

inline constexpr int kExitBadInput = 2;

// Prints an error, and gives the status to exit with: 0 done, 2 bad input, 1 any other failure.
inline int ExitStatus(std::string_view program, absl::Status status) {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    status.Update(absl::DataLossError("cannot write to standard output"));
  }
  if (status.ok()) return 0;
  fmt::print(stderr, "{}\n", MessageOf(At(program, status)));
  return IsBadInput(status) ? kExitBadInput : 1;
}

// Turns an exception from a library, such as for want of memory, into a message and status 1.
template <typename Main>
int GuardedMain(const char* program, const Main& main) noexcept {
  try {
    return main();
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s: %s\n", program, error.what()));
    return 1;
  }
}

// Writes to standard output. If that fails, ExitStatus reports it at the end.
inline void Print(std::string_view text) {
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stdout));
}

}  // namespace plimsoll
