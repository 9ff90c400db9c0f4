#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/backtest/backtest.h"

namespace plimsoll {

std::string BacktestJson(const Backtest& backtest);
std::string BacktestText(const Backtest& backtest);
// Returns one HTML page that loads nothing and runs no script.
std::string BacktestPage(const Backtest& backtest);

// The text and the page share these columns, and this way of writing an amount.
std::vector<std::string> CoverageHeader();
std::vector<std::string> CoverageCells(const Coverage& coverage);
std::string FormatAmount(double amount);

}  // namespace plimsoll
