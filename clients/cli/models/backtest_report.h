#pragma once

#include <string>
#include <vector>

#include "plimsoll/engine/backtest/backtest.h"

namespace plimsoll {

std::string BacktestJson(const Backtest& backtest);
std::string BacktestText(const Backtest& backtest);
// One HTML page that loads nothing and runs no script.
std::string BacktestPage(const Backtest& backtest);

// The columns that the text and the page share.
std::vector<std::string> CoverageHeader();
std::vector<std::string> CoverageCells(const Coverage& coverage);
std::string FormatAmount(double amount);

}  // namespace plimsoll
