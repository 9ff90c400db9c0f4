#include "plimsoll/server/app/server.h"

#include <grpcpp/grpcpp.h>

#include <future>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/server/wire/pages.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/paper_book.h"
#include "plimsoll/tests/support/random_deals.h"
#include "plimsoll/v1/gateway.grpc.pb.h"
#include "plimsoll/v1/member.grpc.pb.h"
#include "plimsoll/v1/operator.grpc.pb.h"

namespace plimsoll {
namespace {

struct Served : PaperBook {
  v1::Command PlaceCommand(const std::string& id, const Deal& deal) const {
    v1::Command command;
    wire::Write(Order{account, OrderId(id), deal}, command.mutable_place_order());
    return command;
  }

  std::unique_ptr<Server> server = Must(Server::Start(book, {.listen = "127.0.0.1:0"}));
  Client client = Must(Client::Connect(server->address()));
  std::shared_ptr<grpc::Channel> channel =
      grpc::CreateChannel(server->address(), grpc::InsecureChannelCredentials());
  v1::GatewayService::Stub gateway{channel};
  grpc::ClientContext context;
};

TEST_CASE_METHOD(Served, "an order's whole life runs through the client") {
  const AccountId b("Счёт <b>");
  CHECK(Must(client.OpenAccount(b)));
  CHECK_FALSE(Must(client.OpenAccount(b)));
  CHECK(Must(client.MoveCollateral({b, RequestId("m"), "USD", Number("10.5")})).limit ==
        Amount("987"));
  CHECK(Must(client.BookTrade({b, TradeId("t"), Dollars("-10.5", "99.99")})).value ==
        Amount("-0.105"));

  const Order order{b, OrderId("o"), Dollars("20")};
  const Decision checked = Must(client.CheckOrder(order));
  CHECK(checked == Must(book.CheckOrder(order)));
  CHECK_FALSE(Must(client.CheckOrder(order, Figures::kDecision)).standalone.has_value());
  CHECK(Must(client.PlaceOrder(order)) == checked);
  CHECK(Must(client.PlaceOrder(order)).repeated);
  CHECK(
      Must(client.AmendOrder({b, RequestId("a"), order.id, Decimal(30), Decimal(101)})).reserved ==
      Amount("90"));
  CHECK(Must(client.FillOrder({b, TradeId("f"), order.id, Decimal(10), Decimal(100)})).limit ==
        Amount("849.895"));

  const Positions positions = Must(client.ListPositions(b));
  CHECK(positions.collateral.at(0).amount == Number("10.5"));
  CHECK(positions.trades.size() == 2);
  CHECK(positions.orders.at(0).open_notional == Decimal(20));
  CHECK(Must(client.GetLimit(b)) == Must(book.GetLimit(b)));
  CHECK(Must(client.GetStatus()).open_orders == 1);
  CHECK(Must(client.CancelOrder({b, RequestId("c"), order.id})).cancelled_notional == Decimal(20));
  CHECK(Must(client.ListLimits()) == book.ListLimits());
}

TEST_CASE_METHOD(Served, "errors keep their code and message over the wire") {
  CHECK(absl::IsNotFound(client.GetLimit(AccountId("B")).status()));
  Must(Trade("t", Dollars("1")));
  const plimsoll::Trade reused{account, TradeId("t"), Dollars("2")};
  CHECK(client.BookTrade(reused).status() == book.BookTrade(reused).status());
  CHECK(Must(client.PlaceOrder({AccountId("B"), OrderId("o"), Dollars("1")})).reason ==
        Reason::kUnknownAccount);
  CHECK(absl::IsOutOfRange(client.CheckOrder({account, {}, Dollars("9e17")}).status()));
}

TEST_CASE_METHOD(Served, "a member gets an order's margin") {
  v1::GetOrderMarginRequest request;
  wire::Write(Order{account, {}, Dollars("10")}, &request);
  v1::GetOrderMarginResponse response;
  REQUIRE(v1::MemberService::Stub(channel).GetOrderMargin(&context, request, &response).ok());
  CHECK(response.decision().standalone().units() == 60);
  CHECK(response.decision().reason() == v1::REASON_INSUFFICIENT_LIMIT);
}

TEST_CASE_METHOD(Served, "two connections cannot take the same room") {
  const Client second = Must(Client::Connect(server->address()));
  for (int round = 0; round < 50; ++round) {
    const AccountId code(std::to_string(round));
    Deposit(book, code, "100");
    auto one = std::async(std::launch::async,
                          [&] { return client.PlaceOrder({code, OrderId("1"), Dollars("10")}); });
    const bool other = Must(second.PlaceOrder({code, OrderId("2"), Dollars("10")})).accepted;
    REQUIRE(Must(one.get()).accepted != other);
  }
}

TEST_CASE_METHOD(Served, "a batch and a stream run in order, and go on after an error") {
  Fund("100");
  const std::vector<v1::Command> commands = {PlaceCommand("1", Dollars("10")), v1::Command(),
                                             PlaceCommand("1", Dollars("11")),
                                             PlaceCommand("2", Dollars("10"))};
  std::vector<v1::Outcome> outcomes;
  SECTION("batch") {
    v1::ExecuteBatchRequest request;
    request.mutable_commands()->Add(commands.begin(), commands.end());
    v1::ExecuteBatchResponse response;
    REQUIRE(gateway.ExecuteBatch(&context, request, &response).ok());
    outcomes.assign(response.outcomes().begin(), response.outcomes().end());
  }
  SECTION("stream") {
    const auto stream = gateway.ExecuteStream(&context);
    for (const v1::Command& command : commands) {
      v1::ExecuteStreamRequest request;
      *request.mutable_command() = command;
      REQUIRE(stream->Write(request));
    }
    stream->WritesDone();
    for (v1::ExecuteStreamResponse one; stream->Read(&one);) outcomes.push_back(one.outcome());
    REQUIRE(stream->Finish().ok());
  }
  REQUIRE(outcomes.size() == 4);
  CHECK(outcomes[0].place_order().decision().accepted());
  CHECK(outcomes[1].error().code() == grpc::INVALID_ARGUMENT);
  CHECK(outcomes[2].error().code() == grpc::ALREADY_EXISTS);
  CHECK(outcomes[3].place_order().decision().reason() == v1::REASON_INSUFFICIENT_LIMIT);
}

TEST_CASE_METHOD(Served, "an oversized batch is refused whole") {
  Fund("100");
  v1::ExecuteBatchRequest request;
  for (int i = 0; i <= 1'000; ++i) *request.add_commands() = PlaceCommand("o", Dollars("1"));
  v1::ExecuteBatchResponse response;
  CHECK(gateway.ExecuteBatch(&context, request, &response).error_code() == grpc::INVALID_ARGUMENT);
  CHECK(Limit() == Amount("100"));
}

TEST_CASE_METHOD(Served,
                 "a malformed order is an error that names its field, and is never placed") {
  using Spoil = void (*)(v1::Deal&);
  const auto [spoil, message] = GENERATE(table<Spoil, const char*>({
      {[](v1::Deal& d) { d.Clear(); }, "product: is missing"},
      {[](v1::Deal& d) { d.set_side(static_cast<v1::Side>(257)); }, "side: 257"},
      {[](v1::Deal& d) { d.mutable_notional()->set_nanos(-1); }, "notional: nanos"},
      {[](v1::Deal& d) { d.mutable_notional()->set_nanos(1'000'000'000); }, "notional: nanos"},
      {[](v1::Deal& d) { d.mutable_notional()->set_units(INT64_MIN); }, "notional: is too large"},
      {[](v1::Deal& d) { d.mutable_price()->set_par(false); }, "price: needs a value"},
      {[](v1::Deal& d) { d.mutable_end()->set_tenor("99999999Y"); }, "end: '99999999Y'"},
      {[](v1::Deal& d) { d.mutable_end()->mutable_date()->set_year(INT32_MAX); },
       "end: 2147483647-0-0"},
      {[](v1::Deal& d) { d.MergeFromString("\xF8\x07\x01"); }, "Deal: has field number 127"},
  }));
  Fund("100");
  v1::PlaceOrderRequest request = PlaceCommand("o", Dollars("1")).place_order();
  spoil(*request.mutable_deal());
  v1::PlaceOrderResponse response;
  CHECK_THAT(gateway.PlaceOrder(&context, request, &response).error_message(),
             Catch::StartsWith(message));
  CHECK(book.GetStatus().open_orders == 0);
}

TEST_CASE_METHOD(Served, "a book of many pages loads whole, or not at all") {
  BookRows rows;
  for (int i = 0; i < 2'500; ++i) {
    rows.trades.push_back(
        {fmt::format("сделки, строка {}", i), {account, TradeId(std::to_string(i)), Dollars("1")}});
  }
  BookRows bad = rows;
  for (size_t i = 2'400; i < 2'500; ++i)
    bad.trades[i].command.deal.currency = std::string(500, 'x');
  CHECK_THAT(ErrorOf(client.Load(bad)), Catch::StartsWith("сделки, строка 2400: currency:"));

  const auto stream = v1::OperatorService::Stub(channel).LoadBook(&context);
  v1::LoadBookRequest page;
  wire::Write(rows.trades.front(), page.add_trades());
  stream->Write(page);
  stream->WritesDone();
  CHECK_THAT(stream->Finish().error_message(), Contains("without a last page"));
  CHECK(book.GetStatus().trades == 0);

  CHECK(Must(client.Load(rows)).accounts.at(0).parts.limit == Amount("-15000"));
  CHECK(Must(client.ListPositions(account)).trades.size() == 2'500);
}

TEST_CASE_METHOD(Served, "trades end and a long statement arrives whole through the client") {
  BookRows rows;
  for (int i = 0; i < 2'102; ++i)
    rows.trades.push_back({"", {account, TradeId(std::to_string(i)), Dollars("1")}});
  Must(book.Load(rows));
  CHECK(Must(client.UpdateMarket({.id = RequestId("u"), .values = {{"fx.USD", Decimal(101)}}}))
            .market_version == 2);
  CHECK(Must(client.TerminateTrade({account, RequestId("a"), TradeId("0")})).amount == Decimal(1));
  CHECK(Must(client.CancelTrade({account, RequestId("b"), TradeId("1")})).market_version == 2);
  CHECK(absl::IsNotFound(client.GetStatement(account).status()));

  const ClearingResult result = Must(client.RunClearing({.as_of = Day("2024-03-18")}));
  CHECK(result.market.as_of == Day("2024-03-18"));
  CHECK(result.statements.at(0).lines.size() == 2'100);
  CHECK(result.statements == std::vector{Must(book.GetStatement(account))});
  CHECK(Must(client.GetStatement(account)) == result.statements[0]);
  CHECK(Must(client.ListPositions(account)).market_version == 3);
}

TEST_CASE_METHOD(Served, "the server reads a market only from what was sent") {
  const TempFolder folder;
  v1::UpdateMarketRequest request;
  request.mutable_page()->set_id("u");
  request.mutable_page()->set_market_file(folder.Write("m.toml", kPaperMarket));
  request.mutable_page()->set_last(true);
  v1::UpdateMarketResponse response;
  const auto stream = v1::OperatorService::Stub(channel).UpdateMarket(&context, &response);
  stream->Write(request);
  stream->WritesDone();
  CHECK_THAT(stream->Finish().error_message(), Contains("was not sent with the market"));
  CHECK(Must(client.UpdateMarket({RequestId("u")}, folder.path() / "m.toml")).market_version == 2);
}

TEST_CASE_METHOD(Served, "a port is never shared, and other addresses need a flag") {
  CHECK_THAT(ErrorOf(Server::Start(book, {.listen = server->address()})),
             Contains("cannot listen"));
  CHECK_THAT(ErrorOf(Server::CheckOptions({.listen = "0.0.0.0:7460"})),
             Contains("--allow-unauthenticated"));
  CHECK(Server::CheckOptions({.listen = "0.0.0.0:7460", .allow_unauthenticated = true}).ok());
  for (const char* text :
       {"7460", "localhost", ":1", "localhost:65536", "unix:/tmp/x:1", "::1:5"}) {
    CHECK_THAT(ErrorOf(Address::Parse(text)), Contains("is not HOST:PORT"));
  }
}

TEST_CASE_METHOD(Served, "the client takes the first address that answers") {
  const std::string gone = Must(Server::Start(book, {.listen = "127.0.0.1:0"}))->address();
  CHECK(Must(Must(Client::Connect(gone + "," + server->address())).GetStatus()).accounts == 1);
  CHECK(absl::IsUnavailable(Client::Connect(gone).status()));
}

TEST_CASE("every deal and reason survives the wire") {
  Dice dice(41);
  for (int i = 0; i < 300; ++i) {
    const Deal deal = RandomDeal(dice, true);
    v1::Deal message;
    wire::Write(deal, &message);
    Deal read;
    Must(wire::Read(message, read));
    CHECK(std::string(FirstDifference(deal, read)).empty());
  }
  const auto same_names = [](auto tag, const auto* descriptor, const std::string& prefix,
                             int offset) {
    CHECK(descriptor->value_count() == static_cast<int>(NamesOf(tag).size()) + 1);
    for (const auto& [value, name] : NamesOf(tag)) {
      CHECK(FoldCase(descriptor->FindValueByNumber(static_cast<int>(value) + offset)->name()) ==
            prefix + std::string(name));
    }
  };
  same_names(Reason{}, v1::Reason_descriptor(), "reason_", 0);
  same_names(Product{}, v1::Product_descriptor(), "product_", 1);
  same_names(Payout{}, v1::Payout_descriptor(), "payout_", 0);
  same_names(OptionType{}, v1::OptionType_descriptor(), "option_type_", 1);
  same_names(Side{}, v1::Side_descriptor(), "side_", 1);
}

TEST_CASE("only the first check of the options needs the peers' authority") {
  Book book(PaperMarket());
  ServerOptions options{.listen = "127.0.0.1:0"};
  options.monitor.peer_authority = "/no/such/authority.pem";
  CHECK_THAT(ErrorOf(Server::CheckOptions(options)), Contains("authority.pem"));
  CHECK(Server::Start(book, options).ok());
}

}  // namespace
}  // namespace plimsoll
