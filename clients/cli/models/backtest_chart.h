#pragma once

#include <string>

#include "plimsoll/engine/backtest/backtest.h"

namespace plimsoll {

// Draws an SVG with a line for each margin through time, and a bar for each day's loss. It marks
// the days on which the loss passed the combined margin. For styling, the shapes have the CSS
// classes `loss`, `exception` and the name of each margin's track.
std::string BacktestChart(const std::vector<Date>& dates, const AccountBacktest& account);

}  // namespace plimsoll
