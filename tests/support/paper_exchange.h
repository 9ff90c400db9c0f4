#pragma once

#include "plimsoll/tests/support/paper_book.h"

namespace plimsoll {

// Listed and commodity markets for the paper market, on a grid of five prices.
//
// JUN (1000, limit 50) and SEP (1010, limit 60) form a spread. MAR (200, limit 10) expires on
// Monday 2024-03-18, and each point of it is worth 2. The options have no volatility, so they are
// worth what exercise would give: C950 is a margined call on JUN that expires on that Monday, and
// P950 a premium put.
//
// WHEAT costs 365, so a rate of r% over T days is worth r x T / 100. It earns 10% at its key terms
// of 10 and 110 days, risks 4, 6 and 8%, and may move by 10, 20 and 30%, in tiers of 100 units.
struct PaperListing {
  // Writes the two tables, and gives the text to add to the paper market.
  std::string Toml() const;

  std::string futures =
      "instrument,underlying,expiry,settlement_price,limit,tick,tick_value,min_margin,model,fx_"
      "addon\n"
      "JUN,X,2024-06-20,1000,50,1,1,10,,\n"
      "SEP,X,2024-09-19,1010,60,1,1,,,\n"
      "MAR,Y,2024-03-18,200,10,0.5,1,,,\n";
  std::string options =
      "instrument,future,type,strike,expiry,style,volatility\n"
      "C950,JUN,call,950,2024-03-18,margined,0\n"
      "P950,JUN,put,950,2024-06-20,premium,0\n";
  std::string margin_rates = "[0.1, 0.2, 0.3]";
};

// The code A, with the broker B, and under it the sections S1 and S2.
struct PaperExchange : PaperBook {
  explicit PaperExchange(const std::string& more_tables = "");

  void Allot(const AccountId& to, std::optional<Decimal> allotment, bool price_advantage = false);
  void Hold(const AccountId& in, const Deal& deal);
  Decision PlaceIn(const AccountId& in, const std::string& id, const Deal& deal);
  LimitParts PartsOf(const AccountId& of) const { return Must(book.GetLimit(of)).parts; }

  AccountId broker{"B"};
  AccountId first{"S1"};
  AccountId second{"S2"};
  int trades_held = 0;
};

// A negative quantity sells. With no price it is at the settlement price.
Deal Contracts(const std::string& instrument, int quantity, std::string_view price = "");
Deal Wheat(int quantity, int days, std::string_view price);
Deal WheatSwap(int quantity, int near_days, int far_days, std::string_view price,
               std::string_view far_price);

}  // namespace plimsoll
