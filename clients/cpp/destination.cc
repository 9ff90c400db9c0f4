#include "plimsoll/clients/cpp/destination.h"

#include <algorithm>
#include <cstdlib>

#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestToken = 256;

std::string Variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

ClientOptions ClientOptions::FromEnvironment() {
  return {.token = std::string(Trim(Variable("PLIMSOLL_TOKEN"))),
          .tls = {Variable("PLIMSOLL_TLS_CERT"), Variable("PLIMSOLL_TLS_KEY"),
                  Variable("PLIMSOLL_TLS_CA")}};
}

absl::StatusOr<Address> ReadServer(std::string_view address, const ClientOptions& options,
                                   ParseAddress parse) {
  PLIMSOLL_ASSIGN(Address server, parse(address));
  if (options.token.empty() || !options.tls.authority.empty() || server.IsLoopback()) return server;
  return BadInput("{} is not a loopback address, so a token goes there only under TLS",
                  server.ToString());
}

absl::StatusOr<Destination> ReadDestination(std::string_view addresses,
                                            const ClientOptions& options, ParseAddress parse) {
  const std::string& token = options.token;
  if (token.size() > kLongestToken ||
      !std::ranges::all_of(token, [](char c) { return c > ' ' && c <= '~'; })) {
    return BadInput("the token is not one word, as `plimsoll token create` prints it");
  }
  if (options.tls.authority.empty() && !options.tls.certificate.empty())
    return BadInput("a client certificate needs the server's authority too");
  Destination destination;
  PLIMSOLL_ASSIGN(destination.tls, ReadTls(options.tls));
  for (size_t begin = 0; begin <= addresses.size();) {
    const size_t end = std::min(addresses.find(',', begin), addresses.size());
    begin = std::min(addresses.find_first_not_of(' ', begin), end);
    PLIMSOLL_ASSIGN(destination.servers.emplace_back(),
                    ReadServer(addresses.substr(begin, end - begin), options, parse));
    begin = end + 1;
  }
  return destination;
}

}  // namespace plimsoll
