#include <algorithm>

#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/engine/inquiry/set_tails.h"
#include "plimsoll/engine/inquiry/shares.h"

namespace plimsoll {
namespace {

absl::Status CheckCount(std::string_view field, size_t count, size_t most) {
  return count >= 1 && count <= most ? absl::OkStatus()
                                     : BadInput("{}: must be from 1 to {}", field, most);
}

std::optional<SetKind> BindingSet(const LimitParts& parts) {
  std::optional<SetKind> binding;
  Money lowest;
  for (const auto& [set, figure] : {std::pair{SetKind::kHistorical, parts.historical},
                                    {SetKind::kFhs, parts.fhs},
                                    {SetKind::kHypothetical, parts.hypothetical}}) {
    if (!figure || (binding && *figure >= lowest)) continue;
    binding = set;
    lowest = *figure;
  }
  return binding;
}

void KeepLargest(std::vector<HoldingShare>& shares, size_t most) {
  std::ranges::stable_sort(shares, std::greater(),
                           [](const HoldingShare& share) { return Abs(share.Total().amount()); });
  const size_t rest = shares.size() - std::min(most, shares.size());
  HoldingShare others{.name = std::to_string(rest)};
  for (; shares.size() > most; shares.pop_back()) others.Add(shares.back());
  std::ranges::stable_sort(shares, {}, &HoldingShare::Total);
  if (rest > 0) shares.push_back(std::move(others));
}

std::vector<Decimal> ToDecimals(const std::vector<double>& numbers) {
  std::vector<Decimal> decimals(numbers.size());
  std::ranges::transform(numbers, decimals.begin(), [](double number) {
    return Decimal::FromDouble(number).value_or(Decimal());
  });
  return decimals;
}

std::vector<GroupResults> WorstGroups(const ListedMarket& market, const SectionSums& listed) {
  const std::map<uint32_t, std::vector<Ticks>> all = listed.ResultsByGroup(market.grid());
  std::vector<std::pair<Ticks, uint32_t>> ranked;
  ranked.reserve(all.size());
  for (const auto& [group, results] : all) ranked.emplace_back(std::ranges::min(results), group);
  std::ranges::sort(ranked);
  ranked.resize(std::min(ranked.size(), Explanation::kMostGroups));

  const ListedData& data = market.data().listed;
  std::vector<GroupResults> groups;
  for (const auto& [worst, group] : ranked) {
    groups.push_back({data.futures[group].name, ToDecimals(market.grid().PricesOf(data, group)),
                      ToDecimals(data.volatility_multipliers)});
    std::ranges::transform(all.at(group), std::back_inserter(groups.back().results), ToMoney);
  }
  return groups;
}

}  // namespace

absl::StatusOr<Explanation> ExplainLimit(const Book& book, const ExplainQuery& query) {
  PLIMSOLL_TRY(CheckCount("scenarios", query.scenarios, ExplainQuery::kMostScenarios));
  PLIMSOLL_TRY(CheckCount("holdings", query.holdings, ExplainQuery::kMostHoldings));
  PLIMSOLL_ASSIGN(const CodeView code, BookView(book).RequireCode(query.account));
  struct Copy {
    SettlementCode account;
    CodeHoldings holdings;
  };
  PLIMSOLL_ASSIGN(Copy copy, code.Read([](const SettlementCode& held) -> absl::StatusOr<Copy> {
    PLIMSOLL_TRY(CheckNotFaulty(held));
    return Copy{held.Excerpt(), CodeHoldings(held)};
  }));
  const Market& market = copy.account.market();
  const Portfolio& portfolio = copy.account.portfolio();

  Explanation explanation{CodeLimits(copy.account, *market.LeaseWorkspace()).Of(kCodeNode)};
  explanation.binding = BindingSet(explanation.limit.parts);
  explanation.tails =
      DescribeTails(market, portfolio.exposure<OtcMarket>().changes(), query.scenarios);
  PLIMSOLL_ASSIGN(explanation.contributions,
                  ShareOut(copy.holdings, portfolio, explanation.binding));
  KeepLargest(explanation.contributions, query.holdings);
  explanation.groups = WorstGroups(market.listed(), portfolio.exposure<ListedMarket>().sums());
  return explanation;
}

}  // namespace plimsoll
