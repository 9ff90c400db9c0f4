#include "plimsoll/engine/inquiry/stress.h"

#include <algorithm>

#include "plimsoll/engine/inquiry/inquiries.h"

namespace plimsoll {
namespace {

constexpr int kMostAttempts = 5;

// Gives nothing if the market changed meanwhile, since every code must be valued in the same one.
absl::StatusOr<std::optional<StressResult>> Attempt(const Book& book,
                                                    std::span<const CodeView> codes,
                                                    const StressedMarket::Shifts& shifts) {
  const auto stressed = StressedMarket::Build(BookView(book).market(), shifts);
  PLIMSOLL_TRY(At("shifts", stressed.status()));
  StressResult result{.market_version = (*stressed)->market().version()};
  for (const CodeView& code : codes) {
    bool faulty = false;
    PLIMSOLL_ASSIGN(const CodeHoldings holdings,
                    code.Read([&](const SettlementCode& held) -> absl::StatusOr<CodeHoldings> {
                      faulty = held.tree().faulty();
                      return CodeHoldings(held);
                    }));
    if (holdings.market->version() != result.market_version) return std::nullopt;
    if (faulty) {
      result.faulty.push_back(code.id());
      continue;
    }
    const absl::StatusOr<StressedCode> revalued = (*stressed)->Revalue(holdings);
    PLIMSOLL_TRY(At("account " + Quote(code.id().text()), revalued.status()));
    result.codes.push_back(*revalued);
  }
  Rank(result);
  return result;
}

}  // namespace

void Rank(StressResult& result) {
  std::ranges::sort(result.codes, {}, [](const StressedCode& code) {
    return std::pair<Money, const AccountId&>(code.value - code.loss, code.account);
  });
  std::ranges::sort(result.faulty);
  result.two_largest = {};
  for (size_t i = 0; i < std::min<size_t>(2, result.codes.size()); ++i)
    result.two_largest += result.codes[i].uncovered;
}

absl::StatusOr<StressResult> StressCodes(const Book& book, std::span<const CodeView> codes,
                                         const StressedMarket::Shifts& shifts) {
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    PLIMSOLL_ASSIGN(std::optional<StressResult> result, Attempt(book, codes, shifts));
    if (result) return *std::move(result);
  }
  return absl::AbortedError("the market kept changing during the stress; ask again");
}

absl::StatusOr<StressResult> RunStress(const Book& book, const StressQuery& query) {
  if (query.account.empty()) return StressCodes(book, BookView(book).Codes(), query.shifts);
  PLIMSOLL_ASSIGN(const CodeView code, BookView(book).RequireCode(query.account));
  return StressCodes(book, {&code, 1}, query.shifts);
}

}  // namespace plimsoll
