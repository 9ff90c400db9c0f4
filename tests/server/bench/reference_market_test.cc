#include "plimsoll/bench/support/reference_market.h"

#include "plimsoll/engine/markets/market.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

void CheckReferenceMarket(const HistorySource& source, std::string_view as_of) {
  const std::shared_ptr<const Market> market = Must(Market::Build(Must(ReferenceMarket(source))));
  CHECK(market->data().as_of == Day(as_of));
  CHECK(market->data().listed.options.size() == 5'000);
  CHECK(market->data().commodities.size() == 1);
}

TEST_CASE("the benchmark's reference market loads on the synthetic history", "[reference]") {
  const TempFolder empty;
  CheckReferenceMarket({empty.path(), SourceFolder() / "config/sample"}, "2025-06-30");
}

TEST_CASE("the benchmark's reference market loads on the real history", "[reference]") {
  if (const std::optional<std::filesystem::path> data = RealData())
    CheckReferenceMarket({*data, {}}, "2021-11-19");
}

}  // namespace
}  // namespace plimsoll
