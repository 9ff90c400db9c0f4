#include "plimsoll/server/app/server.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/server/support/raw_gateway.h"
#include "plimsoll/tests/server/support/test_cluster.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

Order SmallOrder(const std::string& id) {
  return {AccountId("A"), OrderId(id), Dollars("10", "63")};
}

// Places one order in a session of the order's name, which cancels on disconnect.
RawGateway RawSession(const std::string& address, const std::string& name) {
  RawGateway gateway(address);
  gateway.Greet({.silence_milliseconds = 60'000})
      .Send(FrameOf(SessionTerms{name, true}) + FrameOf(SmallOrder(name)));
  REQUIRE(std::holds_alternative<SessionTerms>(Must(gateway.Receive())));
  REQUIRE(std::get<Decision>(Must(gateway.Receive())).accepted);
  return gateway;
}

std::string OpenIds(const auto& book_or_client) {
  std::string ids;
  for (const OrderStatus& order : Must(book_or_client.ListOrders({})).orders)
    ids += order.id.text() + " ";
  return ids;
}

struct ServedSessions {
  ServedSessions() {
    Serve(std::chrono::hours(1));
    kept->Run(std::vector{CodeScript("A", 1).Next()});
  }

  void Serve(std::chrono::milliseconds grace) {
    server.reset();
    kept.reset();
    kept = std::make_unique<KeptBook>(StoreOptions{temp.path() / "data"});
    server = Must(Server::Start(*kept->book, {.listen = "127.0.0.1:0",
                                              .gateway = {.listen = "127.0.0.1:0"},
                                              .store = kept->store.get(),
                                              .session_grace = grace}));
  }

  GatewayClient Connect(const std::string& session, bool cancels) const {
    return Must(GatewayClient::Connect(server->gateway_address(),
                                       {.session = session, .cancel_on_disconnect = cancels}));
  }

  void AwaitOpen(const std::string& ids) const {
    WaitUntil("the open orders were " + ids, [&] { return OpenIds(*kept->book) == ids; });
  }

  TempFolder temp;
  std::unique_ptr<KeptBook> kept;
  std::unique_ptr<Server> server;
};

TEST_CASE_METHOD(ServedSessions,
                 "a session's orders go with its last connection, if it asked for that") {
  Must(Connect("stays", false).PlaceOrder(SmallOrder("kept")));
  {
    const GatewayClient second = Connect("goes", true);
    Must(Connect("goes", true).PlaceOrder(SmallOrder("first")));
    Must(second.PlaceOrder(SmallOrder("second")));
    RawSession(server->gateway_address(), "other");
    AwaitOpen("first kept second ");
  }
  AwaitOpen("kept ");
  CHECK(Must(kept->book->GetOrder({AccountId("A"), OrderId("kept")})).session == "stays");

  // The exchange had matched the order before it heard of the disconnect.
  const Fill late{AccountId("A"), TradeId("late"), OrderId("first"), Decimal(10)};
  CHECK(Must(Connect("", false).FillOrder(late)).flag == FillFlag::kOrderCancelled);
  RawGateway earlier_release(server->gateway_address());
  earlier_release.Greet().Send(FrameOf(late));
  CHECK_FALSE(std::get<TradeResult>(Must(earlier_release.Receive())).flag);
}

TEST_CASE_METHOD(ServedSessions,
                 "after a restart a session keeps its orders only if it comes back in time") {
  {
    const RawGateway back = RawSession(server->gateway_address(), "back");
    const RawGateway gone = RawSession(server->gateway_address(), "gone");
    Serve(std::chrono::hours(1));
  }
  CHECK(OpenIds(*kept->book) == "back gone ");
  Serve(std::chrono::seconds(2));
  const GatewayClient back = Connect("back", true);
  AwaitOpen("back ");
}

TEST_CASE_METHOD(ServedSessions,
                 "a frame carries an order's last day, and a bad session ends the connection") {
  const GatewayClient gateway = Connect("one", false);
  Order order = SmallOrder("day");
  order.good_until = Tenor();
  Must(gateway.PlaceOrder(order));
  Must(gateway.PlaceOrder(SmallOrder("longer")));
  kept->Run(std::vector<Command>{MarketScript(1).NextClearing()});
  CHECK(OpenIds(*kept->book) == "longer ");

  order.session = "another";
  CHECK_THAT(ErrorOf(gateway.PlaceOrder(order)), Contains("session: is named by the connection"));
  CHECK_THAT(
      ErrorOf(GatewayClient::Connect(server->gateway_address(), {.cancel_on_disconnect = true})),
      Contains("session: "));
  RawGateway twice = RawSession(server->gateway_address(), "twice");
  twice.Send(FrameOf(SessionTerms{"again"}));
  CHECK_THAT(twice.ReceiveError(), Contains("session: has been named already"));
  CHECK_FALSE(twice.Receive());
}

TEST_CASE("an idle gateway keeps its orders through a takeover, and a dead one loses them",
          "[cluster]") {
  TestCluster cluster;
  for (int i = 0; i < 2; ++i) cluster.Add("a", {"--session-grace", "5000"});
  cluster.Settle();
  const Client client = cluster.NewClient();
  Must(Send(client, CodeScript("A", 1).Next()));
  TestCluster::Member& primary = cluster.Find("a", ServerRole::kPrimary);
  {
    const GatewayClient alive = Must(GatewayClient::Connect(
        primary.gateway.address(), {.session = "alive", .cancel_on_disconnect = true}));
    Must(alive.PlaceOrder(SmallOrder("alive")));
    const RawGateway dead = RawSession(primary.gateway.address(), "dead");
    primary.process->Stop();
    WaitUntil("only the dead session's order went", [&] { return OpenIds(client) == "alive "; });
    WaitUntil("the client saw its connection break", [&] { return alive.lost_connections() > 0; });
  }
  WaitUntil("the other went too", [&] { return OpenIds(client).empty(); });
}

}  // namespace
}  // namespace plimsoll
