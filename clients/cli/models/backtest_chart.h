#pragma once

#include <string>

#include "plimsoll/engine/backtest/backtest.h"

namespace plimsoll {

// An SVG of each margin through time over bars for the losses, with the combined margin's
// exceptions marked. Its shapes have the classes `loss`, `exception` and the tracks' names.
std::string BacktestChart(const std::vector<Date>& dates, const AccountBacktest& account);

}  // namespace plimsoll
