#include "plimsoll/clients/cli/inputs.h"

#include <unistd.h>

#include "plimsoll/engine/input/market_file.h"
#include "plimsoll/engine/limit/market.h"

namespace plimsoll {

void Warn(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) {
    fmt::print(stderr, "plimsoll: warning: {}\n", Escape(warning));
  }
}

absl::StatusOr<BookRows> ReadRows(const BookFiles& files) {
  std::vector<std::string> notes;
  absl::StatusOr<BookRows> rows = ReadBook(files, &notes);
  Warn(notes);
  return rows;
}

absl::StatusOr<std::unique_ptr<Book>> OpenBook(const std::filesystem::path& market_file,
                                               size_t max_accounts) {
  PLIMSOLL_ASSIGN(const std::shared_ptr<const Market> market, LoadMarket(market_file));
  Warn(market->scenarios().warnings);
  if (max_accounts == 0) {
    // A third, since a load works on copies of the accounts that it names.
    constexpr size_t kOtherBytes = 4'096;
    const auto memory = static_cast<size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
    max_accounts = memory / 3 / ((2 * market->layout().length * sizeof(Ticks)) + kOtherBytes);
  }
  return std::make_unique<Book>(market, BookOptions{max_accounts});
}

}  // namespace plimsoll
