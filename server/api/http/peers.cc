#include "plimsoll/server/api/http/peers.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kPatienceOfVisit{2};
constexpr size_t kMostClients = 32;  // each holds a connection to every server

}  // namespace

absl::StatusOr<Client> Peers::ClientFor(const std::string& token, const Caller& caller) {
  std::unique_lock lock(mutex_);
  if (const auto found = clients_.find(token); found != clients_.end()) return found->second;
  lock.unlock();
  std::string addresses;
  for (const ClusterMap::Shard& shard : membership_.Locate({}, caller).shards) {
    for (const ServerPlace& server : shard.servers)
      addresses += (addresses.empty() ? "" : ",") + server.address;
  }
  if (addresses.empty()) return absl::UnavailableError("this server is still joining");
  PLIMSOLL_ASSIGN(
      Client client,
      Client::Connect(addresses, {.timeout = kPatienceOfVisit, .token = token, .tls = tls_}));
  lock.lock();
  if (clients_.size() >= kMostClients) clients_.clear();
  clients_.insert_or_assign(token, client);
  return client;
}

}  // namespace plimsoll
