#pragma once

#include <map>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {

// A book with the code A, on the paper market and whatever files a test adds and edits.
class PaperFiles {
 public:
  using Values = std::map<std::string, std::string>;

  void Open(std::string more_toml) {
    more = std::move(more_toml);
    book = std::make_unique<Book>(Must(Market::Build(*Files())));
    Deposit(*book, account, "100000000");
  }

  // The files as they are now, dated `as_of`.
  std::shared_ptr<const MarketDefinition> Files(std::string_view as_of = "2024-03-15") const {
    const std::string_view rest = kPaperMarket.substr(kPaperMarket.find('\n'));
    return std::make_shared<MarketDefinition>(Must(ParseMarket(
        fmt::format("as_of = {}{}{}", as_of, rest, more), folder.path() / "market.toml")));
  }

  void Edit(std::string_view from, std::string_view to) {
    more.replace(more.find(from), from.size(), to);
  }

  MarketChange Change(const Values& values = {}) {
    MarketChange change{RequestId(std::to_string(++changes_))};
    for (const auto& [name, value] : values) change.values[name] = Number(value);
    return change;
  }

  // Clears to that day, and lists A's payments other than variation margin.
  absl::StatusOr<std::string> TryToClear(std::string_view day, const Values& values = {},
                                         bool with_files = false) {
    MarketChange change = Change(values);
    change.as_of = Day(day);
    PLIMSOLL_TRY(book->RunClearing(change, with_files ? Files(day) : nullptr).status());
    std::string paid;
    for (const StatementLine& line : Must(book->GetStatement(account)).lines) {
      if (line.kind == Payout::kVariationMargin) continue;
      paid += fmt::format("{} {} {} {}; ", line.date.ToString(), NameOf(line.kind),
                          line.amount.ToString(), line.asset);
    }
    return paid;
  }
  std::string Clear(std::string_view day, const Values& values = {}, bool with_files = false) {
    return Must(TryToClear(day, values, with_files));
  }

  TempFolder folder;
  std::string more;
  std::unique_ptr<Book> book;
  const AccountId account{"A"};

 private:
  int changes_ = 0;
};

}  // namespace plimsoll
