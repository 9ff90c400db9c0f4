#include "plimsoll/server/access/authenticator.h"

#include <sys/stat.h>

#include <mutex>

#include "plimsoll/server/common/sha256.h"

namespace plimsoll {
namespace {

absl::Status UnknownToken() {
  return absl::UnauthenticatedError("the token is unknown or revoked");
}

absl::Status NoTokensFile() {
  return absl::UnavailableError(
      "the server cannot read its tokens, and lets nobody in until it can");
}

std::array<int64_t, 4> VersionOfFile(const std::filesystem::path& file) {
  struct stat about{};
  if (stat(file.c_str(), &about) != 0) return {-1};
  return {static_cast<int64_t>(about.st_ino), about.st_size, about.st_ctim.tv_sec,
          about.st_ctim.tv_nsec};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Authenticator>> Authenticator::Open(
    const std::filesystem::path& tokens, Warn warn) {
  auto authenticator = std::make_unique<Authenticator>(tokens, std::move(warn));
  if (authenticator->asks_for_tokens()) PLIMSOLL_TRY(authenticator->Reload());
  return authenticator;
}

absl::StatusOr<std::shared_ptr<Caller>> Authenticator::Identify(std::string_view token) {
  if (!asks_for_tokens()) return anyone_;
  if (token.empty()) return absl::UnauthenticatedError("this server needs a token");
  Refresh();
  if (unreadable_) return NoTokensFile();
  // The look-up is by hash, so its timing tells an attacker nothing about a valid token.
  const std::string hash = ToHex(Sha256::Of(token));
  const std::shared_lock lock(mutex_);
  const auto found = callers_.find(hash);
  if (found == callers_.end()) return UnknownToken();
  return found->second;
}

absl::Status Authenticator::Confirm(const Caller& caller) {
  if (!asks_for_tokens()) return absl::OkStatus();
  Refresh();
  if (unreadable_) return NoTokensFile();
  return caller.withdrawn ? UnknownToken() : absl::OkStatus();
}

void Authenticator::Refresh() {
  const auto now = std::chrono::steady_clock::now();
  if (now < fresh_until_.load()) return;
  const std::scoped_lock lock(mutex_);
  if (now < fresh_until_.load()) return;
  // A file that failed is read again even if unchanged, since the process may only have run out of
  // descriptors.
  if (unreadable_ || VersionOfFile(file_) != file_version_) {
    const absl::Status loaded = Reload();
    if (!unreadable_.exchange(!loaded.ok()) && !loaded.ok()) {
      warn_(fmt::format("nobody is let in until this is mended: {}", MessageOf(loaded)));
    }
  }
  fresh_until_ = now + kTokensRefresh;
}

absl::Status Authenticator::Reload() {
  file_version_ = VersionOfFile(file_);
  PLIMSOLL_ASSIGN(std::vector<Token> tokens, ReadTokens(file_));
  absl::flat_hash_map<std::string, std::shared_ptr<Caller>> next;
  for (const Token& token : tokens) {
    if (!token.revoked.empty()) continue;
    const auto known = callers_.find(token.sha256);
    if (known != callers_.end() && known->second->token() == token) {
      next.insert(callers_.extract(known));
    } else {
      next.emplace(token.sha256, std::make_shared<Caller>(token));
    }
  }
  // The callers that are left in the old map have had their tokens revoked, changed or removed.
  for (const auto& [hash, caller] : callers_) caller->withdrawn = true;
  callers_ = std::move(next);
  return absl::OkStatus();
}

}  // namespace plimsoll
