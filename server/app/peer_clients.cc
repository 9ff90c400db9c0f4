#include "plimsoll/server/app/peer_clients.h"

#include <map>
#include <mutex>

#include "plimsoll/clients/cpp/client.h"

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kPeerTimeout{2};
constexpr size_t kMostClients = 32;  // Each holds a connection to every server.

class ClientReader final : public ClusterReader {
 public:
  explicit ClientReader(Client client) : client_(std::move(client)) {}

  absl::StatusOr<AccountLimit> GetLimit(const AccountId& account) const override {
    return client_.GetLimit(account);
  }
  absl::StatusOr<std::vector<AccountLimit>> ListLimits() const override {
    return client_.ListLimits();
  }
  absl::StatusOr<Positions> ListPositions(const AccountId& account) const override {
    return client_.ListPositions(account);
  }
  absl::StatusOr<Explanation> ExplainLimit(const ExplainQuery& query) const override {
    return client_.ExplainLimit(query);
  }
  absl::StatusOr<WhatIfResult> WhatIf(const Basket& basket) const override {
    return client_.WhatIf(basket);
  }
  absl::StatusOr<LargestSize> FindLargestSize(const SizeQuery& query) const override {
    return client_.FindLargestSize(query);
  }
  absl::StatusOr<StressResult> RunStress(const StressQuery& query) const override {
    return client_.RunStress(query);
  }
  absl::StatusOr<ShiftStatus> GetShifts() const override { return client_.GetShifts(); }
  absl::StatusOr<std::string> GetDayAsJson(const AccountId& code) const override {
    return client_.GetDayAsJson(code);
  }
  absl::StatusOr<std::vector<ServerStatus>> ListServers() const override {
    return client_.ListServers();
  }
  absl::Status WatchLimits(const WatchQuery& query, const TakeUpdates& take) const override {
    return client_.WatchLimits(query, take);
  }

 private:
  const Client client_;
};

class PeerClients final : public Peers {
 public:
  PeerClients(Membership& membership, TlsFiles tls)
      : membership_(membership), tls_(std::move(tls)) {}

  absl::StatusOr<std::shared_ptr<const ClusterReader>> ReaderFor(const std::string& token,
                                                                 const Caller& caller) override {
    std::unique_lock lock(mutex_);
    if (const auto found = by_token_.find(token); found != by_token_.end()) return found->second;
    lock.unlock();
    std::string addresses;
    for (const ClusterMap::Shard& shard : membership_.Locate({}, caller).shards) {
      for (const ServerPlace& server : shard.servers)
        addresses += (addresses.empty() ? "" : ",") + server.address;
    }
    if (addresses.empty()) return absl::UnavailableError("this server is still joining");
    PLIMSOLL_ASSIGN(
        Client client,
        Client::Connect(addresses, {.timeout = kPeerTimeout, .token = token, .tls = tls_}));
    lock.lock();
    if (by_token_.size() >= kMostClients) by_token_.clear();
    return by_token_[token] = std::make_shared<ClientReader>(std::move(client));
  }

 private:
  Membership& membership_;
  const TlsFiles tls_;
  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<const ClusterReader>> by_token_;
};

}  // namespace

std::shared_ptr<Peers> NewPeerClients(Membership& membership, TlsFiles tls) {
  return std::make_shared<PeerClients>(membership, std::move(tls));
}

}  // namespace plimsoll
