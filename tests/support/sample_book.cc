#include "plimsoll/tests/support/sample_book.h"

#include <fmt/ranges.h>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/engine/input/book_files.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/engine/market_data/history.h"

namespace plimsoll {

SampleBook::SampleBook(const Edits& edits) {
  std::filesystem::copy(SourceFolder() / "config/sample", folder_.path());
  Edit(edits);
  book_ = std::make_unique<Book>(Must(Market::Build(*Files())));
  for (const AccountId& code : {buyer, seller}) Deposit(*book_, code, "100000000");
}

std::shared_ptr<const MarketDefinition> SampleBook::Files() const {
  return Must(LoadDefinition(folder_.path() / "market.toml"));
}

void SampleBook::Edit(const Edits& edits) const {
  std::string toml = Must(ReadBytes(folder_.path() / "market.toml", kMebibyte));
  for (const auto& [before, after] : edits) toml.replace(toml.find(before), before.size(), after);
  folder_.Write("market.toml", toml);
}

void SampleBook::AppendTo(std::string_view file, std::string_view text) const {
  folder_.Write(file, Must(ReadBytes(folder_.path() / file, kMebibyte)).append(text));
}

void SampleBook::LoadTables() const {
  const std::filesystem::path& in = folder_.path();
  Must(book_->Load(Must(ReadBook({.accounts = in / "accounts.csv",
                                  .collateral = in / "collateral.csv",
                                  .trades = in / "trades.csv",
                                  .orders = in / "orders.csv"}))));
}

void SampleBook::Restart() { book_ = Must(RebuildBook(CopyState(*book_), {})); }

MarketChange SampleBook::Change(std::string_view as_of, const Values& values) {
  MarketChange change{RequestId(std::to_string(++changes_))};
  if (!as_of.empty()) change.as_of = Day(as_of);
  for (const auto& [name, value] : values) change.values[name] = Number(value);
  return change;
}

ClearingResult SampleBook::Clear(std::string_view as_of, const Values& values) {
  return Must(book_->RunClearing(Change(as_of, values)));
}

MarketResult SampleBook::Update(const Values& values) {
  return Must(book_->UpdateMarket(Change("", values)));
}

MarketResult SampleBook::Resend() { return Must(book_->UpdateMarket(Change(""), Files())); }

Decimal SampleBook::Gain(const AccountId& code, const std::string& asset) const {
  Decimal gain(asset == "RUB" ? -100'000'000 : 0);
  for (const Positions::Balance& balance : Must(book_->ListPositions(code)).collateral) {
    if (balance.asset == asset) gain = gain + balance.amount;
  }
  return gain;
}

double SampleBook::Today(const std::string& name) const {
  const std::shared_ptr<const Market> market = BookView(*book_).market();
  for (const BaseMargin& margin : book_->GetBaseMargins().instruments) {
    if (name == "listed." + margin.instrument) return margin.settlement_price.ToDouble();
  }
  const MarketData& data = market->data();
  if (name == "commodity.WHEAT") return data.commodities.front().price;
  const Factor& factor = data.factors[Must(FactorsUnder(data, name)).front()];
  return Must(TodaysValue(factor, data)) / (factor.kind == FactorKind::kFx ? 1 : kPercent);
}

Deal MillionDollars(Side side, std::string_view end, std::string_view price) {
  Deal deal = Dollars("1000000", price);
  deal.side = side;
  deal.end = Day(end);
  return deal;
}

Deal TwoDaySwap() {
  return {.product = Product::kIrs,
          .side = Side::kPay,
          .currency = "RUB",
          .notional = Decimal(36'500'000),
          .start = Day("2025-07-02"),
          .end = Day("2025-07-04"),
          .rate = Decimal(7),
          .index = "RUB3M"};
}

std::string FlowsOf(const ClearingResult& result, const AccountId& code) {
  std::string text;
  for (const Statement& statement : result.statements) {
    for (const StatementLine& line : statement.lines) {
      if (statement.limit.account != code || line.kind == Payout::kVariationMargin) continue;
      text += fmt::format("{} {} {} {}; ", line.date.ToString(), NameOf(line.kind),
                          line.amount.ToString(), line.asset);
    }
  }
  return text;
}

std::string JoinLines(const std::vector<std::string>& lines) {
  return fmt::format("{}", fmt::join(lines, "\n"));
}

}  // namespace plimsoll
