#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <atomic>
#include <chrono>
#include <initializer_list>

#include "plimsoll/server/access/tokens.h"

namespace plimsoll {

// The set of roles that may make a call. It always includes the operator.
class Roles {
 public:
  constexpr Roles(std::initializer_list<Role> others) {
    for (const Role role : others) bits_ |= BitOf(role);
  }
  constexpr bool Has(Role role) const { return (bits_ & BitOf(role)) != 0; }

 private:
  static constexpr unsigned BitOf(Role role) { return 1U << static_cast<unsigned>(role); }

  unsigned bits_ = BitOf(Role::kOperator);
};

inline constexpr Roles kOperatorOnly{Role::kOperator};
inline constexpr Roles kGateways{Role::kGateway};
inline constexpr Roles kMonitors{Role::kMonitor};
inline constexpr Roles kAllButMembers{Role::kGateway, Role::kMonitor};
inline constexpr Roles kReaders{Role::kMonitor, Role::kMember};
inline constexpr Roles kEveryone{Role::kGateway, Role::kMonitor, Role::kMember};

// The holder of one token: what it may see, and how much of its rate limit it has used. All the
// connections that present a token share one Caller. Thread-safe.
class Caller {
 public:
  // A reader (see is_reader) may make this many requests a second, unless its token has a rate.
  static constexpr size_t kReaderRate = 200;
  static constexpr int kReaderCalls = 16;  // A reader may have this many calls open at once.
  // A reader is charged one more request for each such span of CPU time that its call takes.
  static constexpr std::chrono::microseconds kWorkPerRequest{500};

  // The error for a reader that already has kReaderCalls open.
  static absl::Status TooManyCalls();

  explicit Caller(Token token);

  const Token& token() const { return token_; }
  // Members and monitors are readers. They are throttled, so that they cannot hold up trading.
  bool is_reader() const { return token_.role == Role::kMember || token_.role == Role::kMonitor; }
  // A member sees only its token's codes, or its member's. Every other role sees all codes.
  bool Sees(const AccountId& code, std::string_view member_of_code) const {
    return token_.role != Role::kMember || codes_.contains(code) ||
           (!token_.member.empty() && token_.member == member_of_code);
  }

  absl::Status CheckRole(Roles allowed) const;
  // Counts requests against the rate limit. Returns ResourceExhausted, and counts nothing, if the
  // caller is already a second's worth of requests ahead of its rate.
  absl::Status Spend(size_t requests);
  // Counts CPU time against the rate limit, at kWorkPerRequest. Only later calls can be refused.
  void ChargeFor(std::chrono::nanoseconds work);
  // Runs `work`, and charges a reader for the CPU time that this thread spent on it.
  absl::Status Metered(absl::FunctionRef<absl::Status()> work);

  std::atomic<int> open_calls = 0;  // The code that serves the calls keeps this count.
  // The Authenticator sets this when the token is revoked or changed.
  std::atomic<bool> withdrawn = false;

 private:
  // Adds the requests' cost to paid_until_. Returns false if it refuses them instead.
  bool Advance(size_t requests, bool may_refuse);

  const Token token_;
  const absl::flat_hash_set<AccountId> codes_;
  const size_t rate_;  // The rate is in requests a second. Zero means no limit.
  // The time at which the requests so far would end, if they were spaced evenly at `rate_`.
  std::atomic<std::chrono::steady_clock::time_point> paid_until_{};
};

}  // namespace plimsoll
