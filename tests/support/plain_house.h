#pragma once

#include <list>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "plimsoll/engine/markets/common/deal.h"

// A clearing house in the plainest terms, to check the engine's money against. It shares only dates
// and the names of products with the engine. Its curves and volatilities are zero, so a deal is
// worth the sum of its flows. It records no payment: each session works out afresh all that a trade
// should have received by then, so no flow can count twice or be lost.
namespace plimsoll {

using Cash = std::map<std::string, double>;  // by asset

// A future, or an option on one. Each point of its price is worth one rouble.
struct PlainContract {
  Date expiry;
  std::string future;  // of an option
  double strike = 0;
  bool call = false;
  bool premium = false;
  std::optional<double> final_price;  // its future's, or its own, at the session that ended it
};

// The terms of one unit, for the side that buys or receives the fixed rate.
struct PlainDeal {
  Product product = Product::kFxForward;
  std::vector<Date> dates;  // as agreed
  double price = 0;         // or the fixed rate in percent, or the premium
  double second_price = 0;  // the far price, or the strike of a call
  std::string csa = "RUB";
  std::string instrument;
  std::vector<Date> days;  // `dates`, moved to business days
  // An averaged swap is on the overnight index, has one fixed coupon, and pays two days late.
  bool averaged = false;
  bool on_weekdays = false;  // The deal names a calendar that has no holidays.
  std::vector<Date> paid;    // `days`, after any lag
};

// The one bond pays its coupon every 14 days.
struct PlainBond {
  static constexpr double kFace = 1'000;
  static constexpr double kCoupon = 2.8;

  Date maturity;
};

// One side of an execution.
struct PlainTrade {
  std::string code;
  bool booked = false;
  Cash flows;             // received so far
  double margin = 0;      // held, in the CSA currency
  double ending = 0;      // what a termination paid
  bool cleared = false;   // It has been through a session.
  std::string id_prefix;  // A transfer puts the old code's name in front of the execution's id.
};

struct PlainExecution {
  std::string id;
  const PlainDeal* deal = nullptr;
  double size = 0;
  PlainTrade buyer;
  PlainTrade seller;
  bool ended = false;
  // An operator has transferred or corrected it, so no one code's statements show all its flows.
  bool rebooked = false;
  bool just_corrected = false;  // Its roubles are out of date until the next session.
};

class PlainHouse {
 public:
  static constexpr double kDollarOverdraftRate = 7.3;

  // The fixing of any day, in percent.
  static double FixingOn(Date day) { return 1 + (day.days_since_1970() % 9); }

  explicit PlainHouse(Date today) : bond{today + 66}, today_(today) {}

  Date today() const { return today_; }
  const std::set<Date>& holidays() const { return holidays_; }
  bool IsBusinessDay(Date day) const;

  const PlainDeal& Agree(PlainDeal deal);
  void SetHolidays(std::set<Date> holidays);
  void Clear(Date day);
  // The buyer receives `payment`, by default the execution's value, and the seller pays it.
  void End(PlainExecution& execution, std::optional<double> payment) const;

  // The old code keeps what the trade has paid so far.
  void Transfer(PlainExecution& execution, PlainTrade& side, const std::string& to);
  // A size of zero cancels it. Only the dollars are put right at once, since only they bear
  // interest.
  void Correct(PlainExecution& execution, double size, double price);
  Cash BalancesOf(const std::string& code) const;
  Cash Income() const;
  // What the house has paid out or taken in for executions that have only one side booked.
  Cash ClearingOfUnmatched() const;

  std::map<std::string, double> prices;  // "fx.USD", "listed.NAME" and "commodity.WHEAT"
  std::map<std::string, PlainContract> contracts;
  PlainBond bond;
  std::map<std::string, Cash> deposits;     // by code, with all else that came from outside
  std::map<std::string, Cash> transferred;  // by code, from other codes
  std::map<std::string, Cash> adjusted;     // by code, from the house
  std::list<PlainExecution> executions;

 private:
  struct Flow {
    Date day;
    std::string asset;
    double amount = 0;
  };

  bool IsOpenFor(const PlainDeal& deal, Date day) const;
  Date ModifiedFollowing(const PlainDeal& deal, Date date) const;
  Date AfterLag(const PlainDeal& deal, Date day) const;
  std::vector<Flow> InterestOf(const PlainDeal& deal) const;
  void PayBondHolders(Date until);
  std::vector<Flow> FlowsOf(const PlainDeal& deal) const;
  double PriceOfFuture(const std::string& name) const;
  double ListedGain(const PlainDeal& deal) const;
  double InCsa(const PlainDeal& deal, const std::string& asset, double amount) const;
  double UnpaidValue(const PlainDeal& deal, double size, const PlainTrade& trade) const;
  void Settle(const PlainDeal& deal, double size, PlainTrade& trade) const;

  Date today_;
  std::set<Date> holidays_;
  std::list<PlainDeal> deals_;
  std::map<Date, double> cleared_dollars_;  // at the first session on or after each day
  std::map<std::string, double> interest_;  // in dollars, charged to each code
};

}  // namespace plimsoll
