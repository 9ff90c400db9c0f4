#include "plimsoll/server/api/http/parameters.h"

#include <algorithm>
#include <charconv>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {
namespace {

absl::StatusOr<std::string> Unescape(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      plain += text[i] == '+' ? ' ' : text[i];
      continue;
    }
    const std::string_view digits = text.substr(i + 1, 2);
    uint8_t byte = 0;
    if (std::from_chars(digits.begin(), digits.end(), byte, 16).ptr - digits.begin() != 2)
      return BadInput("{} has a % that two hex digits do not follow", Quote(text));
    plain += static_cast<char>(byte);
    i += 2;
  }
  return plain;
}

}  // namespace

absl::StatusOr<Parameters> Parameters::Parse(std::string_view query,
                                             const std::vector<std::string>& known) {
  Parameters parameters;
  while (!query.empty()) {
    const std::string_view pair = query.substr(0, query.find('&'));
    query.remove_prefix(std::min(query.size(), pair.size() + 1));
    if (pair.empty()) continue;
    const size_t equals = std::min(pair.find('='), pair.size());
    PLIMSOLL_ASSIGN(std::string name, Unescape(pair.substr(0, equals)));
    if (std::ranges::count(known, name) == 0)
      return BadInput("{} is an unknown parameter; {}", Quote(name),
                      known.empty() ? "the route takes none" : Suggest(name, known));
    PLIMSOLL_ASSIGN(std::string value, Unescape(pair.substr(std::min(equals + 1, pair.size()))));
    parameters.values_.emplace(std::move(name), std::move(value));
  }
  return parameters;
}

std::vector<std::string> Parameters::All(const std::string& name) const {
  std::vector<std::string> all;
  for (auto [value, end] = values_.equal_range(name); value != end; ++value)
    all.push_back(value->second);
  return all;
}

absl::StatusOr<std::string> Parameters::One(const std::string& name) const {
  const std::vector<std::string> all = All(name);
  if (all.size() > 1) return BadInput("{}: is given twice", name);
  return all.empty() ? "" : all.front();
}

absl::StatusOr<size_t> Parameters::Count(const std::string& name, size_t by_default) const {
  PLIMSOLL_ASSIGN(const std::string text, One(name));
  if (text.empty()) return by_default;
  if (const std::optional<int> count = ParseDigits(text)) return static_cast<size_t>(*count);
  return BadInput("{}: {} is not a whole number", name, Quote(text));
}

absl::StatusOr<AccountId> Parameters::Account() const {
  PLIMSOLL_ASSIGN(std::string account, One("account"));
  return AccountId(std::move(account));
}

}  // namespace plimsoll
