#pragma once

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/access/tokens.h"
#include "plimsoll/server/app/server.h"
#include "plimsoll/tests/fuzz/raw_call.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {

// A server that asks for tokens, with the codes A and B, each with a broker and a section.
struct GuardedBook {
  explicit GuardedBook(ServerOptions options = {}) {
    kept.Run(std::vector{CodeScript("A", 1).Next(), CodeScript("B", 1).Next()});
    options.listen = "127.0.0.1:0";
    options.tokens = tokens;
    options.store = kept.store.get();
    server = Must(Server::Start(*kept.book, options));
    channel = grpc::CreateChannel(server->address(), grpc::InsecureChannelCredentials());
  }

  // A member's is for A.
  std::string Issue(const std::string& name, Role role, size_t rate = 0) const {
    Token token{.name = name, .role = role, .rate = rate};
    if (role == Role::kMember) token.codes = {a};
    return Must(CreateToken(tokens, token));
  }

  Client As(const std::string& token) const {
    return Must(Client::Connect(server->address(), {.token = token}));
  }

  TempFolder temp;
  const std::filesystem::path tokens = temp.path() / "tokens.toml";
  const AccountId a{"A"};
  const std::string operator_token = Issue("first", Role::kOperator);
  KeptBook kept{{temp.path() / "data"}};
  std::unique_ptr<Server> server;
  std::shared_ptr<grpc::Channel> channel;
};

}  // namespace plimsoll
