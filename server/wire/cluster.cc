#include "plimsoll/server/wire/cluster.h"

namespace plimsoll::wire {
namespace {

void WritePlace(const ServerPlace& place, v1::ServerPlace* out) {
  out->set_address(place.address);
  out->set_gateway(place.gateway);
}

}  // namespace

void Write(const ClusterMap& map, v1::LocateResponse* out) {
  for (const ClusterMap::Shard& shard : map.shards) {
    v1::Shard* one = out->add_shards();
    one->set_name(shard.name);
    WritePlace(shard.primary, one->mutable_primary());
    for (const ServerPlace& place : shard.servers) WritePlace(place, one->add_servers());
  }
  for (const ClusterMap::Home& home : map.homes) {
    v1::Home* one = out->add_homes();
    one->set_shard(static_cast<uint32_t>(home.shard));
    one->set_open(home.open);
  }
  out->set_moves_begun(map.moves_begun);
  out->set_moves_ended(map.moves_ended);
}

absl::Status Read(const v1::LocateResponse& message, ClusterMap& out) {
  out = {.moves_begun = message.moves_begun(), .moves_ended = message.moves_ended()};
  for (const v1::Shard& shard : message.shards()) {
    out.shards.push_back({shard.name(), {shard.primary().address(), shard.primary().gateway()}});
    for (const v1::ServerPlace& place : shard.servers())
      out.shards.back().servers.push_back({place.address(), place.gateway()});
  }
  for (const v1::Home& home : message.homes()) {
    if (home.shard() >= out.shards.size()) return absl::InternalError("a home names no shard");
    out.homes.push_back({home.shard(), home.open()});
  }
  return absl::OkStatus();
}

}  // namespace plimsoll::wire
