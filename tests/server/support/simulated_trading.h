#pragma once

#include "plimsoll/tests/server/support/replicated_book.h"
#include "plimsoll/tests/support/plain_house.h"

namespace plimsoll {

// How often each kind of event came about, so that a simulation can show that it met them all.
using EventCounts = std::map<std::string, int>;

// An exchange that matches random deals in all three markets, and reports them both to a book and
// to a PlainHouse. Its reports come late, in parts and twice.
class SimulatedTrading {
 public:
  SimulatedTrading(ReplicatedBook& book, PlainHouse& house, Dice& dice, EventCounts& events)
      : book_(book), house_(house), dice_(dice), events_(events) {}

  void Match();
  void ReportFills(bool all);
  void RepeatFill();
  void EndExecution();
  // The operator moves one side of an execution to a third code, or corrects or cancels both.
  void TransferTrade();
  void CorrectExecution();

 private:
  struct Report {
    Fill fill;
    PlainTrade* trade = nullptr;
    Date matched_on;
    Date due_on;
  };

  // Picks an execution that no operator has touched, and whose two sides are booked.
  PlainExecution* PickUntouched();
  PlainDeal DrawDeal();
  PlainDeal DrawListed();
  Deal OrderFor(const PlainDeal& deal, bool buys, int size);
  void Execute(const std::string& order, const PlainDeal& deal, const std::string& buyer,
               const std::string& seller, int size);

  ReplicatedBook& book_;
  PlainHouse& house_;
  Dice& dice_;
  EventCounts& events_;
  int ids_ = 0;
  std::list<Report> waiting_;
  std::vector<Fill> sent_;
};

}  // namespace plimsoll
