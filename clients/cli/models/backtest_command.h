#pragma once

#include <filesystem>

#include "plimsoll/engine/backtest/backtest.h"
#include "plimsoll/engine/input/book_files.h"

namespace plimsoll {

struct BacktestArguments {
  std::filesystem::path market;
  BookFiles files;
  BacktestOptions options;
  std::filesystem::path report;
  bool json = false;
};

absl::Status RunBacktestCommand(const BacktestArguments& arguments);

}  // namespace plimsoll
