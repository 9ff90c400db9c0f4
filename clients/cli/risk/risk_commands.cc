#include "plimsoll/clients/cli/risk/risk_commands.h"

#include "plimsoll/clients/cli/book/book_report.h"
#include "plimsoll/clients/cli/inputs.h"
#include "plimsoll/clients/cli/risk/risk_report.h"
#include "plimsoll/clients/report/exit_status.h"
#include "plimsoll/engine/input/book/deal_text.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/server/json/risk_json.h"

namespace plimsoll {
namespace {

template <typename Query, typename Answer>
absl::StatusOr<Answer> AskBook(const RiskArguments& arguments, const Query& query,
                               absl::StatusOr<Answer> (*here)(const Book&, const Query&),
                               absl::StatusOr<Answer> (Client::*there)(const Query&) const) {
  // With a server there are no tables, but this still finds a --columns that nothing has used.
  PLIMSOLL_ASSIGN(const BookRows rows, ReadRows(arguments.files));
  if (arguments.market.empty()) {
    if (arguments.server.empty()) return BadInput("the command needs --market or --server");
    PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
    return (client.*there)(query);
  }
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> book, OpenBook(arguments.market));
  PLIMSOLL_ASSIGN(const LoadResult loaded, book->Load(rows));
  Warn(RefusedMoves(rows, loaded));
  Warn(TradeWarnings(rows, loaded));
  return here(*book, query);
}

template <typename Answer>
void PrintAnswer(const RiskArguments& arguments, const Answer& answer, const std::string& text) {
  if (!arguments.json) return Print(text);
  JsonWriter json;
  WriteAnswer(answer, json);
  Print(json.Finish());
}

// From the right, since a name may hold the sign too.
absl::StatusOr<std::pair<std::string, std::string>> SplitAtEquals(const std::string& text,
                                                                  std::string_view form) {
  const size_t equals = text.rfind('=');
  if (equals == std::string::npos) return BadInput("{} is not {}", Quote(text), form);
  return std::pair(std::string(Trim(text.substr(0, equals))), text.substr(equals + 1));
}

// Notes in `arguments` which of the --columns the basket's tables have used.
absl::StatusOr<Basket> BasketOf(RiskArguments& arguments) {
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

// It has the time in the form of a watch's lines, so that a log shows how long the gap was.
void SayOfServer(const std::string& news) {
  fmt::print(stderr, "plimsoll: {}Z {}\n", TimeText(UtcNow()).substr(11, 12), Escape(news));
}

}  // namespace

absl::Status RunExplain(const RiskArguments& arguments) {
  const ExplainQuery query{AccountId(arguments.account), arguments.scenarios, arguments.holdings};
  PLIMSOLL_ASSIGN(const Explanation explanation,
                  AskBook(arguments, query, ExplainLimit, &Client::ExplainLimit));
  PrintAnswer(arguments, explanation, ExplanationText(explanation));
  return absl::OkStatus();
}

absl::Status RunWhatIf(const RiskArguments& arguments) {
  RiskArguments rest = arguments;
  PLIMSOLL_ASSIGN(const Basket basket, BasketOf(rest));
  PLIMSOLL_ASSIGN(const WhatIfResult result, AskBook(rest, basket, WhatIf, &Client::WhatIf));
  Warn(RefusedMoves({.collateral = basket.collateral}, {.collateral = result.collateral}));
  PrintAnswer(arguments, result, WhatIfText(result));
  return absl::OkStatus();
}

absl::Status RunLargestSize(const RiskArguments& arguments) {
  const absl::StatusOr<Deal> deal = ParseDeal(arguments.order);
  PLIMSOLL_TRY(At("--order", deal.status()));
  const SizeQuery query{AccountId(arguments.account), *deal, arguments.step.value_or(Decimal(1))};
  PLIMSOLL_ASSIGN(const LargestSize found,
                  AskBook(arguments, query, FindLargestSize, &Client::FindLargestSize));
  PrintAnswer(arguments, found, LargestSizeText(found));
  return absl::OkStatus();
}

absl::Status RunStressCommand(const RiskArguments& arguments) {
  StressQuery query{AccountId(arguments.account)};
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

absl::Status RunWatch(const RiskArguments& arguments) {
  PLIMSOLL_ASSIGN(const Client client, Connect(arguments.server));
  WatchQuery query = arguments.watch;
  for (const std::string& code : arguments.codes) query.codes.emplace_back(code);
  bool is_lost = false;
  const auto print = [&](const std::vector<LimitUpdate>& updates) {
    if (std::exchange(is_lost, false))
      SayOfServer("found the server again; what follows is how things stand now");
    for (const LimitUpdate& update : updates) {
      JsonWriter json(JsonWriter::Form::kOneLine);
      WriteUpdate(update, json);
      Print(arguments.json ? json.Finish() : UpdateText(update));
    }
    return std::fflush(stdout) == 0;
  };
  return client.KeepWatchingLimits(query, print, [&](const absl::Status& why) {
    if (!std::exchange(is_lost, true))
      SayOfServer(fmt::format("lost the server, and will keep trying: {}", MessageOf(why)));
    return true;
  });
}

}  // namespace plimsoll
