#include "plimsoll/server/access/tokens.h"

#include <fcntl.h>
#include <openssl/rand.h>
#include <sys/file.h>

#include <algorithm>
#include <set>
#include <thread>

#include "plimsoll/engine/input/tables/toml_section.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/common/durable_file.h"
#include "plimsoll/server/common/sha256.h"
#include "plimsoll/server/common/utc_time.h"

namespace plimsoll {
namespace {

constexpr int64_t kTokensFormat = 2;  // Format 2 adds `member`.
constexpr int64_t kHighestRate = 999'999'999;
constexpr size_t kSecretBytes = 32;

absl::Status CheckToken(const Token& token) {
  PLIMSOLL_TRY(CheckId("name", token.name));
  if (token.name.starts_with('(')) return BadInput("name: brackets mark the audit's own names");
  for (const AccountId& code : token.codes) PLIMSOLL_TRY(CheckId("codes", code.text()));
  if (!token.member.empty()) {
    PLIMSOLL_TRY(CheckId("member", token.member));
    if (token.role != Role::kMember || !token.codes.empty())
      return BadInput("member: is only for a member's token, in place of its codes");
  } else if ((token.role == Role::kMember) == token.codes.empty()) {
    return BadInput(
        "codes: a member needs at least one or its member's name, and no other role takes any");
  }
  if (token.sha256.size() != 2 * Sha256::kBytes ||
      token.sha256.find_first_not_of("0123456789abcdef") != std::string::npos) {
    return BadInput("sha256: must be 64 digits in lower-case hex");
  }
  return absl::OkStatus();
}

Token ReadToken(const Section& table) {
  table.Require({"name", "role", "sha256"});
  Token token{
      .name = table.Get<std::string>("name").value_or(""),
      .role = table.Get<Role>("role").value_or(Role::kMember),
      .rate = static_cast<size_t>(table.Within<int64_t>("rate", 1, kHighestRate).value_or(0)),
      .sha256 = table.Get<std::string>("sha256").value_or(""),
      .created = table.Get<std::string>("created").value_or(""),
      .revoked = table.Get<std::string>("revoked").value_or(""),
      .member = table.Get<std::string>("member").value_or("")};
  for (const std::string& code :
       table.Get<std::vector<std::string>>("codes").value_or(std::vector<std::string>())) {
    token.codes.emplace_back(code);
  }
  if (table.Has("revoked") && token.revoked.empty()) table.Fail("revoked", "must say when");
  table.Check("", CheckToken(token));
  return token;
}

// Reads, changes and rewrites the file under a lock, so that two commands that run at once cannot
// undo each other's work.
absl::Status ChangeTokens(const std::filesystem::path& file, bool may_be_new,
                          const std::function<absl::Status(std::vector<Token>&)>& change) {
  if (!may_be_new) PLIMSOLL_TRY(ReadTokens(file).status());
  PLIMSOLL_ASSIGN(const Descriptor lock,
                  Descriptor::Open(file.string() + ".lock", O_RDONLY | O_CREAT));
  if (flock(lock.get(), LOCK_EX) != 0) return FileError(file);
  std::vector<Token> tokens;
  if (std::error_code error; std::filesystem::exists(file, error) || error) {
    PLIMSOLL_ASSIGN(tokens, ReadTokens(file));
  }
  PLIMSOLL_TRY(change(tokens));
  PLIMSOLL_TRY(ReplaceFile(file, TokensText(tokens)));
  std::this_thread::sleep_for(2 * kTokensRefresh);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<Token>> ParseTokens(std::string_view bytes, const std::string& label) {
  const absl::StatusOr<Text> text = Decode(bytes);
  absl::StatusOr<TomlNode> tree = text.ok() ? ParseToml(text->utf8) : text.status();
  if (!tree.ok()) return BadInput("{}, {}", label, MessageOf(tree.status()));
  TomlDocument document{.label = label, .root = *std::move(tree)};
  const Section root(document, document.root, "");
  root.Require({"format"});
  if (const int64_t format = root.Get<int64_t>("format").value_or(kTokensFormat);
      format < 1 || format > kTokensFormat) {
    return BadInput("{}: is in format {}, and this release reads up to format {}", label, format,
                    kTokensFormat);
  }
  std::vector<Token> tokens;
  std::set<std::string> names;
  std::set<std::string> hashes;
  for (const Section& table : root.ListedTables("token")) {
    tokens.push_back(ReadToken(table));
    if (!names.insert(tokens.back().name).second) table.Fail("name", "is another token's too");
    if (!hashes.insert(tokens.back().sha256).second) table.Fail("sha256", "is another token's too");
  }
  PLIMSOLL_TRY(document.Finish());
  return tokens;
}

absl::StatusOr<std::vector<Token>> ReadTokens(const std::filesystem::path& file) {
  const absl::StatusOr<std::string> bytes = ReadBytes(file, 64 * kMebibyte);
  PLIMSOLL_TRY(At(Label(file), bytes.status()));
  return ParseTokens(*bytes, Label(file));
}

std::string TokensText(const std::vector<Token>& tokens) {
  // The file gets the earliest format that can hold it, so that an earlier release reads it too.
  const bool fits_first = std::ranges::all_of(tokens, &std::string::empty, &Token::member);
  std::string text =
      fmt::format("# Written by `plimsoll token`.\nformat = {}\n", fits_first ? 1 : kTokensFormat);
  for (const Token& token : tokens) {
    text += fmt::format("\n[[token]]\nname = {}\nrole = \"{}\"\n", TomlText(token.name),
                        NameOf(token.role));
    if (!token.codes.empty()) {
      text += "codes = [\n";
      for (const AccountId& code : token.codes)
        text += fmt::format("  {},\n", TomlText(code.text()));
      text += "]\n";
    }
    if (!token.member.empty()) text += fmt::format("member = {}\n", TomlText(token.member));
    if (token.rate > 0) text += fmt::format("rate = {}\n", token.rate);
    text += fmt::format("sha256 = \"{}\"\ncreated = {}\n", token.sha256, TomlText(token.created));
    if (!token.revoked.empty()) text += fmt::format("revoked = {}\n", TomlText(token.revoked));
  }
  return text;
}

absl::StatusOr<std::string> CreateToken(const std::filesystem::path& file, Token token) {
  std::string random(kSecretBytes, '\0');
  if (RAND_priv_bytes(reinterpret_cast<unsigned char*>(random.data()), kSecretBytes) != 1) {
    return absl::UnavailableError("the system gives no random numbers");
  }
  // A secret of 256 random bits cannot be guessed from its hash, so the hash needs no salt.
  std::string secret = "plimsoll_" + ToHex(random);
  token.sha256 = ToHex(Sha256::Of(secret));
  token.created = TimeText(UtcNow());
  PLIMSOLL_TRY(CheckToken(token));
  PLIMSOLL_TRY(ChangeTokens(file, true, [&](std::vector<Token>& tokens) {
    if (std::ranges::count(tokens, token.name, &Token::name) > 0) {
      return BadInput("name: {} has been used, and the audit must tell tokens apart; take another",
                      Quote(token.name));
    }
    tokens.push_back(token);
    return absl::OkStatus();
  }));
  return secret;
}

absl::StatusOr<bool> RevokeToken(const std::filesystem::path& file, const std::string& name) {
  bool was_good = false;
  PLIMSOLL_TRY(ChangeTokens(file, false, [&](std::vector<Token>& tokens) {
    const auto found = std::ranges::find(tokens, name, &Token::name);
    if (found == tokens.end()) return BadInput("{}: has no token {}", Label(file), Quote(name));
    was_good = found->revoked.empty();
    if (was_good) found->revoked = TimeText(UtcNow());
    return absl::OkStatus();
  }));
  return was_good;
}

}  // namespace plimsoll
