#include "plimsoll/server/cluster/shard_rules.h"

#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/cluster/market_ids.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kCallTimeout{1};

}  // namespace

absl::Status ShardRules::Admit(const BookChange& change) {
  if (change.market || change.automatic_shifts) PLIMSOLL_TRY(CheckMarketChange(change));
  return AssignNewAccounts(change);
}

absl::Status ShardRules::CheckMarketChange(const BookChange& change) const {
  if (directory_.With([](const ShardMap& map) { return map.shards().size() == 1; }))
    return absl::OkStatus();
  if (change.SetsPrices() && change.market && !change.market->entry) return FeedNeedsOneShard();
  // This refuses a shift that the book made by itself, and the switching on of such shifts.
  if (change.market ? !change.market->entry
                    : change.automatic_shifts.value_or(std::pair("", false)).second)
    return absl::FailedPreconditionError(
        "automatic: such a shift would reach one shard only, so with several the operator applies "
        "them");
  if (!change.market) return absl::OkStatus();

  // The book is locked for this change of market, so the version cannot move meanwhile.
  const BookView view(book_);
  const uint64_t running = view.market()->version();
  const std::optional<uint64_t> follows = ScopedMarketVersion::Version();
  if (follows == running) return absl::OkStatus();
  if (!follows)
    return absl::FailedPreconditionError(
        "the cluster has several shards, and this client would change the market of one only");
  if (*follows > running)
    return absl::FailedPreconditionError(
        fmt::format("shard {} is still on market {}", shard_, running));
  return absl::FailedPreconditionError(
      fmt::format("shard {} is on market {}, and another was on {}; send the change {} again first",
                  shard_, running, *follows, Quote(IdThatLedTo(running, view.market_log()))));
}

// Account names are unique over all shards, so the map must grant each new one. This is the last
// check of a change, so that a refused load leaves no names on the map.
absl::Status ShardRules::AssignNewAccounts(const BookChange& change) {
  std::map<AccountId, AccountId> codes;
  std::map<AccountId, std::string> members;
  for (const CodeFacts& code : change.codes) {
    for (const auto& [account, fact] : code.facts) {
      const auto* terms = std::get_if<AccountTerms>(&fact);
      if (terms == nullptr) continue;
      if (!BookView(book_).FindCodeOf(account)) codes.emplace(account, code.code);
      if (terms->member && account == code.code) members[account] = *terms->member;
    }
  }
  if (codes.empty() && members.empty()) return absl::OkStatus();
  directory_.With([&](const ShardMap& map) {
    std::erase_if(members, [&](const auto& one) { return map.MemberOf(one.first) == one.second; });
  });
  return directory_.Assign({shard_, {codes.begin(), codes.end()}, {members.begin(), members.end()}},
                           kCallTimeout);
}

std::optional<Elsewhere> ShardRules::FindElsewhere(const AccountId& account) const {
  return directory_.With([&](const ShardMap& map) -> std::optional<Elsewhere> {
    const std::optional<ShardMap::Home> home = map.HomeOf(account);
    if (!home || home->account != account || home->shard == shard_) return std::nullopt;
    return Elsewhere{home->code, map.Redirect(*home), map.MemberOf(home->code)};
  });
}

ClusterMap ShardRules::Locate(std::span<const AccountId> accounts, const Caller& caller) {
  directory_.ReadAvailable();
  return directory_.With([&](const ShardMap& map) {
    ClusterMap told{.moves_begun = map.moves_ended() + map.offers().size(),
                    .moves_ended = map.moves_ended()};
    for (const ShardMap::Shard& one : map.shards()) {
      told.shards.push_back({one.name, one.primary});
      for (const auto& [server, place] : one.servers) told.shards.back().servers.push_back(place);
    }
    for (const AccountId& account : accounts) {
      const std::optional<ShardMap::Home> home = map.HomeOf(account);
      const ShardMap::Shard* own = home && caller.Sees(home->code, map.MemberOf(home->code))
                                       ? map.Find(home->shard)
                                       : nullptr;
      told.homes.push_back(own != nullptr
                               ? ClusterMap::Home{static_cast<size_t>(own - map.shards().data()),
                                                  home && home->account == account}
                               : ClusterMap::Home{map.ShardForNewCode(account)});
    }
    return told;
  });
}

absl::Status ShardRules::Retire(const std::string& name) {
  const auto is_known = [&](const ShardMap& map) {
    return std::ranges::any_of(map.shards(), [&](const ShardMap::Shard& one) {
      return one.name == name || std::ranges::any_of(one.servers, [&](const auto& server) {
               return server.second.address == name;
             });
    });
  };
  PLIMSOLL_TRY(directory_.CatchUp(kCallTimeout));
  if (directory_.With([&](const ShardMap& map) { return map.WasRetired(name); }))
    return absl::OkStatus();
  if (!directory_.With(is_known))
    return absl::NotFoundError(
        fmt::format("name: {} is neither a shard nor a server's address", Quote(name)));
  PLIMSOLL_TRY(directory_.Add(map_event::Retirement{name}, kCallTimeout));
  if (!directory_.With(is_known)) return absl::OkStatus();
  // A closed code is in no list, so without its name the operator could not move it away.
  std::string codes;
  for (const AccountId& code :
       directory_.With([&](const ShardMap& map) { return map.SomeCodesOf(name, 5); }))
    codes += (codes.empty() ? "; its codes include " : ", ") + Quote(code.text());
  return absl::FailedPreconditionError(
      fmt::format("name: shard {} still has codes, or is the only one{}", name, codes));
}

}  // namespace plimsoll
