#include "plimsoll/clients/cli/server_link.h"

#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {

absl::StatusOr<Client> Connect(const ServerLink& link) {
  ClientOptions options = link.options;
  if (!link.token_file.empty()) {
    const absl::StatusOr<std::string> bytes = ReadBytes(link.token_file, kMebibyte);
    const absl::StatusOr<Text> text = bytes.ok() ? Decode(*bytes) : bytes.status();
    PLIMSOLL_TRY(At(Label(link.token_file), text.status()));
    options.token = Trim(text->utf8);
    if (options.token.empty()) return BadInput("{}: holds no token", Label(link.token_file));
  }
  return Client::Connect(link.addresses, options);
}

}  // namespace plimsoll
