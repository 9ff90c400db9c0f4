#include "plimsoll/engine/inquiry/stress.h"

#include <algorithm>
#include <ranges>

#include "plimsoll/engine/inquiry/inquiries.h"

namespace plimsoll {
namespace {

constexpr int kMostAttempts = 5;

absl::StatusOr<ShiftTexts> ShiftsOf(const StressQuery& query, const Market& market) {
  ShiftTexts shifts = query.shifts;
  if (query.saved.empty()) return shifts;
  const std::map<std::string, ShiftTexts>& saved = market.definition().saved_stresses;
  const auto found = saved.find(query.saved);
  if (found == saved.end()) {
    const auto names = std::views::keys(saved);
    return BadInput("saved: the market has no stress {}{}", Quote(query.saved),
                    saved.empty() ? "" : "; " + Suggest(query.saved, {names.begin(), names.end()}));
  }
  shifts.insert(found->second.begin(), found->second.end());
  return shifts;
}

// Gives nothing if the market changed meanwhile, since every code must be valued in the same one.
absl::StatusOr<std::optional<StressResult>> Attempt(const Book& book,
                                                    std::span<const CodeView> codes,
                                                    const StressQuery& query) {
  const std::shared_ptr<const Market> market = BookView(book).market();
  PLIMSOLL_ASSIGN(const ShiftTexts shifts, ShiftsOf(query, *market));
  const auto stressed = StressedMarket::Build(market, shifts);
  PLIMSOLL_TRY(At("shifts", stressed.status()));
  StressResult result{.market_version = market->version()};
  for (const CodeView& code : codes) {
    bool faulty = false;
    bool closed = false;
    Affiliation affiliation;
    PLIMSOLL_ASSIGN(const CodeHoldings holdings,
                    code.Read([&](const SettlementCode& held) -> absl::StatusOr<CodeHoldings> {
                      faulty = held.tree().faulty();
                      closed = held.tree().terms(kCodeNode).closed;
                      affiliation = held.tree().affiliation();
                      return CodeHoldings(held);
                    }));
    if (holdings.market->version() != result.market_version) return std::nullopt;
    if (faulty && !closed) result.faulty.push_back(code.id());
    if (faulty || closed) continue;
    absl::StatusOr<StressedCode> revalued = (*stressed)->Revalue(holdings);
    PLIMSOLL_TRY(At("account " + Quote(code.id().text()), revalued.status()));
    revalued->member = std::move(affiliation.member);
    revalued->group = std::move(affiliation.group);
    result.codes.push_back(*std::move(revalued));
  }
  Rank(result);
  return result;
}

// A group is named on each code, so a member's codes may disagree about it. The groups that they
// name then count as one, which can only overstate the loss.
std::vector<StressedGroup> GroupsOf(const std::vector<StressedCode>& codes) {
  enum class Kind : uint8_t { kGroup, kMember, kCode };
  using Party = std::pair<Kind, std::string>;
  std::map<Party, Party> joined_to;  // Each party leads to a lesser one that it defaults with.
  const auto head_of = [&](Party party) {
    for (auto next = joined_to.find(party); next != joined_to.end(); next = joined_to.find(party))
      party = next->second;
    return party;
  };
  for (const StressedCode& code : codes) {
    if (code.group.empty()) continue;
    const Party group = head_of({Kind::kGroup, code.group});
    const Party member = head_of({Kind::kMember, code.member});
    if (group != member) joined_to.emplace(std::max(group, member), std::min(group, member));
  }
  std::map<Party, StressedGroup> by_head;
  for (const StressedCode& code : codes) {
    const Party head = code.member.empty() ? Party(Kind::kCode, code.account.text())
                                           : head_of({Kind::kMember, code.member});
    StressedGroup& group = by_head.try_emplace(head, StressedGroup{head.second}).first->second;
    group.codes.push_back(code.account);
    group.uncovered += code.uncovered;
  }
  std::vector<StressedGroup> groups;
  groups.reserve(by_head.size());
  for (auto& [head, group] : by_head) {
    std::ranges::sort(group.codes);
    groups.push_back(std::move(group));
  }
  std::ranges::sort(groups, {}, [](const StressedGroup& group) {
    return std::pair<Money, const AccountId&>(-group.uncovered, group.codes.front());
  });
  return groups;
}

template <typename Ranked>
Money SumOfFirstTwo(const std::vector<Ranked>& ranked) {
  Money sum;
  for (size_t i = 0; i < std::min<size_t>(2, ranked.size()); ++i) sum += ranked[i].uncovered;
  return sum;
}

}  // namespace

void Rank(StressResult& result) {
  std::ranges::sort(result.codes, {}, [](const StressedCode& code) {
    return std::pair<Money, const AccountId&>(code.value - code.loss, code.account);
  });
  std::ranges::sort(result.faulty);
  result.two_largest = SumOfFirstTwo(result.codes);
  result.groups = GroupsOf(result.codes);
  result.two_largest_groups = SumOfFirstTwo(result.groups);
}

absl::StatusOr<StressResult> StressCodes(const Book& book, std::span<const CodeView> codes,
                                         const StressQuery& query) {
  for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
    PLIMSOLL_ASSIGN(std::optional<StressResult> result, Attempt(book, codes, query));
    if (result) return *std::move(result);
  }
  return absl::AbortedError("the market kept changing during the stress; ask again");
}

absl::StatusOr<StressResult> RunStress(const Book& book, const StressQuery& query) {
  if (query.account.empty()) return StressCodes(book, BookView(book).Codes(), query);
  // A stress of no codes finds a bad shift, before RequireCode takes the code's lock.
  PLIMSOLL_TRY(BookView(book).CheckIsCodeEvenIfClosed(query.account));
  PLIMSOLL_TRY(StressCodes(book, {}, query).status());
  PLIMSOLL_ASSIGN(const CodeView code, BookView(book).RequireCode(query.account));
  return StressCodes(book, {&code, 1}, query);
}

}  // namespace plimsoll
