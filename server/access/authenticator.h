#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <functional>
#include <memory>
#include <shared_mutex>

#include "plimsoll/server/access/caller.h"

// server/access decides who may connect, and what each caller may do and see. A Listener limits
// connections. The Authenticator turns a token into a Caller, using the file that tokens.h reads
// and writes. The Caller has the role and the rate limit, and a CallerView hides other members'
// codes from it. Membership says whether a server in a cluster may answer at all.
namespace plimsoll {

// Returns the token in an Authorization header, with or without the prefix "Bearer ".
inline std::string_view BearerToken(std::string_view header) {
  constexpr std::string_view kScheme = "Bearer ";
  return EqualsInAnyCase(header.substr(0, kScheme.size()), kScheme) ? header.substr(kScheme.size())
                                                                    : header;
}

// Identifies callers by their tokens. It reloads the tokens file when that changes, so a token can
// be added or revoked without a restart. Thread-safe.
class Authenticator {
 public:
  using Warn = std::function<void(const std::string&)>;

  // If the path `tokens` is empty, every caller is the operator.
  static absl::StatusOr<std::unique_ptr<Authenticator>> Open(const std::filesystem::path& tokens,
                                                             Warn warn);

  Authenticator(std::filesystem::path tokens, Warn warn)
      : file_(std::move(tokens)), warn_(std::move(warn)) {}

  bool asks_for_tokens() const { return !file_.empty(); }
  // Returns the holder of `token`, or Unauthenticated. While the file cannot be read, every caller
  // gets Unavailable, since the file may hold a revocation.
  absl::StatusOr<std::shared_ptr<Caller>> Identify(std::string_view token);
  // Checks that a caller identified earlier still has a valid token. Call it for each message of a
  // long-lived connection.
  absl::Status Confirm(const Caller& caller);

 private:
  // The file's inode, size and time of change (seconds and nanoseconds).
  using FileVersion = std::array<int64_t, 4>;

  // Reloads the file if it has changed. It looks at most once in each kTokensRefresh.
  void Refresh();
  // The caller must hold mutex_, once other threads can use the authenticator.
  absl::Status Reload();

  const std::filesystem::path file_;
  const Warn warn_;
  const std::shared_ptr<Caller> anyone_ =
      std::make_shared<Caller>(Token{"(anonymous)", Role::kOperator});
  std::atomic<std::chrono::steady_clock::time_point> fresh_until_{};
  std::atomic<bool> unreadable_ = false;
  std::shared_mutex mutex_;
  FileVersion file_version_{};
  // The key is the token's hash.
  absl::flat_hash_map<std::string, std::shared_ptr<Caller>> callers_;
};

}  // namespace plimsoll
