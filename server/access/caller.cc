#include "plimsoll/server/access/caller.h"

#include <algorithm>
#include <ctime>

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kBurst{1};
constexpr std::chrono::seconds kLongestDebt{10};

std::chrono::nanoseconds WorkOfThisThread() {
  timespec used{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  return std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
}

}  // namespace

Caller::Caller(Token token)
    : token_(std::move(token)),
      codes_(token_.codes.begin(), token_.codes.end()),
      rate_(token_.rate == 0 && is_reader() ? kReaderRate : token_.rate) {}

absl::Status Caller::TooManyCalls() {
  return absl::ResourceExhaustedError(
      fmt::format("the token has {} calls open, and may have no more", kReaderCalls));
}

absl::Status Caller::CheckRole(Roles allowed) const {
  if (allowed.Has(token_.role)) return absl::OkStatus();
  return absl::PermissionDeniedError(
      fmt::format("a {}'s token may not make this call", NameOf(token_.role)));
}

absl::Status Caller::Spend(size_t requests) {
  if (rate_ == 0 || Advance(requests, true)) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      fmt::format("the token is past its {} requests a second; wait and send it again", rate_));
}

void Caller::ChargeFor(std::chrono::nanoseconds work) {
  if (rate_ > 0 && work >= kWorkPerRequest)
    Advance(static_cast<size_t>(work / kWorkPerRequest), false);
}

absl::Status Caller::Metered(absl::FunctionRef<absl::Status()> work) {
  if (!is_reader()) return work();
  const std::chrono::nanoseconds before = WorkOfThisThread();
  absl::Status done = work();
  ChargeFor(WorkOfThisThread() - before);
  return done;
}

bool Caller::Advance(size_t requests, bool may_refuse) {
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::nanoseconds cost(static_cast<int64_t>(requests * 1'000'000'000 / rate_));
  auto before = paid_until_.load();
  do {
    if (may_refuse && before >= now + kBurst) return false;
  } while (!paid_until_.compare_exchange_weak(
      before, std::min(std::max(before, now) + cost, now + kLongestDebt)));
  return true;
}

}  // namespace plimsoll
