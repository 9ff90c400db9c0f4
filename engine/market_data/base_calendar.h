#pragma once

#include <optional>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/names.h"

namespace plimsoll {

// These are the built-in calendars, whose holidays come from QuantLib.
enum class BaseCalendar : uint8_t {
  kRussia,
  kMoex,
  kUnitedStates,
  kTarget,
  kChina,
  kUnitedKingdom,
  kFedwire,
  kChinaInterbank,
  kNewYorkExchange,
  kUsGovernmentBond,
  kAustralia,
  kBrazil,
  kCanada,
  kCzechRepublic,
  kDenmark,
  kGermany,
  kHongKong,
  kHungary,
  kIndia,
  kJapan,
  kMexico,
  kNewZealand,
  kNorway,
  kPoland,
  kSingapore,
  kSouthAfrica,
  kSouthKorea,
  kSweden,
  kSwitzerland,
  kTurkey
};

constexpr Names<BaseCalendar, 30> NamesOf(BaseCalendar /*tag*/) {
  return {{{BaseCalendar::kRussia, "Russia"},
           {BaseCalendar::kMoex, "MOEX"},
           {BaseCalendar::kUnitedStates, "US"},
           {BaseCalendar::kTarget, "TARGET"},
           {BaseCalendar::kChina, "China"},
           {BaseCalendar::kUnitedKingdom, "UK"},
           {BaseCalendar::kFedwire, "Fedwire"},
           {BaseCalendar::kChinaInterbank, "ChinaIB"},
           {BaseCalendar::kNewYorkExchange, "NYSE"},
           {BaseCalendar::kUsGovernmentBond, "USGovernmentBond"},
           {BaseCalendar::kAustralia, "Australia"},
           {BaseCalendar::kBrazil, "Brazil"},
           {BaseCalendar::kCanada, "Canada"},
           {BaseCalendar::kCzechRepublic, "CzechRepublic"},
           {BaseCalendar::kDenmark, "Denmark"},
           {BaseCalendar::kGermany, "Germany"},
           {BaseCalendar::kHongKong, "HongKong"},
           {BaseCalendar::kHungary, "Hungary"},
           {BaseCalendar::kIndia, "India"},
           {BaseCalendar::kJapan, "Japan"},
           {BaseCalendar::kMexico, "Mexico"},
           {BaseCalendar::kNewZealand, "NewZealand"},
           {BaseCalendar::kNorway, "Norway"},
           {BaseCalendar::kPoland, "Poland"},
           {BaseCalendar::kSingapore, "Singapore"},
           {BaseCalendar::kSouthAfrica, "SouthAfrica"},
           {BaseCalendar::kSouthKorea, "SouthKorea"},
           {BaseCalendar::kSweden, "Sweden"},
           {BaseCalendar::kSwitzerland, "Switzerland"},
           {BaseCalendar::kTurkey, "Turkey"}}};
}

// Returns, for each day from `first` to `last` inclusive, whether it is a business day.
std::vector<bool> BusinessDaysOf(BaseCalendar base, Date first, Date last);

// Some countries announce their holidays year by year. For their calendars, this returns the last
// year that QuantLib has the holidays of. It returns nothing for a calendar that follows rules.
std::optional<int> LastKnownYear(BaseCalendar base);

}  // namespace plimsoll
