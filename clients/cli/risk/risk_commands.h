#pragma once

#include "plimsoll/clients/cli/book/book_commands.h"

namespace plimsoll {

struct RiskArguments : BookArguments {
  std::string account;

  size_t scenarios = 5;
  size_t holdings = 20;

  bool empty_code = false;
  BookFiles added;
  std::vector<std::string> trades;
  std::vector<std::string> moves;
  std::vector<std::string> cancelled_orders;
  std::vector<std::string> cancelled_trades;

  std::string order;
  std::optional<Decimal> step;

  std::vector<std::string> shifts;
  size_t top = 20;

  std::vector<std::string> codes;
  WatchQuery watch;
};

// These four ask a server, or a book in files.
absl::Status RunExplain(const RiskArguments& arguments);
absl::Status RunWhatIf(const RiskArguments& arguments);
absl::Status RunLargestSize(const RiskArguments& arguments);
absl::Status RunStressCommand(const RiskArguments& arguments);

absl::Status RunWatch(const RiskArguments& arguments);

}  // namespace plimsoll
