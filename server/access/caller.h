#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <atomic>
#include <chrono>
#include <initializer_list>

#include "plimsoll/server/access/tokens.h"

namespace plimsoll {

// Who may make a call. The operator always may.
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
inline constexpr Roles kTraders{Role::kGateway};
inline constexpr Roles kOverseers{Role::kMonitor};
inline constexpr Roles kTheHouse{Role::kGateway, Role::kMonitor};
inline constexpr Roles kEveryone{Role::kGateway, Role::kMonitor, Role::kMember};

// A token's holder, with what it has used. Thread-safe.
class Caller {
 public:
  static constexpr size_t kReaderRate = 200;
  static constexpr int kReaderCalls = 16;  // open at once
  // A reader's call counts once more for each such time that it keeps a core busy.
  static constexpr std::chrono::microseconds kWorkPerRequest{500};

  static absl::Status TooManyCalls();

  explicit Caller(Token token);

  const Token& token() const { return token_; }
  // A member or a monitor: nothing that it does may hold up trading.
  bool is_reader() const { return token_.role == Role::kMember || token_.role == Role::kMonitor; }
  bool Sees(const AccountId& code) const {
    return token_.role != Role::kMember || codes_.contains(code);
  }

  absl::Status CheckRole(Roles allowed) const;
  // ResourceExhausted once it is a second ahead of its rate.
  absl::Status Spend(size_t requests);
  void ChargeFor(std::chrono::nanoseconds work);
  // Runs it, and charges a reader for the time that it kept this thread busy.
  absl::Status Metered(absl::FunctionRef<absl::Status()> work);

  std::atomic<int> open_calls = 0;
  std::atomic<bool> withdrawn = false;  // its token has been revoked or changed

 private:
  bool Advance(size_t requests, bool may_refuse);

  const Token token_;
  const absl::flat_hash_set<AccountId> codes_;
  const size_t rate_;
  std::atomic<std::chrono::steady_clock::time_point> paid_until_{};
};

}  // namespace plimsoll
