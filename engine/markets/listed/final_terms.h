#pragma once

#include "plimsoll/engine/markets/listed/listed_market.h"

// The prices on which a clearing ends the futures and options that expire. The market data keeps
// them, so that a fill which comes later is settled just as its other side was.
namespace plimsoll {

// Records each settled instrument whose name `next` gives to a new one, and takes the old one's
// price out of `live`.
void NoteRelistings(const ListedMarket& running, MarketData& next, LiveValues& live);

// Gives `next` the running market's settled instruments, whatever its files now say. An instrument
// that the files no longer list is kept for a year after its expiry.
void KeepExpiredInstruments(const ListedMarket& running, MarketData& next);

// For a clearing: fixes the final price of everything that expires by the new date.
void FixFinalPrices(const ListedMarket& running, MarketData& next,
                    std::vector<std::string>& warnings);

}  // namespace plimsoll
