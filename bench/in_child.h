#pragma once

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <type_traits>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// Calls `measure` in a process of its own, since a process's peak memory never falls. It forks, so
// no other thread may be running. The result must be plain data. `failure` is the error if none
// comes.
template <typename Measure>
std::invoke_result_t<Measure> MeasureInChild(const Measure& measure, const char* failure) {
  using Result = typename std::invoke_result_t<Measure>::value_type;
  static_assert(std::is_trivially_copyable_v<Result>);
  std::array<int, 2> pipe_ends{};
  if (pipe(pipe_ends.data()) != 0) return absl::InternalError("cannot make a pipe");
  const pid_t child = fork();
  if (child == 0) {
    const absl::StatusOr<Result> result = measure();
    if (!result.ok()) fmt::print(stderr, "{}\n", MessageOf(result.status()));
    _exit(result.ok() && write(pipe_ends[1], &*result, sizeof(Result)) == sizeof(Result) ? 0 : 1);
  }
  close(pipe_ends[1]);
  Result result;
  const bool measured = child > 0 && read(pipe_ends[0], &result, sizeof(result)) == sizeof(result);
  close(pipe_ends[0]);
  if (child > 0) waitpid(child, nullptr, 0);
  if (!measured) return absl::InternalError(failure);
  return result;
}

}  // namespace plimsoll
