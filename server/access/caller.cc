#include "plimsoll/server/access/caller.h"

#include <algorithm>

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kBurst{1};
constexpr std::chrono::seconds kLongestDebt{10};

}  // namespace

Caller::Caller(Token token)
    : token_(std::move(token)),
      codes_(token_.codes.begin(), token_.codes.end()),
      rate_(token_.rate == 0 && is_reader() ? kReaderRate : token_.rate) {}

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
