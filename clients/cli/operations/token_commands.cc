#include <fmt/format.h>

#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/server/access/tokens.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {
namespace {

// `list` sets only `file`, and `revoke` only that and `name`.
struct TokenArguments : CommonArguments {
  std::filesystem::path file;
  std::string name;
  std::optional<Role> role;
  std::vector<std::string> codes;
  std::string member;
  size_t rate = 0;
};

std::vector<std::string> CodesOf(const Token& token) {
  std::vector<std::string> codes;
  codes.reserve(token.codes.size());
  for (const AccountId& code : token.codes) codes.push_back(code.text());
  return codes;
}

void AddTokenFile(CLI::App* command, std::filesystem::path& file) {
  AddFile(command, "--tokens", "The file that the server is given", file)->required();
}

void AddTokenName(CLI::App* command, std::string& name) {
  command->add_option("name", name, "As the audit shows it")->required();
}

absl::Status RunCreateToken(const TokenArguments& arguments) {
  Token token{.name = arguments.name,
              .role = arguments.role.value_or(Role::kMember),
              .rate = arguments.rate,
              .member = arguments.member};
  for (const std::string& code : arguments.codes) token.codes.emplace_back(code);
  PLIMSOLL_ASSIGN(const std::string secret, CreateToken(arguments.file, token));
  JsonWriter json;
  json.Field("name", token.name);
  json.Field("token", secret);
  Print(arguments.json ? json.Finish() : secret + "\n");
  return absl::OkStatus();
}

void AddCreateToken(CommandTable& table, CLI::App* parent) {
  auto [command, arguments] =
      table.Add(RunCreateToken, "create", "Make one and print it, this once",
                {"token create --tokens tokens.toml bank --role member --code DEALER"}, parent);
  AddTokenFile(command, arguments.file);
  AddTokenName(command, arguments.name);
  AddNamed(command, "--role", "What it may do", arguments.role)->required();
  command->add_option("--code", arguments.codes, "A member's settlement code; give it for each")
      ->type_name("CODE")
      ->allow_extra_args(false);
  AddText(command, "--member", "In place of --code: whichever codes are this member's",
          arguments.member)
      ->type_name("NAME");
  AddCount(command, "--rate", "Requests a second. Default: 200 for a member or a monitor",
           arguments.rate);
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

void AddRevokeToken(CommandTable& table, CLI::App* parent) {
  auto [command, arguments] = table.Add(RunRevokeToken, "revoke", "Shut its holder out, at once",
                                        {"token revoke --tokens tokens.toml bank"}, parent);
  AddTokenFile(command, arguments.file);
  AddTokenName(command, arguments.name);
}

absl::Status RunListTokens(const TokenArguments& arguments) {
  PLIMSOLL_ASSIGN(const std::vector<Token> tokens, ReadTokens(arguments.file));
  JsonWriter json;
  TextTable table({"name", "role", "codes", "created", "revoked", "rate"}, 5);
  json.Objects("tokens", tokens, [&](const Token& token) {
    json.Field("name", token.name);
    json.Field("role", NameOf(token.role));
    json.Field("codes", CodesOf(token));
    json.FieldOrNull("member", token.member);
    json.Field("rate", token.rate > 0 ? std::optional(token.rate) : std::nullopt);
    json.Field("created", token.created);
    json.Field("revoked", token.revoked.empty() ? std::nullopt : std::optional(token.revoked));
    table.AddRow({token.name, std::string(NameOf(token.role)),
                  token.member.empty() ? fmt::format("{}", fmt::join(CodesOf(token), ", "))
                                       : "those of " + token.member,
                  token.created, token.revoked, token.rate > 0 ? std::to_string(token.rate) : ""});
  });
  Print(arguments.json ? json.Finish() : table.ToString());
  return absl::OkStatus();
}

void AddListTokens(CommandTable& table, CLI::App* parent) {
  auto [command, arguments] = table.Add(RunListTokens, "list", "Show all that were ever made",
                                        {"token list --tokens tokens.toml"}, parent);
  AddTokenFile(command, arguments.file);
}

}  // namespace

void AddTokenCommands(CommandTable& table) {
  CLI::App* token = table.AddParent("token", "Make, revoke and list the tokens that let callers in",
                                    {"token create --tokens tokens.toml house --role operator"});
  AddCreateToken(table, token);
  AddRevokeToken(table, token);
  AddListTokens(table, token);
}

}  // namespace plimsoll
