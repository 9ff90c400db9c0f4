// Router's functions that send a call to one shard or to all.

#include "plimsoll/clients/cpp/router.h"

namespace plimsoll {

absl::Status Router::ToHome(const AccountId& account, Use use, const AccountId& parent) {
  bool first_try = true;
  return Retry([&] {
    if (stands_alone()) return use(*lone_server_);
    if (std::exchange(first_try, false)) {
      std::shared_lock lock(mutex_);
      const auto found = homes_.find(account);
      const Channel channel = found != homes_.end() ? found->second : nullptr;
      lock.unlock();
      if (channel != nullptr && channel->is_reachable) return Try(*channel, use);
    }
    PLIMSOLL_ASSIGN(const ClusterMap map, Locate(std::array{account, parent}));
    const ClusterMap::Home own = account.empty() ? ClusterMap::Home{0, true} : map.homes.front();
    const size_t shard = own.open || parent.empty() ? own.shard : map.homes.back().shard;
    return OnPrimary(map.shards[shard], [&](ServerChannel& channel) {
      if (own.open) {
        const std::scoped_lock lock(mutex_);
        if (const auto held = channels_.find(channel.address()); held != channels_.end())
          homes_[account] = held->second;
      }
      return use(channel);
    });
  });
}

absl::StatusOr<std::vector<Router::Shard>> Router::ChosenShards(const ClusterMap& map) const {
  if (options_.shard.empty()) return map.shards;
  const auto found = std::ranges::find(map.shards, options_.shard, &Shard::name);
  if (found == map.shards.end())
    return absl::NotFoundError(fmt::format("shard: there is no shard {}", Quote(options_.shard)));
  return std::vector{*found};
}

absl::Status Router::ToOnlyShard(Use use) {
  return Retry([&] {
    PLIMSOLL_ASSIGN(const ClusterMap map, Locate());
    PLIMSOLL_ASSIGN(const std::vector<Shard> shards, ChosenShards(map));
    if (shards.size() == 1) return OnPrimary(shards.front(), use);
    std::string names;
    for (const Shard& shard : shards) names += (names.empty() ? "" : ", ") + shard.name;
    return BadInput("shard: is needed, since the cluster has several: {}", names);
  });
}

absl::Status Router::ToAll(absl::FunctionRef<void()> begin, Use use) {
  return Retry([&] {
    begin();
    PLIMSOLL_ASSIGN(const ClusterMap before, Locate());
    PLIMSOLL_ASSIGN(const std::vector<Shard> shards, ChosenShards(before));
    for (const Shard& shard : shards) PLIMSOLL_TRY(OnPrimary(shard, use));
    if (shards.size() < before.shards.size()) return absl::OkStatus();
    PLIMSOLL_ASSIGN(const ClusterMap after, Locate());
    return HaveSameShards(before, after) && after.moves_begun == before.moves_ended
               ? absl::OkStatus()
               : absl::UnavailableError("a code is moving between shards; ask again");
  });
}

absl::StatusOr<bool> Router::ChangeMarket(
    const RequestId& id, absl::FunctionRef<void()> begin,
    absl::FunctionRef<absl::StatusOr<bool>(ServerChannel&, std::optional<uint64_t>)> use) {
  bool repeated = true;
  std::string taken_by;
  absl::Status status = Retry([&] {
    begin();
    PLIMSOLL_ASSIGN(const ClusterMap before, Locate());
    // The change must follow the lowest version that a shard is on. Asking each shard for it also
    // keeps a change from starting while one is down.
    std::optional<uint64_t> follows;
    for (const Shard& shard :
         std::span(before.shards).first(before.shards.size() > 1 ? before.shards.size() : 0)) {
      PLIMSOLL_TRY(OnPrimary(shard, [&](ServerChannel& channel) {
        PLIMSOLL_ASSIGN(const auto own,
                        channel.Call(&ServerChannel::Operator::GetStatus, v1::GetStatusRequest()));
        follows = std::min(follows.value_or(own.market_version()), own.market_version());
        return absl::OkStatus();
      }));
    }
    for (const Shard& shard : before.shards) {
      PLIMSOLL_TRY(OnPrimary(shard, [&](ServerChannel& channel) {
        PLIMSOLL_ASSIGN(const bool again, use(channel, follows));
        repeated = repeated && again;
        taken_by = shard.name;
        return absl::OkStatus();
      }));
    }
    PLIMSOLL_ASSIGN(const ClusterMap after, Locate());
    return HaveSameShards(before, after) ? absl::OkStatus()
                                         : absl::UnavailableError("the shards are changing");
  });
  if (status.ok()) return repeated;
  if (taken_by.empty()) return status;
  return At(fmt::format("shard {} has taken the change, and not all have; send it again{}",
                        taken_by, id.empty() ? "" : " under the id " + Quote(id.text())),
            status);
}

}  // namespace plimsoll
