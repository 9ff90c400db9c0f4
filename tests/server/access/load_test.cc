#include <list>

#include "plimsoll/clients/cpp/destination.h"
#include "plimsoll/server/api/grpc/call_limiter.h"
#include "plimsoll/server/wire/commands.h"
#include "plimsoll/tests/server/support/guarded_book.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

constexpr const char* kWatchPath = "/plimsoll.v1.GatewayService/WatchShifts";
constexpr const char* kPingPath = "/plimsoll.v1.GatewayService/Ping";

// The server learns of a close a moment after it.
bool Soon(const std::function<bool()>& holds) {
  for (int attempt = 0; attempt < 1'000; ++attempt) {
    if (holds()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return false;
}

TEST_CASE_METHOD(GuardedBook, "a caller past its rate is refused, and nobody else is") {
  const Client member = As(Issue("bank", Role::kMember, 5));
  const Client gateway = As(Issue("exchange", Role::kGateway));
  const auto began = std::chrono::steady_clock::now();
  int answered = 0;
  for (int i = 0; i < 300; ++i) {
    const absl::Status status = member.GetLimit(a).status();
    answered += status.ok() ? 1 : 0;
    REQUIRE((status.ok() || absl::IsResourceExhausted(status)));
    REQUIRE(gateway.CheckOrder({a, {}, Dollars("1", "63")}).ok());
  }
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - began;
  CHECK(answered >= 1);
  CHECK(answered <= 6 + (5 * taken.count()));
  CHECK(Soon([&] { return member.GetLimit(a).ok(); }));
}

TEST_CASE("a token does not leave the machine in the clear") {
  CHECK_THAT(ErrorOf(ReadDestination("margin.invalid:7460", {.token = "secret"})),
             Contains("only under TLS"));
  CHECK(ReadDestination("localhost:7460", {.token = "secret"}).ok());
}

TEST_CASE("long work counts as many requests") {
  Caller caller({.role = Role::kMember});
  Must(caller.Spend(1));
  caller.ChargeFor(std::chrono::seconds(1));
  CHECK_THAT(ErrorOf(caller.Spend(1)), Contains("past its 200 requests a second"));
}

TEST_CASE_METHOD(GuardedBook, "members' open streams leave threads for the gateway") {
  std::list<RawCall> streams;
  std::string token;
  for (int i = 0; i < CallLimiter::kForAllReaders; ++i) {
    if (i % CallLimiter::kForOneReader == 0) token = Issue(std::to_string(i), Role::kMember);
    streams.emplace_back(*channel, kWatchPath, token).Send("").AwaitStart();
  }
  CHECK_THAT(RawCall(*channel, kPingPath, token).Send("").Finish().error_message(),
             Contains("the token has 16 calls open"));
  const std::string late = Issue("late", Role::kMember);
  CHECK(RawCall(*channel, kPingPath, late).Send("").Finish().error_code() ==
        grpc::RESOURCE_EXHAUSTED);
  CHECK(As(Issue("exchange", Role::kGateway)).CheckOrder({a, {}, Dollars("1", "63")}).ok());
  streams.pop_back();
  CHECK(Soon([&] { return RawCall(*channel, kPingPath, token).Send("").Finish().ok(); }));
}

TEST_CASE_METHOD(GuardedBook, "strangers get health, and only a few streams of reflection") {
  CHECK(RawCall(*channel, "/grpc.health.v1.Health/Check").Send("").Finish().ok());
  const std::string list_services("\x3a\x00", 2);
  std::list<RawCall> streams;
  int answered = 0;
  for (int i = 0; i < 2 * CallLimiter::kForReflection; ++i) {
    streams.emplace_back(*channel,
                         "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo");
    answered += streams.back().Send(list_services).Receive() ? 1 : 0;
  }
  CHECK(answered == CallLimiter::kForReflection);
}

TEST_CASE("a connection past the limit is closed at once, until another ends") {
  const GuardedBook guarded(GENERATE(ServerOptions{.max_connections = 3},
                                     ServerOptions{.max_connections_per_address = 3}));
  const auto connect = [&] {
    return Client::Connect(guarded.server->address(), {.token = guarded.operator_token});
  };
  std::list<Client> clients;
  for (int i = 0; i < 3; ++i) clients.push_back(Must(connect()));
  CHECK(absl::IsUnavailable(connect().status()));
  CHECK(clients.front().Ping().ok());
  clients.pop_back();
  CHECK(Soon([&] { return connect().ok(); }));
}

TEST_CASE_METHOD(GuardedBook, "a message past four mebibytes is refused") {
  const AccountId huge(std::string(size_t{4} << 20U, 'x'));
  CHECK(
      absl::IsResourceExhausted(As(operator_token).CheckOrder({huge, {}, Dollars("1")}).status()));
}

}  // namespace
}  // namespace plimsoll
