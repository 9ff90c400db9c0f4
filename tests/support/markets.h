#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/limit/portfolio.h"

namespace plimsoll {

// Small enough to work on paper. On Friday 2024-03-15 a dollar costs 100 and may move by 6% either
// way, and no curve earns interest. So each dollar bought or sold at 100 needs 6. Gold is no
// collateral, and the index FLAT3M has one fixing, on 2024-03-01.
extern const std::string_view kPaperMarket;

absl::StatusOr<std::shared_ptr<const Market>> BuildMarket(std::string_view toml);
std::shared_ptr<const Market> PaperMarket(std::string_view more_toml = "");

// The sample in config/ with what every product needs, and fewer scenarios, of counts that fill no
// register evenly.
MarketDefinition SampleDefinition();
std::shared_ptr<const Market> SampleMarket();
// The same with the other event basis, and groups that are summed and pooled.
std::shared_ptr<const Market> GroupedMarket();

// A dollar forward in a month. A negative quantity sells.
Deal Dollars(std::string_view quantity, std::string_view price = "100");

// Opens the account if need be.
void Deposit(Book& book, const AccountId& account, std::string_view amount,
             const std::string& asset = "RUB");

// A copy of the sums of the account's code.
Portfolio SumsOf(const Book& book, const AccountId& account);

// Whether the account's vectors and sums equal, bit for bit, those worked out from its facts.
bool EqualsRebuild(const Book& book, const AccountId& account);

}  // namespace plimsoll
