#pragma once

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {

// A book on a copy of config/sample, whose dollar is 62.99 on Monday 2025-06-30. The codes BUYER
// and SELLER each have 100 million roubles.
class SampleBook {
 public:
  using Values = std::map<std::string, std::string>;
  // Each replaces the first such text in market.toml.
  using Edits = std::vector<std::pair<std::string, std::string>>;

  explicit SampleBook(const Edits& edits = {});

  Book& book() const { return *book_; }

  // The market's files as they now are.
  std::shared_ptr<const MarketDefinition> Files() const;
  void Edit(const Edits& edits) const;
  void AppendTo(std::string_view file, std::string_view text) const;
  // Loads the sample's four tables.
  void LoadTables() const;
  // Goes on with a book that is built from this one's facts.
  void Restart();

  // With a new id. An empty date keeps the market's.
  MarketChange Change(std::string_view as_of, const Values& values = {});
  ClearingResult Clear(std::string_view as_of, const Values& values = {});
  MarketResult Update(const Values& values);
  MarketResult Resend();

  // What the code's balance has gained since it was funded.
  Decimal Gain(const AccountId& code, const std::string& asset = "RUB") const;
  // Today's value of a factor or a price, in the unit that it is set in.
  double Today(const std::string& name) const;

  const AccountId buyer{"BUYER"};
  const AccountId seller{"SELLER"};

 private:
  TempFolder folder_;
  std::unique_ptr<Book> book_;
  int changes_ = 0;
};

// Lets the sample price FX options.
inline SampleBook::Edits WithVolatility() {
  return {{"[index.RUB3M]", "[vol.USD]\nvalues = { 1M = 12 }\n[index.RUB3M]"}};
}

// USD 1m, for that day.
Deal MillionDollars(Side side, std::string_view end, std::string_view price);

// Pays 7% for 2025-07-02 to 07-04, against the fixing of 07-01. Each 1% over that earns 2,000.
Deal TwoDaySwap();

// The lines of the code's statement other than variation margin, as "2025-07-01 cash_flow 5 USD; ".
std::string FlowsOf(const ClearingResult& result, const AccountId& code);

std::string JoinLines(const std::vector<std::string>& lines);

}  // namespace plimsoll
