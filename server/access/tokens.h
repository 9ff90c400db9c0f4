#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"

// The tokens file, which lists who may call the server. It holds each token's hash, and never the
// token itself. docs/stored-format.md has its format.
namespace plimsoll {

enum class Role : uint8_t { kOperator, kGateway, kMonitor, kMember };

constexpr Names<Role, 4> NamesOf(Role /*tag*/) {
  return {{{Role::kOperator, "operator"},
           {Role::kGateway, "gateway"},
           {Role::kMonitor, "monitor"},
           {Role::kMember, "member"}}};
}

// A server's view of the file is never older than this. CreateToken and RevokeToken wait for
// longer, so their change is in force when they return.
inline constexpr std::chrono::milliseconds kTokensRefresh{10};

// One entry of the tokens file.
struct Token {
  std::string name;  // A name is never reused, since the audit trail identifies callers by it.
  Role role = Role::kMember;
  std::vector<AccountId> codes;  // A member may see these codes. Other roles have none listed.
  size_t rate = 0;               // The rate is in requests a second. Zero means the role's default.
  std::string sha256;            // This is the hash of the secret, in hex.
  std::string created;
  std::string revoked;  // This is when the token was revoked. It is empty while the token is valid.

  std::string member;  // In place of `codes`, the token sees each code while it is this member's.

  bool operator==(const Token&) const = default;
};

// `label` names the file in error messages.
absl::StatusOr<std::vector<Token>> ParseTokens(std::string_view bytes, const std::string& label);
absl::StatusOr<std::vector<Token>> ReadTokens(const std::filesystem::path& file);
std::string TokensText(const std::vector<Token>& tokens);

// Draws a secret, adds `token` to the file with that secret's hash, and returns the secret. It
// creates the file if there is none.
absl::StatusOr<std::string> CreateToken(const std::filesystem::path& file, Token token);
// Returns false if the token was revoked already.
absl::StatusOr<bool> RevokeToken(const std::filesystem::path& file, const std::string& name);

}  // namespace plimsoll
