#include "plimsoll/engine/core/spelling.h"

#include "plimsoll/tests/support/checks.h"

namespace plimsoll {
namespace {

TEST_CASE("letter case and the marks between words do not tell names apart") {
  const auto [a, b, equal] = GENERATE(table<const char*, const char*, bool>({
      {"FX Forward", "fx_forward", true},
      {"fx\u2013forward", "FXFORWARD", true},
      {"Ставка РЕПО", "ставка-репо", true},
      {"30 / 360", "30_360", true},
      {"1-2Y", "12Y", false},
      {"-1", "1", false},
      {"30/360", "30E/360", false},
      {"-", "_", false},
      {"\xFF", "\xFE", false},
      {"rub", "rubles", false},
  }));
  CAPTURE(a, b);
  CHECK(EqualsLoosely(a, b) == equal);
  CHECK(EqualsLoosely(b, a) == equal);
}

TEST_CASE("a name is suggested only for a slip of the hand") {
  const std::vector<std::string> known = {"rate", "csa",    "roll",   "fx.USD",         "id",
                                          "JUN",  "Ставка", "spread", "max_stale_days", "notional"};
  const auto [given, close] = GENERATE(table<const char*, std::vector<std::string>>({
      {"spraed", {"spread"}},
      {"Notionals", {"notional"}},
      {"fx.UDS", {"fx.USD"}},
      {"JUM", {"JUN"}},
      {"Стафка", {"Ставка"}},
      {"max_stale", {"max_stale_days"}},
      {"max_stael_day", {"max_stale_days"}},
      {"rale", {"rate"}},
      {"Trade ID", {}},
      {"Ccy", {}},
      {"date", {}},
      {"fx.GBP", {}},
      {"ir", {}},
      {"", {}},
  }));
  CAPTURE(given);
  CHECK(CloseNames(given, known) == close);
}

TEST_CASE("a long list of names is cut, and suggests nothing far") {
  std::vector<std::string> known(100);
  for (size_t i = 0; i < known.size(); ++i) known[i] = fmt::format("FUT{}", i);
  CHECK_THAT(Suggest("wheat", known),
             Catch::StartsWith("expected one of: FUT0, FUT1,") && Catch::EndsWith("and 60 more"));
}

}  // namespace
}  // namespace plimsoll
