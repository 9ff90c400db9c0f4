#include "plimsoll/clients/cpp/known_servers.h"

namespace plimsoll {

absl::Status FindFirstServer(std::span<const Address> servers, std::chrono::milliseconds timeout,
                             ProbeServer probe, SlowIf slow_if,
                             absl::FunctionRef<bool(const absl::Status&)> ends_search) {
  if (servers.size() > 1) {
    const std::chrono::milliseconds quick = std::min(kQuickTimeout, timeout);
    bool one_was_slow = false;
    for (const Address& server : servers) {
      const auto end = std::chrono::steady_clock::now() + quick;
      absl::Status status = probe(server.ToString(), quick, /*cluster_only=*/one_was_slow);
      if (status.ok() || ends_search(status)) return status;
      one_was_slow |= slow_if == SlowIf::kDeadlineExceeded
                          ? absl::IsDeadlineExceeded(status)
                          : std::chrono::steady_clock::now() >= end;
    }
  }
  Faults faults;
  for (const Address& server : servers) {
    absl::Status status = probe(server.ToString(), timeout, /*cluster_only=*/false);
    if (status.ok() || ends_search(status)) return status;
    faults.Add(status);
  }
  return At("no server answers", faults.ToStatus());
}

}  // namespace plimsoll
