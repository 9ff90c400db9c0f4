#include <string>
#include <utility>
#include <vector>

#include "plimsoll/clients/cli/book/book_report.h"
#include "plimsoll/clients/cli/commands.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/options.h"
#include "plimsoll/clients/cli/risk/risk_report.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/server/json/risk_json.h"

namespace plimsoll {
namespace {

constexpr const char* kDealForm = "FIELD=VALUE,...";

// Puts the query to the server, or with --market to a book that is loaded from the files.
template <typename Query, typename Answer>
absl::StatusOr<Answer> AskBook(const BookArguments& arguments, const Query& query,
                               absl::StatusOr<Answer> (*ask_book)(const Book&, const Query&),
                               absl::StatusOr<Answer> (Client::*ask_server)(const Query&) const) {
  // With a server no table is read, but this call still refuses a --columns that nothing has used.
  PLIMSOLL_ASSIGN(const BookRows rows, ReadRows(arguments.files));
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("the command needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    return (client.*ask_server)(query);
  }
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book, OpenBook(arguments.market));
  PLIMSOLL_ASSIGN(const LoadResult loaded, book->Load(rows));
  Warn(RefusedMoves(rows, loaded));
  Warn(TradeWarnings(rows, loaded));
  return ask_book(*book, query);
}

template <typename Answer>
void PrintAnswer(const CommonArguments& arguments, const Answer& answer, const std::string& text) {
  if (!arguments.json) return Print(text);
  JsonWriter json;
  WriteAnswer(answer, json);
  Print(json.Finish());
}

// Splits at the last =, since a name may have one too.
absl::StatusOr<std::pair<std::string, std::string>> SplitAtEquals(const std::string& text,
                                                                  std::string_view form) {
  const size_t equals = text.rfind('=');
  if (equals == std::string::npos) return BadInput("{} is not {}", Quote(text), form);
  return std::pair(std::string(Trim(text.substr(0, equals))), text.substr(equals + 1));
}

// Declares a flag that may be given many times, with one value each time.
CLI::Option* AddEach(CLI::App* command, const std::string& name, const std::string& help,
                     std::vector<std::string>& values, const std::string& form) {
  return command->add_option(name, values, help)->type_name(form)->allow_extra_args(false);
}

struct ExplainArguments : BookArguments {
  std::string account;
  size_t scenarios = 5;
  size_t holdings = 20;
};

absl::Status RunExplain(const ExplainArguments& arguments) {
  const ExplainQuery query{AccountId(arguments.account), arguments.scenarios, arguments.holdings};
  PLIMSOLL_ASSIGN(const Explanation explanation,
                  AskBook(arguments, query, ExplainLimit, &Client::ExplainLimit));
  PrintAnswer(arguments, explanation, ExplanationText(explanation));
  return absl::OkStatus();
}

void AddExplain(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunExplain, "explain", "Show the scenarios and holdings that a limit comes from",
                {"explain DEALER --scenarios 10"});
  AddServerOrBook(command, arguments);
  AddText(command, "account", "The settlement code", arguments.account)->required();
  AddCount(command, "--scenarios", "Of the tail. Default: 5", arguments.scenarios);
  AddCount(command, "--holdings", "Before the rest are added up. Default: 20", arguments.holdings);
}

struct WhatIfArguments : BookArguments {
  std::string account;
  bool empty_code = false;
  BookFiles added;
  std::vector<std::string> trades;
  std::vector<std::string> moves;
  std::vector<std::string> cancelled_orders;
  std::vector<std::string> cancelled_trades;
};

// Notes in `arguments` which of the --columns the basket's tables have used.
absl::StatusOr<Basket> BasketOf(WhatIfArguments& arguments) {
  if (arguments.account.empty() && !arguments.empty_code)
    return BadInput("what-if needs an account, or --empty");
  BookFiles files = arguments.added;
  files.format = arguments.files.format;
  files.columns = arguments.files.columns;
  std::vector<std::string> notes;
  absl::StatusOr<BookRows> rows = ReadBasketRows(files, &notes);
  Warn(notes);
  PLIMSOLL_TRY(rows.status());
  arguments.files.columns = files.columns;
  Basket basket{.account = AccountId(arguments.account),
                .trades = std::move(rows->trades),
                .collateral = std::move(rows->collateral)};
  for (const std::string& text : arguments.trades) {
    const std::string origin = "--trade " + Quote(text);
    const absl::StatusOr<Deal> deal = ParseDeal(text);
    PLIMSOLL_TRY(At(origin, deal.status()));
    basket.trades.push_back({origin, {.deal = *deal}});
  }
  for (const std::string& text : arguments.moves) {
    const auto move = SplitAtEquals(text, "ASSET=AMOUNT, as in USD=-250000");
    const absl::StatusOr<Decimal> amount = move.ok() ? ParseNumber(move->second) : move.status();
    PLIMSOLL_TRY(At("--move", amount.status()));
    basket.collateral.push_back(
        {"--move " + Quote(text), {.asset = move->first, .amount = *amount}});
  }
  for (const std::string& id : arguments.cancelled_orders)
    basket.order_cancellations.push_back({.order = OrderId(id)});
  for (const std::string& id : arguments.cancelled_trades)
    basket.trade_cancellations.push_back({.trade = TradeId(id)});
  if (arguments.empty_code) {
    for (Row<Trade>& row : basket.trades) row.command.account = {};
    for (Row<CollateralMove>& row : basket.collateral) row.command.account = {};
  }
  return basket;
}

absl::Status RunWhatIf(const WhatIfArguments& arguments) {
  WhatIfArguments rest = arguments;
  PLIMSOLL_ASSIGN(const Basket basket, BasketOf(rest));
  PLIMSOLL_ASSIGN(const WhatIfResult result, AskBook(rest, basket, WhatIf, &Client::WhatIf));
  Warn(RefusedMoves({.collateral = basket.collateral}, {.collateral = result.collateral}));
  PrintAnswer(arguments, result, WhatIfText(result));
  return absl::OkStatus();
}

void AddWhatIf(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunWhatIf, "what-if", "Show a limit after some trades, cancellations and moves",
      {"what-if DEALER --cancel-order more --move EUR=-100000",
       "what-if --empty \\\n"
       "      --trade product=fx_forward,side=buy,currency=USD,notional=500000,end=1M,price=par"});
  AddServerOrBook(command, arguments);
  CLI::Option* account =
      AddText(command, "account", "A code, a broker or a section", arguments.account);
  command->add_flag("--empty", arguments.empty_code, "Try them on a code that holds nothing")
      ->excludes(account);
  AddEach(command, "--trade", "A trade to try, by the tables' columns", arguments.trades,
          kDealForm);
  AddEach(command, "--move", "A deposit to try, or if negative a withdrawal", arguments.moves,
          "ASSET=AMOUNT");
  AddEach(command, "--cancel-order", "An open order to take off", arguments.cancelled_orders, "ID");
  AddEach(command, "--cancel-trade", "A trade to take off", arguments.cancelled_trades, "ID");
  AddFile(command, "--add-trades", "A table of trades to try", arguments.added.trades);
  AddFile(command, "--add-collateral", "A table of moves to try", arguments.added.collateral);
}

struct LargestSizeArguments : BookArguments {
  std::string account;
  std::string order;
  std::optional<Decimal> step;
};

absl::Status RunLargestSize(const LargestSizeArguments& arguments) {
  const absl::StatusOr<Deal> deal = ParseDeal(arguments.order);
  PLIMSOLL_TRY(At("--order", deal.status()));
  const SizeQuery query{AccountId(arguments.account), *deal, arguments.step.value_or(Decimal(1))};
  PLIMSOLL_ASSIGN(const LargestSize found,
                  AskBook(arguments, query, FindLargestSize, &Client::FindLargestSize));
  PrintAnswer(arguments, found, LargestSizeText(found));
  return absl::OkStatus();
}

void AddLargestSize(CommandTable& table) {
  auto [command, arguments] = table.Add(
      RunLargestSize, "largest-size", "Find the largest size at which an order would pass",
      {"largest-size EXPORTER --step 1000 \\\n"
       "      --order product=fx_forward,side=sell,currency=USD,end=6M,price=par"});
  AddServerOrBook(command, arguments);
  AddText(command, "account", "A code, a broker or a section", arguments.account)->required();
  command->add_option("--order", arguments.order, "Its terms, by the tables' columns")
      ->type_name(kDealForm)
      ->required();
  AddDecimal(command, "--step", "The lot. Default: 1", arguments.step);
}

struct StressArguments : BookArguments {
  std::string account;
  std::vector<std::string> shifts;
  std::string saved;
  size_t top = 20;
};

absl::Status RunStressCommand(const StressArguments& arguments) {
  if (arguments.shifts.empty() && arguments.saved.empty())
    return BadInput("--shift is required, or --saved");
  StressQuery query{.account = AccountId(arguments.account), .saved = arguments.saved};
  for (const std::string& text : arguments.shifts) {
    const auto shift = SplitAtEquals(text, "NAME=SHIFT, as in fx.USD=+15%");
    PLIMSOLL_TRY(At("--shift", shift.status()));
    if (!query.shifts.insert(*shift).second)
      return BadInput("--shift: {} is given twice", Quote(shift->first));
  }
  PLIMSOLL_ASSIGN(const StressResult result,
                  AskBook(arguments, query, RunStress, &Client::RunStress));
  PrintAnswer(arguments, result, StressText(result, arguments.top));
  return absl::OkStatus();
}

void AddStress(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunStressCommand, "stress", "Rank codes by their uncovered loss under some shifts",
                {"stress --shift fx=+25% --shift curve.RUB=+300bp"});
  AddServerOrBook(command, arguments);
  AddText(command, "account", "One settlement code. Default: all", arguments.account);
  AddEach(command, "--shift", "As in fx.USD=+15%, curve.RUB=-150bp or listed=-10%",
          arguments.shifts, "NAME=SHIFT");
  AddText(command, "--saved", "A [stress.NAME] of the market file; --shift changes it",
          arguments.saved)
      ->type_name("NAME");
  AddCount(command, "--top", "How many codes to show. Default: 20; JSON has all", arguments.top);
}

struct WatchArguments : CommonArguments {
  ServerLink server;
  std::vector<std::string> codes;
  WatchQuery watch;
  bool with_calls = false;
};

// Prints the time as the watch's own lines do, so that a log shows how long an outage lasted.
void PrintConnectionNews(const std::string& news) {
  fmt::print(stderr, "plimsoll: {}Z {}\n", TimeText(UtcNow()).substr(11, 12), Escape(news));
}

absl::Status RunWatch(const WatchArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  WatchQuery query = arguments.watch;
  query.call_alerts = query.alerts_only && arguments.with_calls;
  for (const std::string& code : arguments.codes) query.codes.emplace_back(code);
  bool is_lost = false;
  const auto print = [&](const std::vector<LimitUpdate>& updates) {
    if (std::exchange(is_lost, false))
      PrintConnectionNews("found the server again; what follows is how things stand now");
    for (const LimitUpdate& update : updates) {
      JsonWriter json(JsonWriter::Form::kOneLine);
      WriteUpdate(update, json);
      Print(arguments.json ? json.Finish() : UpdateText(update));
    }
    return std::fflush(stdout) == 0;
  };
  return client.KeepWatchingLimits(query, print, [&](const absl::Status& why) {
    if (!std::exchange(is_lost, true))
      PrintConnectionNews(fmt::format("lost the server, and will keep trying: {}", MessageOf(why)));
    return true;
  });
}

void AddWatch(CommandTable& table) {
  auto [command, arguments] =
      table.Add(RunWatch, "watch", "Print limits, warnings and margin calls as they come",
                {"watch --alerts --warn-at 80,95"});
  command->get_option("--json")->description("Print a line of JSON for each");
  AddServer(command, arguments.server);
  command->add_option("codes", arguments.codes, "Default: all");
  AddWarningLevels(command, "Default: the server's", arguments.watch.warn_at);
  command->add_flag("--alerts", arguments.watch.alerts_only,
                    "Only warnings, margin calls and their ends");
  command
      ->add_flag("--calls", arguments.with_calls,
                 "With --alerts, also cash calls, missed deadlines and flagged fills")
      ->needs("--alerts");
}

}  // namespace

void AddRiskCommands(CommandTable& table) {
  AddExplain(table);
  AddWhatIf(table);
  AddLargestSize(table);
  AddStress(table);
  AddWatch(table);
}

}  // namespace plimsoll
