#include <fstream>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/wire/commands.h"
#include "plimsoll/tests/server/support/guarded_book.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

// Who may make each call, besides the operator.
std::map<std::string, std::set<Role>> Rules() {
  std::map<std::string, std::set<Role>> rules;
  const auto allow = [&](const std::set<Role>& roles, std::initializer_list<const char*> calls) {
    for (const char* call : calls) rules[call] = roles;
  };
  allow({Role::kGateway},
        {"CheckOrder", "PlaceOrder", "AmendOrder", "CancelOrder", "FillOrder", "BookTrade",
         "CancelTrade", "TerminateTrade", "ExecuteBatch", "ExecuteStream", "ReportQuotes",
         "CancelOrders", "GetOrder", "ListOrders"});
  allow({Role::kMonitor, Role::kMember}, {"ListCalls"});
  allow({Role::kGateway, Role::kMonitor, Role::kMember},
        {"Ping", "GetCorridors", "WatchShifts", "GetLimit", "ListLimits", "ListPositions",
         "GetOrderMargin", "GetStatement", "GetBaseMargins", "ExplainLimit", "WhatIf",
         "FindLargestSize", "RunStress", "WatchLimits", "Locate", "GetDay"});
  allow({Role::kGateway, Role::kMonitor}, {"GetStatus", "GetShifts"});
  allow({Role::kMonitor}, {"GetStorage", "ReadAudit", "Reconcile"});
  allow({}, {"OpenAccount",        "DefineAccount", "MoveCollateral",
             "LoadBook",           "UpdateMarket",  "RunClearing",
             "WidenLimit",         "ShiftBounds",   "DismissShift",
             "SetAutomaticShifts", "RestrictCode",  "TakeBackup",
             "MoveCode",           "Retire",        "FeedPrices",
             "AdjustBalances",     "CorrectTrade",  "TransferHoldings",
             "CloseOutPositions",  "CloseAccount",  "TryReceipt"});
  return rules;
}

TEST_CASE_METHOD(GuardedBook, "every call is crossed with every role, no token and a revoked one") {
  std::map<Role, std::string> good;
  std::vector<std::string> bad = {"", "plimsoll_0123", operator_token + "0"};
  for (const auto& [role, name] : NamesOf(Role{})) {
    good[role] = Issue(std::string(name), role);
    bad.push_back(Issue(fmt::format("old {}", name), role));
    Must(As(bad.back()).Ping());
    CHECK(Must(RevokeToken(tokens, fmt::format("old {}", name))));
  }
  const auto rules = Rules();
  CHECK(rules.size() == EveryMethod().size());
  for (const google::protobuf::MethodDescriptor* method : EveryMethod()) {
    CAPTURE(method->name());
    REQUIRE(rules.contains(method->name()));
    // Bad ones, so that the streams return.
    v1::WatchShiftsRequest shifts;
    shifts.set_after(99);
    v1::WatchLimitsRequest limits;
    limits.add_warn_at();
    std::string request = method->name() == "WatchShifts" ? shifts.SerializeAsString() : "";
    if (method->name() == "WatchLimits") request = limits.SerializeAsString();
    const auto code_for = [&](const std::string& token) {
      return RawCall(*channel, PathOf(*method), token).Send(request).Finish().error_code();
    };
    for (const std::string& token : bad) CHECK(code_for(token) == grpc::UNAUTHENTICATED);
    for (const auto& [role, token] : good) {
      const grpc::StatusCode code = code_for(token);
      CAPTURE(NameOf(role), code);
      if (role == Role::kOperator || rules.at(method->name()).contains(role)) {
        CHECK((code == grpc::OK || code == grpc::INVALID_ARGUMENT || code == grpc::OUT_OF_RANGE ||
               code == grpc::FAILED_PRECONDITION));
      } else {
        CHECK(code == grpc::PERMISSION_DENIED);
      }
    }
  }
}

TEST_CASE_METHOD(GuardedBook, "the services that the server offers are those that were crossed") {
  std::set<std::string> crossed;
  for (const auto* method : EveryMethod()) crossed.insert(method->service()->name());
  std::set<std::string> declared;
  for (const auto& file :
       std::filesystem::directory_iterator(SourceFolder() / "proto/plimsoll/v1")) {
    std::ifstream text(file.path());
    for (std::string line; std::getline(text, line);) {
      if (line.starts_with("service ")) declared.insert(line.substr(8, line.find(' ', 8) - 8));
    }
  }
  CHECK(declared == crossed);
}

TEST_CASE_METHOD(GuardedBook, "a member cannot tell another's account from one that is not open") {
  const Client member = As(Issue("bank", Role::kMember));
  const auto told_of = [&](const std::string& name) {
    const AccountId account(name);
    std::string told;
    for (const absl::Status& status :
         {member.GetLimit(account).status(), member.ListPositions(account).status(),
          member.GetStatement(account).status()}) {
      told += status.ToString();
    }
    for (const Deal& deal : {Dollars("1", "63"), Dollars("0"), Deal()}) {
      const absl::StatusOr<Decision> decision = member.GetOrderMargin({account, {}, deal});
      told += decision.ok() ? GistOf(*decision) : decision.status().ToString();
    }
    return told;
  };
  const std::string before = told_of("C") + told_of("C/S");
  kept.Run(std::vector{CodeScript("C", 1).Next()});
  CHECK(told_of("C") + told_of("C/S") == before);
  kept.Run(std::vector<Command>{MarketScript(1).NextClearing()});
  CHECK(absl::IsNotFound(member.GetStatement(AccountId("C")).status()));
  CHECK_THAT(before, Contains("unknown_account"));
  CHECK_THAT(told_of("A"), Contains("within_limit"));

  std::string seen;
  for (const AccountLimit& limit : Must(member.ListLimits())) seen += limit.account.text() + " ";
  CHECK(seen == "A A/B A/S ");
  CHECK(member.GetStatement(AccountId("A/S")).ok());
  CHECK(Must(As(Issue("risk", Role::kMonitor)).ListLimits()).size() == 9);
}

TEST_CASE_METHOD(GuardedBook,
                 "a token that names a member sees a code only while it is that member's") {
  CHECK_THAT(Must(ReadBytes(tokens, kMebibyte)), Contains("format = 1"));
  const Client member = As(Must(CreateToken(tokens, {.name = "bank", .member = "BANK"})));
  CHECK_THAT(Must(ReadBytes(tokens, kMebibyte)), Contains("format = 2"));
  const Client house = As(operator_token);
  const AccountId b("B");
  for (const AccountId& code : {a, b})
    Must(house.AdjustBalances({code, RequestId("debt"), {{"USD", Decimal(-5)}}, "a fee"}));
  const auto seen = [&] {
    std::string all;
    for (const AccountLimit& limit : Must(member.ListLimits())) all += limit.account.text() + " ";
    for (const CallRecord& call : Must(member.ListCalls())) all += call.account.text() + " owes ";
    for (const StressedCode& code : Must(member.RunStress({.shifts = {{"fx", "+1%"}}})).codes)
      all += code.member;
    return all;
  };
  CHECK(seen().empty());
  Must(house.DefineAccount({.account = b, .member = "BANK"}));
  Must(house.DefineAccount({.account = a, .member = "RIVAL"}));
  CHECK(seen() == "B B/B B/S B owes BANK");
  CHECK(absl::IsNotFound(member.ListCalls({a}).status()));
  CHECK(member.GetLimit(AccountId("B/S")).ok());
  Must(house.DefineAccount({.account = b, .member = ""}));
  CHECK(absl::IsNotFound(member.GetLimit(AccountId("B/S")).status()));

  CHECK_THAT(ErrorOf(CreateToken(tokens, {.name = "both", .codes = {a}, .member = "BANK"})),
             Contains("member: is only for"));
  CHECK_THAT(
      ErrorOf(CreateToken(tokens, {.name = "risk", .role = Role::kMonitor, .member = "BANK"})),
      Contains("member: is only for"));
}

TEST_CASE_METHOD(GuardedBook, "a stream whose session is refused places no order") {
  v1::ExecuteStreamRequest session;
  session.mutable_session()->set_cancel_on_disconnect(true);
  v1::ExecuteStreamRequest order;
  wire::Write(Order{a, OrderId("o"), Dollars("1", "63")},
              order.mutable_command()->mutable_place_order());
  RawCall stream(*channel, "/plimsoll.v1.GatewayService/ExecuteStream", operator_token);
  stream.Send(session.SerializeAsString()).Send(order.SerializeAsString());
  CHECK(stream.Finish().error_code() == grpc::INVALID_ARGUMENT);
  CHECK(kept.book->GetStatus().open_orders == 0);
}

TEST_CASE_METHOD(GuardedBook, "revoking a token ends its open streams") {
  const std::string token = Issue("exchange", Role::kGateway);
  RawCall orders(*channel, "/plimsoll.v1.GatewayService/ExecuteStream", token);
  RawCall shifts(*channel, "/plimsoll.v1.GatewayService/WatchShifts", token);
  shifts.Send("").AwaitStart();
  Issue("another", Role::kMonitor);
  CHECK(orders.Send("").Receive());

  Must(RevokeToken(tokens, "exchange"));
  v1::ExecuteStreamRequest request;
  wire::Write(Order{a, OrderId("late"), Dollars("1", "63")},
              request.mutable_command()->mutable_place_order());
  CHECK(orders.Send(request.SerializeAsString()).Finish().error_code() == grpc::UNAUTHENTICATED);
  CHECK(shifts.Finish().error_code() == grpc::UNAUTHENTICATED);
  CHECK(kept.book->GetStatus().open_orders == 0);
}

TEST_CASE_METHOD(GuardedBook, "the audit names the token, and the file holds only its hash") {
  const std::string token = Issue("exchange \"1\"", Role::kGateway);
  Must(As(token).PlaceOrder({a, OrderId("o"), Dollars("1", "63")}));
  AuditEntry last;
  Must(As(operator_token).ReadAudit({a}, [&](const AuditEntry& entry) { last = entry; }));
  CHECK(last.caller == "exchange \"1\"");
  CHECK_THAT(Must(ReadBytes(tokens, kMebibyte)), !Contains(token.substr(9, 16)));
  CHECK(std::filesystem::status(tokens).permissions() ==
        (std::filesystem::perms::owner_read | std::filesystem::perms::owner_write));
}

TEST_CASE_METHOD(GuardedBook, "nobody is let in while the tokens cannot be read") {
  const Client client = As(operator_token);
  const std::string text = Must(ReadBytes(tokens, kMebibyte));
  const auto ping_with = [&](const std::string& changed) {
    temp.Write("tokens.toml", changed);
    std::this_thread::sleep_for(2 * kTokensRefresh);
    return client.Ping();
  };
  CHECK(absl::IsUnavailable(ping_with(text + "revokd = 'today'\n")));
  CHECK_THAT(ErrorOf(ReadTokens(tokens)), Contains("line 9: token.revokd: is an unknown key"));
  CHECK(absl::IsUnavailable(ping_with("")));
  CHECK(ping_with(text).ok());
  CHECK_THAT(ErrorOf(ParseTokens("format = 3", "t")), Contains("is in format 3"));
}

}  // namespace
}  // namespace plimsoll
