#include "plimsoll/tests/server/support/test_cluster.h"

#include <iostream>

#include "plimsoll/tests/server/support/kept_book.h"

namespace plimsoll {
namespace {

// A server closes its ports while it joins its shard again, so for a moment none may listen.
template <typename AnyClient>
AnyClient ConnectOnceOneListens(const std::string& addresses, std::chrono::seconds timeout) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(30);
  while (true) {
    absl::StatusOr<AnyClient> client = AnyClient::Connect(addresses, {.timeout = timeout});
    if (!absl::IsUnavailable(client.status()) || std::chrono::steady_clock::now() > end)
      return Must(std::move(client));
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

}  // namespace

TestCluster::TestCluster()
    : nats_(temp_.path(), [this](size_t from, size_t to, int port) {
        return routes_.try_emplace({from, to}, port).first->second.port();
      }) {
  Must(nats_.AwaitReady());
}

TestCluster::~TestCluster() {
  if (std::uncaught_exceptions() == 0 && Catch::getResultCapture().lastAssertionPassed()) return;
  const auto print = [](const std::string& name, const ChildProcess& process) {
    const std::string log = process.Printed();
    std::cerr << "== " << name << '\n'
              << log.substr(log.size() - std::min<size_t>(log.size(), 3'000));
  };
  for (size_t i = 0; i < LocalNats::kServers; ++i) print("NATS", nats_.server(i));
  for (const Member& member : members_)
    print(member.port.address() + (member.process->IsRunning() ? "" : ", ended"), *member.process);
}

TestCluster::Member& TestCluster::Add(const std::string& shard, std::vector<std::string> flags) {
  const std::filesystem::path data = temp_.path() / fmt::format("{}{}", shard, added_);
  if (added_++ == 0) KeptBook({data}).Run({});
  Member& member = members_.emplace_back();
  member.shard = shard;
  std::string urls;
  for (size_t i = 0; i < LocalNats::kServers; ++i) {
    // Each starts with another, as they would on their own machines.
    const int port = nats_.port((added_ + i) % LocalNats::kServers);
    urls += fmt::format("{}nats://127.0.0.1:{}", i > 0 ? "," : "",
                        member.cables.emplace_back(port).port());
  }
  flags.insert(flags.end(), {"--nats", urls, "--shard", shard, "--data", data, "--listen",
                             member.port.address(), "--gateway", member.gateway.address()});
  member.process =
      std::make_unique<ChildProcess>(ChildProcess::Serve(flags), data.string() + ".log");
  Must(member.process->Await("listening on"));
  return member;
}

void TestCluster::Remove(Member& member) {
  const std::string address = member.port.address();
  member.process->Stop(SIGTERM);
  members_.remove_if([&](const Member& any) { return &any == &member; });
  Must(NewClient().Retire(address));
}

void TestCluster::SetCablesOfNats(size_t server, Cable::State state) {
  for (auto& [ends, cable] : routes_) {
    if (ends.first == server || ends.second == server) cable.Set(state);
  }
}

std::string TestCluster::Addresses(HeldPort Member::* port) const {
  std::string all;
  for (const Member& member : members_) all += (all.empty() ? "" : ",") + (member.*port).address();
  return all;
}

Client TestCluster::NewClient(std::chrono::seconds timeout) const {
  return ConnectOnceOneListens<Client>(Addresses(&Member::port), timeout);
}

GatewayClient TestCluster::NewGateway(std::chrono::seconds timeout) const {
  return ConnectOnceOneListens<GatewayClient>(Addresses(&Member::gateway), timeout);
}

std::vector<ServerStatus> TestCluster::Settle(bool with_hash) {
  const Client client = NewClient();
  const auto is_well = [](const std::vector<ServerStatus>& all, const ServerStatus& one) {
    const auto leads_its_shard = [&](const ServerStatus& any) {
      return any.shard == one.shard && any.store.role == ServerRole::kPrimary;
    };
    return one.store.role.value_or(ServerRole::kCutOff) != ServerRole::kCutOff && one.lag == 0 &&
           std::ranges::count_if(all, leads_its_shard) == 1;
  };
  for (const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(90);;
       std::this_thread::sleep_for(std::chrono::milliseconds(50))) {
    for (Member& member : members_) {
      if (!member.process->IsRunning())
        throw std::runtime_error(member.port.address() + " has ended by itself");
    }
    std::vector<ServerStatus> servers = Must(client.ListServers(with_hash));
    if (servers.size() == members_.size() &&
        std::ranges::all_of(servers, std::bind_front(is_well, std::cref(servers))))
      return servers;
    if (std::chrono::steady_clock::now() > end)
      throw std::runtime_error("the cluster does not settle");
  }
}

TestCluster::Member& TestCluster::Find(const std::string& shard, ServerRole role) {
  for (const ServerStatus& server : Settle()) {
    for (Member& member : members_) {
      if (server.shard == shard && server.store.role == role &&
          member.port.address() == server.address)
        return member;
    }
  }
  throw std::runtime_error("there is no such server");
}

}  // namespace plimsoll
