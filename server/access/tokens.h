#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/names.h"

// The file of those who may call. It holds each token's hash, and never the token.
namespace plimsoll {

enum class Role : uint8_t { kOperator, kGateway, kMonitor, kMember };

constexpr Names<Role, 4> NamesOf(Role /*tag*/) {
  return {{{Role::kOperator, "operator"},
           {Role::kGateway, "gateway"},
           {Role::kMonitor, "monitor"},
           {Role::kMember, "member"}}};
}

// The longest that a server goes without looking at the file. Its writers wait that out, so a
// change is in force when they return.
inline constexpr std::chrono::milliseconds kTokensRefresh{10};

struct Token {
  std::string name;  // never used twice, since the audit goes by it
  Role role = Role::kMember;
  std::vector<AccountId> codes;  // a member's
  size_t rate = 0;               // requests a second; zero for the role's own
  std::string sha256;            // in hex
  std::string created;
  std::string revoked;  // empty while it is good

  bool operator==(const Token&) const = default;
};

absl::StatusOr<std::vector<Token>> ParseTokens(std::string_view bytes, const std::string& label);
absl::StatusOr<std::vector<Token>> ReadTokens(const std::filesystem::path& file);
std::string TokensText(const std::vector<Token>& tokens);

// Gives the secret. The file is made if need be.
absl::StatusOr<std::string> CreateToken(const std::filesystem::path& file, Token token);
// False if it was revoked already.
absl::StatusOr<bool> RevokeToken(const std::filesystem::path& file, const std::string& name);

}  // namespace plimsoll
