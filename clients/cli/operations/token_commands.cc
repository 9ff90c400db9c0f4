#include "plimsoll/clients/cli/operations/token_commands.h"

#include <fmt/format.h>

#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

std::vector<std::string> CodesOf(const Token& token) {
  std::vector<std::string> codes;
  codes.reserve(token.codes.size());
  for (const AccountId& code : token.codes) codes.push_back(code.text());
  return codes;
}

}  // namespace

absl::Status RunCreateToken(const TokenArguments& arguments) {
  Token token{.name = arguments.name,
              .role = arguments.role.value_or(Role::kMember),
              .rate = arguments.rate};
  for (const std::string& code : arguments.codes) token.codes.emplace_back(code);
  PLIMSOLL_ASSIGN(const std::string secret, CreateToken(arguments.file, token));
  JsonWriter json;
  json.Field("name", token.name);
  json.Field("token", secret);
  Print(arguments.json ? json.Finish() : secret + "\n");
  return absl::OkStatus();
}

absl::Status RunRevokeToken(const TokenArguments& arguments) {
  PLIMSOLL_ASSIGN(const bool was_good, RevokeToken(arguments.file, arguments.name));
  JsonWriter json;
  json.Field("name", arguments.name);
  json.Field("repeated", !was_good);
  Print(arguments.json ? json.Finish()
                       : fmt::format("{} {}.\n", Quote(arguments.name),
                                     was_good ? "is revoked" : "was revoked already"));
  return absl::OkStatus();
}

absl::Status RunListTokens(const TokenArguments& arguments) {
  PLIMSOLL_ASSIGN(const std::vector<Token> tokens, ReadTokens(arguments.file));
  JsonWriter json;
  TextTable table({"name", "role", "codes", "created", "revoked", "rate"}, 5);
  json.Objects("tokens", tokens, [&](const Token& token) {
    json.Field("name", token.name);
    json.Field("role", NameOf(token.role));
    json.Field("codes", CodesOf(token));
    json.Field("rate", token.rate > 0 ? std::optional(token.rate) : std::nullopt);
    json.Field("created", token.created);
    json.Field("revoked", token.revoked.empty() ? std::nullopt : std::optional(token.revoked));
    table.AddRow({token.name, std::string(NameOf(token.role)),
                  fmt::format("{}", fmt::join(CodesOf(token), ", ")), token.created, token.revoked,
                  token.rate > 0 ? std::to_string(token.rate) : ""});
  });
  Print(arguments.json ? json.Finish() : table.ToString());
  return absl::OkStatus();
}

}  // namespace plimsoll
