#pragma once

#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/plain_house.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {

// The market files that an operator keeps for a PlainHouse. As in life, their prices go stale: each
// stays as it was first written, unless the operator corrects it.
class SimulatedFiles {
 public:
  explicit SimulatedFiles(PlainHouse& house);

  // Lists a future and two options on it.
  void ListContracts(Dice& dice);
  // Drops the futures that have ended, with their options, and the bond if it has matured.
  void DropExpired();
  void CorrectPrice(const std::string& name, double price);

  MarketDefinition Read() const;

 private:
  std::string FuturesTable() const;
  std::string OptionsTable() const;

  PlainHouse& house_;
  const Date first_day_;
  TempFolder folder_;
  bool lists_bond_ = true;
  std::map<std::string, double> prices_;
};

}  // namespace plimsoll
