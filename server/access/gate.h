#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <functional>
#include <memory>
#include <shared_mutex>

#include "plimsoll/server/access/caller.h"

namespace plimsoll {

// The token in an authorization header.
inline std::string_view BearerToken(std::string_view header) {
  constexpr std::string_view kScheme = "Bearer ";
  return EqualsInAnyCase(header.substr(0, kScheme.size()), kScheme) ? header.substr(kScheme.size())
                                                                    : header;
}

// Tells who is calling, by the tokens file as it is now. Thread-safe.
class Gate {
 public:
  using Warn = std::function<void(const std::string&)>;

  // With no file, every caller is the operator.
  static absl::StatusOr<std::unique_ptr<Gate>> Open(const std::filesystem::path& tokens, Warn warn);

  Gate(std::filesystem::path tokens, Warn warn)
      : file_(std::move(tokens)), warn_(std::move(warn)) {}

  bool asks_for_tokens() const { return !file_.empty(); }
  // While the file cannot be read nobody is let in, since it may hold a revocation.
  absl::StatusOr<std::shared_ptr<Caller>> Identify(std::string_view token);
  // For each message on a connection that was identified earlier.
  absl::Status Confirm(const Caller& caller);

 private:
  using FileVersion = std::array<int64_t, 4>;

  void Refresh();
  absl::Status Reload();  // needs the lock

  const std::filesystem::path file_;
  const Warn warn_;
  const std::shared_ptr<Caller> anyone_ =
      std::make_shared<Caller>(Token{"(anonymous)", Role::kOperator});
  std::atomic<std::chrono::steady_clock::time_point> fresh_until_{};
  std::atomic<bool> unreadable_ = false;
  std::shared_mutex mutex_;
  FileVersion file_version_{};
  absl::flat_hash_map<std::string, std::shared_ptr<Caller>> callers_;  // by hash
};

}  // namespace plimsoll
