#pragma once

#include <map>

#include "plimsoll/clients/cpp/gateway_client.h"
#include "plimsoll/tests/server/support/cable.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {

// Real servers on three real NATS servers, with a cable on every link between them.
class TestCluster {
 public:
  struct Member {
    void SetCables(Cable::State state) {
      for (Cable& cable : cables) cable.Set(state);
    }

    std::string shard;
    HeldPort port;
    HeldPort gateway;
    std::deque<Cable> cables;  // to each NATS server
    std::unique_ptr<ChildProcess> process;
  };

  TestCluster();
  TestCluster(const TestCluster&) = delete;
  TestCluster& operator=(const TestCluster&) = delete;
  ~TestCluster();  // It prints the logs if the test ends in a failure.

  // The very first brings the workload's market in its data folder.
  Member& Add(const std::string& shard, std::vector<std::string> flags = {});
  void Remove(Member& member);  // stops it, and takes it off the map
  std::list<Member>& members() { return members_; }
  LocalNats& nats() { return nats_; }
  void SetCablesOfNats(size_t server, Cable::State state);

  Client NewClient(std::chrono::seconds timeout = std::chrono::seconds(30)) const;
  GatewayClient NewGateway(std::chrono::seconds timeout = std::chrono::seconds(30)) const;

  // Waits until each shard has one primary, and the rest are standbys with no lag. Servers that
  // have been removed do not count.
  std::vector<ServerStatus> Settle(bool with_hash = false);
  Member& Find(const std::string& shard, ServerRole role);

 private:
  std::string Addresses(HeldPort Member::* port) const;

  TempFolder temp_;
  std::map<std::pair<size_t, size_t>, Cable> routes_;
  LocalNats nats_;
  std::list<Member> members_;
  size_t added_ = 0;
};

}  // namespace plimsoll
