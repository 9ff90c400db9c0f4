#include "plimsoll/clients/cli/inputs.h"

#include <unistd.h>

#include <chrono>
#include <limits>

#include "plimsoll/engine/core/memory_limit.h"
#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/markets/market.h"

namespace plimsoll {

void Warn(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) {
    fmt::print(stderr, "plimsoll: warning: {}\n", Escape(warning));
  }
}

RequestId GivenOrNewId(const std::string& given, std::string_view command) {
  if (!given.empty()) return RequestId(given);
  return RequestId(fmt::format(
      "{}-{}-{}", command, std::chrono::system_clock::now().time_since_epoch().count(), getpid()));
}

absl::StatusOr<BookRows> ReadRows(const BookFiles& files) {
  std::vector<std::string> notes;
  absl::StatusOr<BookRows> rows = ReadBook(files, &notes);
  Warn(notes);
  return rows;
}

BookOptions RoomFor(size_t max_accounts) {
  if (max_accounts > 0) return {max_accounts};
  // The book gets only a third, since a load or a new market works on a second copy of the
  // accounts.
  return {std::numeric_limits<size_t>::max(), UsableMemory() / 3};
}

absl::StatusOr<std::unique_ptr<Book>> OpenBook(const std::filesystem::path& market_file,
                                               BookOptions options) {
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, LoadMarket(market_file));
  Warn(market->scenarios().warnings);
  return std::make_unique<Book>(market, options);
}

}  // namespace plimsoll
