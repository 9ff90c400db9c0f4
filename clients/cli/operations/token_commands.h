#pragma once

#include "plimsoll/server/access/tokens.h"

namespace plimsoll {

struct TokenArguments {
  std::filesystem::path file;
  std::string name;
  std::optional<Role> role;
  std::vector<std::string> codes;
  size_t rate = 0;
  bool json = false;
};

absl::Status RunCreateToken(const TokenArguments& arguments);
absl::Status RunRevokeToken(const TokenArguments& arguments);
absl::Status RunListTokens(const TokenArguments& arguments);

}  // namespace plimsoll
