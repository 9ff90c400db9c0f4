#include "plimsoll/server/cluster/shard_map.h"

#include <algorithm>

#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/server/common/sha256.h"

namespace plimsoll {

void ShardMap::Apply(const MapEvent& event) {
  std::visit([this](const auto& kind) { Add(kind); }, event);
}

const ShardMap::Shard* ShardMap::Find(std::string_view name) const {
  const auto found = std::ranges::find(shards_, name, &Shard::name);
  return found != shards_.end() ? &*found : nullptr;
}

ShardMap::Shard* ShardMap::FindToChange(std::string_view name) {
  const auto found = std::ranges::find(shards_, name, &Shard::name);
  return found != shards_.end() ? &*found : nullptr;
}

std::optional<ShardMap::Home> ShardMap::HomeOf(const AccountId& account) const {
  const auto found = accounts_.find(LikenessOf(account));
  if (found == accounts_.end()) return std::nullopt;
  const auto& [spelled, code] = found->second;
  return Home{spelled, code, codes_.at(code)};
}

std::string ShardMap::MemberOf(const AccountId& code) const {
  const auto found = members_.find(code);
  return found != members_.end() ? found->second : "";
}

std::vector<AccountId> ShardMap::SomeCodesOf(const std::string& shard, size_t most) const {
  std::vector<AccountId> codes;
  for (const auto& [code, home] : codes_) {
    if (home == shard) codes.push_back(code);
  }
  std::ranges::sort(codes);
  codes.resize(std::min(most, codes.size()));
  return codes;
}

size_t ShardMap::ShardForNewCode(const AccountId& code) const {
  const auto best = std::ranges::max_element(shards_, {}, [&](const Shard& shard) {
    return std::pair(shard.epoch > 0, Sha256::Of(shard.name + "/" + LikenessOf(code)));
  });
  return static_cast<size_t>(best - shards_.begin());
}

absl::Status ShardMap::Redirect(const Home& home) const {
  const Shard* shard = Find(home.shard);
  return absl::UnavailableError(fmt::format(
      "account: {} is on shard {}, whose primary is {}", Quote(home.account.text()), home.shard,
      shard != nullptr && shard->epoch > 0 ? shard->primary.address : "not known yet"));
}

absl::Status ShardMap::Check(const map_event::Assignment& assignment) const {
  if (Find(assignment.shard) == nullptr)
    return absl::UnavailableError("the shard has been retired");
  for (const auto& [account, code] : assignment.accounts) {
    for (const AccountId* name : {&account, &code}) {
      const std::optional<Home> home = HomeOf(*name);
      // If this shard has the name already, its book decides. The name may have been registered for
      // an account that was then never opened.
      if (!home || home->shard == assignment.shard) continue;
      PLIMSOLL_TRY(CheckNoLookalike(*name, &home->account));
      return Redirect(*home);
    }
  }
  return absl::OkStatus();
}

const std::string* ShardMap::RefusalOf(const std::string& move) const {
  const auto found = refusals_.find(move);
  return found != refusals_.end() ? &found->second : nullptr;
}

void ShardMap::SetShardOf(const AccountId& code, Shard& shard) {
  std::string& home = codes_[code];
  if (Shard* before = FindToChange(home)) --before->codes;
  home = shard.name;
  ++shard.codes;
}

void ShardMap::Add(const map_event::NewShard& event) {
  if (Find(event.shard) == nullptr && !WasRetired(event.shard)) shards_.push_back({event.shard});
}

void ShardMap::Add(const map_event::Snapshot& event) {
  Shard* shard = FindToChange(event.shard);
  if (shard == nullptr) return;
  std::optional<map_event::Snapshot>& last = shard->snapshot;
  // A snapshot that arrives late is ignored, since its messages may have been deleted by now.
  if (!last || (last->book == event.book && last->cursor.position < event.cursor.position &&
                last->file.first < event.file.first))
    last = event;
}

void ShardMap::Add(const map_event::Server& event) {
  Shard* shard = FindToChange(event.shard);
  if (shard == nullptr) return;
  for (Shard& any : shards_)
    std::erase_if(any.servers,
                  [&](const auto& one) { return one.second.address == event.place.address; });
  shard->servers[event.server] = event.place;
  if (event.epoch <= shard->epoch) return;
  shard->epoch = event.epoch;
  shard->primary = event.place;
}

void ShardMap::Add(const map_event::Assignment& event) {
  Shard* shard = FindToChange(event.shard);
  if (shard == nullptr || !Check(event).ok()) return;
  for (const auto& [account, code] : event.accounts) {
    accounts_[LikenessOf(account)] = {account, code};
    SetShardOf(code, *shard);
  }
  for (const auto& [code, member] : event.members) members_[code] = member;
}

void ShardMap::Add(const map_event::Offer& event) {
  if (RefusalOf(event.id) != nullptr ||
      std::ranges::count(offers_, event.id, &map_event::Offer::id) > 0)
    return;
  if (Find(event.to) != nullptr) return offers_.push_back(event);
  refusals_[event.id] = "there is no such shard";
}

void ShardMap::Add(const map_event::MoveOutcome& event) {
  const auto offer = std::ranges::find(offers_, event.id, &map_event::Offer::id);
  if (offer == offers_.end()) return;
  if (Shard* to = FindToChange(offer->to); to != nullptr && event.refusal.empty())
    SetShardOf(offer->code, *to);
  refusals_[event.id] = event.refusal;
  offers_.erase(offer);
}

void ShardMap::Add(const map_event::Retirement& event) {
  for (Shard& shard : shards_)
    std::erase_if(shard.servers, [&](const auto& one) { return one.second.address == event.name; });
  const Shard* shard = Find(event.name);
  if (shard == nullptr || shard->codes > 0 || shards_.size() == 1 ||
      std::ranges::count(offers_, event.name, &map_event::Offer::to) > 0)
    return;
  retired_.insert(event.name);
  shards_.erase(shards_.begin() + (shard - shards_.data()));
}

void ShardMap::Add(const map_event::Rebuild& event) {
  Shard* shard = FindToChange(event.shard);
  if (shard != nullptr && !shard->snapshot) shard->rebuild = event;
}

}  // namespace plimsoll
