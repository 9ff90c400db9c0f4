#include "plimsoll/clients/cli/server_link.h"

#include <cstdlib>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/common/address.h"

namespace plimsoll {

void ServerLink::UseDefaultAddresses() {
  const char* variable = std::getenv("PLIMSOLL_SERVER");
  if (variable != nullptr && *variable != '\0') {
    addresses = variable;
    origin = fmt::format("the address {} came from $PLIMSOLL_SERVER, since --server was not given",
                         Quote(addresses));
  } else {
    addresses = kDefaultAddress;
    origin = fmt::format(
        "the address {} is the default, since neither --server nor $PLIMSOLL_SERVER gave one",
        addresses);
  }
}

absl::StatusOr<Client> Connect(const ServerLink& link) {
  ClientOptions options = link.options;
  if (!link.token_file.empty()) {
    const absl::StatusOr<std::string> bytes = ReadBytes(link.token_file, kMebibyte);
    const absl::StatusOr<Text> text = bytes.ok() ? Decode(*bytes) : bytes.status();
    PLIMSOLL_TRY(At(Label(link.token_file), text.status()));
    options.token = Trim(text->utf8);
    if (options.token.empty()) return BadInput("{}: holds no token", Label(link.token_file));
  }
  absl::StatusOr<Client> client = Client::Connect(link.addresses, options);
  if (client.ok() || link.origin.empty()) return client;
  return absl::Status(client.status().code(),
                      fmt::format("{}\n{}", MessageOf(client.status()), link.origin));
}

}  // namespace plimsoll
