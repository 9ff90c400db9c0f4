#include <cstdlib>
#include <future>
#include <set>

#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/cluster/stream_health.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/server/support/test_cluster.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

enum class Victim : uint8_t { kPrimary, kStandby, kOneNats, kAllNats, kEverything };
enum class Harm : uint8_t { kKill, kPause, kUnplug };

struct Fault {
  const char* name = "";
  Victim victim = Victim::kPrimary;
  Harm harm = Harm::kKill;
  bool at_snapshot = false;
};

constexpr std::array<Fault, 13> kFaults = {{
    {"killing a primary", Victim::kPrimary, Harm::kKill},
    {"killing a standby", Victim::kStandby, Harm::kKill},
    {"killing a NATS server", Victim::kOneNats, Harm::kKill},
    {"killing all NATS servers at a snapshot", Victim::kAllNats, Harm::kKill, true},
    {"pausing a primary", Victim::kPrimary, Harm::kPause},
    {"pausing a standby", Victim::kStandby, Harm::kPause},
    {"pausing a NATS server", Victim::kOneNats, Harm::kPause},
    {"killing a primary at a snapshot", Victim::kPrimary, Harm::kKill, true},
    {"cutting off a primary", Victim::kPrimary, Harm::kUnplug},
    {"cutting off a standby", Victim::kStandby, Harm::kUnplug},
    {"cutting off a NATS server", Victim::kOneNats, Harm::kUnplug},
    {"killing a NATS server at a snapshot", Victim::kOneNats, Harm::kKill, true},
    {"killing all NATS servers and a primary", Victim::kEverything, Harm::kKill},
}};

constexpr std::chrono::milliseconds kPauseOfLoad{10};
// After all of NATS has been killed, a call may have to wait for several elections.
constexpr std::chrono::seconds kPatienceOfLoad{120};

// Two shards with standbys, and a twin book that is given just what they have answered.
class Siege {
 public:
  explicit Siege(uint64_t seed) : dice_(seed), market_(seed) {
    for (const char* shard : {"a", "a", "b", "b"}) AddServer(shard);
    cluster_.Settle();
    client_ = std::make_unique<Client>(cluster_.NewClient(kPatienceOfLoad));
    for (const char* code : kCodes)
      Step(scripts_.emplace_back(code, seed + scripts_.size()).Next());
  }

  void Round(const Fault& fault) {
    const std::string shard = dice_.Pick({"a", "b"});
    TestCluster::Member& member = cluster_.Find(
        shard, fault.victim == Victim::kStandby ? ServerRole::kStandby : ServerRole::kPrimary);
    const auto node = static_cast<size_t>(dice_.From(0, 2));
    const std::vector<ChildProcess*> victims = ProcessesOf(fault.victim, member, node);
    const auto set_cables = [&](Cable::State state) {
      fault.victim == Victim::kOneNats ? cluster_.SetCablesOfNats(node, state)
                                       : member.SetCables(state);
    };
    // A change of market is large, and so brings a snapshot near.
    const bool in_market_change = dice_.OneIn(3) || fault.at_snapshot;
    const auto before =
        std::chrono::milliseconds(in_market_change ? dice_.From(0, 150) : dice_.From(200, 500));
    const auto lasts = std::chrono::milliseconds(dice_.From(500, 3'500));
    const Cable::State broken = dice_.Pick({Cable::State::kStalled, Cable::State::kCut});

    stop_ = false;
    std::future<void> load = std::async(std::launch::async, &Siege::Load, this, in_market_change,
                                        dice_.From(0, 1'000'000));
    if (fault.at_snapshot && AwaitStepOfSnapshot(shard)) ++faults_at_snapshots_;
    std::this_thread::sleep_for(fault.at_snapshot ? before / 3 : before);
    for (ChildProcess* process : victims) {
      if (fault.harm != Harm::kUnplug) process->Pause();  // so that several die at one moment
    }
    for (ChildProcess* process : victims) {
      if (fault.harm == Harm::kKill) process->Stop();
    }
    if (fault.harm == Harm::kUnplug) set_cables(broken);
    std::this_thread::sleep_for(lasts);
    for (ChildProcess* process : victims) {
      if (fault.harm == Harm::kKill) process->Start();
      process->Resume();
      // A server does not start while no NATS server listens.
      if (fault.victim == Victim::kEverything && process != member.process.get())
        Must(process->Await("Server is ready"));
    }
    set_cables(Cable::State::kSound);
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
    stop_ = true;
    load.get();
    REQUIRE(Must(client_->ListLimits()) == twin_->ListLimits());
  }

  void Conclude() {
    for (const char* shard : {"a", "b"}) AddServer(shard);
    std::map<std::string, std::set<std::string>> hashes;
    uint64_t takeovers = 0;
    for (const ServerStatus& server : cluster_.Settle(/*with_hash=*/true)) {
      hashes[server.shard].insert(server.store.state_hash);
      if (server.store.role == ServerRole::kPrimary) takeovers += server.store.epoch - 1;
    }
    fmt::print(
        "{} changes, {} of them of the market; {} moves; {} transfers; {} takeovers; {} orders won "
        "contested "
        "room, and {} did not; {} faults at a snapshot\n",
        changes_.load(), market_changes_, moves_, transfers_.load(), takeovers, won_, refused_,
        faults_at_snapshots_);
    CHECK(hashes.at("a").size() == 1);
    CHECK(hashes.at("b").size() == 1);
    CHECK(hashes.at("a") != hashes.at("b"));
    CHECK(std::min({takeovers, moves_, transfers_.load(), won_, refused_, faults_at_snapshots_}) >
          0);

    // The two new servers know only what the streams hold, and now they alone answer.
    while (cluster_.members().size() > 2) cluster_.Remove(cluster_.members().front());
    cluster_.Settle();
    *client_ = cluster_.NewClient(kPatienceOfLoad);
    for (CodeScript& script : scripts_) Step(script.Next());
    Step(market_.NextClearing());
    REQUIRE(Must(client_->ListLimits()) == twin_->ListLimits());
    for (const AccountLimit& limit : twin_->ListLimits())
      REQUIRE(HeldIn(Must(client_->ListPositions(limit.account))) ==
              HeldIn(Must(twin_->ListPositions(limit.account))));
  }

 private:
  static constexpr std::array kCodes = {"A", "B", "C", "D"};

  void AddServer(const std::string& shard) {
    cluster_.Add(shard, {"--snapshot-after", "64", "--journal", shard == "a" ? "synced" : "os"});
  }

  std::vector<ChildProcess*> ProcessesOf(Victim victim, const TestCluster::Member& member,
                                         size_t node) {
    std::vector<ChildProcess*> processes;
    for (size_t i = 0; i < LocalNats::kServers; ++i) {
      if (victim >= Victim::kAllNats || (victim == Victim::kOneNats && i == node))
        processes.push_back(&cluster_.nats().server(i));
    }
    if (processes.empty() || victim == Victim::kEverything)
      processes.push_back(member.process.get());
    return processes;
  }

  // Waits until one of the shard's streams is taken into use, or is emptied.
  bool AwaitStepOfSnapshot(const std::string& shard) {
    std::optional<std::string> before;
    for (const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(10);
         std::chrono::steady_clock::now() < end; std::this_thread::sleep_for(kPauseOfLoad)) {
      const absl::StatusOr<std::vector<StreamHealth>> streams =
          ListStreams({cluster_.nats().urls()});
      if (!streams.ok() || std::ranges::count(*streams, "", &StreamHealth::leader) > 0) continue;
      std::string in_use;
      for (const StreamHealth& stream : *streams) {
        if (stream.messages > 1 && stream.name.find("_" + shard) != std::string::npos)
          in_use += stream.name;
      }
      if (before.value_or(in_use) != in_use) return true;
      before = in_use;
    }
    return false;
  }

  static std::string HeldIn(const Positions& held) {
    std::string text;
    for (const auto& balance : held.collateral)
      text += balance.asset + balance.amount.ToString() + " ";
    for (const auto& trade : held.trades) text += trade.id.text() + " ";
    for (const auto& position : held.listed)
      text += position.instrument + "=" + position.quantity.ToString() + " ";
    for (const auto& order : held.orders)
      text += order.id.text() + ":" + order.open_notional.ToString() + " ";
    return text;
  }

  // The client alone does the trying again.
  void Step(const Command& command) {
    const std::string answer = Must(Send(*client_, command));
    const std::string expected = Must(Send(*twin_, command));
    if (answer != expected)
      throw std::runtime_error(fmt::format("the answer is {}, and not {}", answer, expected));
    ++changes_;
    if (std::holds_alternative<Transfer>(command) && answer.starts_with("true")) ++transfers_;
  }

  bool GoesOn(std::chrono::milliseconds pause = kPauseOfLoad) const {
    std::this_thread::sleep_for(pause);
    return !stop_;
  }

  void Load(bool changes_market, uint64_t seed) {
    Dice dice(seed);
    if (changes_market) {
      // The workload's fixings run out after some 25 clearings.
      const bool clears =
          dice.OneIn(2) && clearings_ <= std::min<uint64_t>(market_changes_ / 4, 20);
      Step(clears ? Command(market_.NextClearing()) : market_.NextUpdate());
      clearings_ += clears ? 1 : 0;
      ++market_changes_;
    }
    std::vector<std::future<void>> lanes;
    lanes.reserve(scripts_.size() + 1);
    for (CodeScript& script : scripts_) {
      lanes.push_back(std::async(std::launch::async, [&] {
        while (GoesOn()) Step(script.Next());
      }));
    }
    lanes.push_back(std::async(std::launch::async, &Siege::Contest, this));
    while (GoesOn(10 * kPauseOfLoad)) {
      const absl::StatusOr<bool> moved = client_->MoveCode(
          AccountId(kCodes.at(static_cast<size_t>(dice.From(0, 3)))), dice.Pick({"a", "b"}));
      // The target refuses a code whose file NATS no longer has. The code then stays where it was,
      // which its lane and the comparison with the twin go on to check.
      if (absl::IsFailedPrecondition(moved.status()) &&
          MessageOf(moved.status()).ends_with(kLostOnTheWay))
        continue;
      moves_ += Must(moved) ? 1 : 0;
    }
    for (std::future<void>& lane : lanes) lane.get();
  }

  // Two gateways race for a code's room, which comes in slowly. The twin gets all of the room
  // first, and must then have enough for every order that was accepted.
  void Contest() {
    const AccountId code(fmt::format("TIGHT{}", ++contests_));
    Step(AccountTerms{code});
    const Deal deal = Dollars("100000", "70");
    const Money each = Must(Must(twin_->CheckOrder({code, {}, deal})).reserved);
    const auto race = [&](const std::string& name) {
      const GatewayClient gateway = cluster_.NewGateway(kPatienceOfLoad);
      std::vector<std::pair<Order, bool>> answered;
      while (GoesOn()) {
        const Order order{code, OrderId(name + std::to_string(answered.size())), deal};
        answered.emplace_back(order, Must(gateway.PlaceOrder(order)).accepted);
      }
      return answered;
    };
    std::array racers{std::async(std::launch::async, race, "x"),
                      std::async(std::launch::async, race, "y")};
    for (int i = 0; GoesOn(3 * kPauseOfLoad); ++i) {
      const CollateralMove deposit{code, RequestId(std::to_string(i)), "RUB", each.amount()};
      Must(client_->MoveCollateral(deposit));
      Must(twin_->MoveCollateral(deposit));
    }
    for (auto& racer : racers) {
      for (const auto& [order, accepted] : racer.get()) {
        ++(accepted ? won_ : refused_);
        if (accepted && !Must(twin_->PlaceOrder(order)).accepted)
          throw std::runtime_error("room was granted twice");
      }
    }
  }

  TestCluster cluster_;
  Dice dice_;
  MarketScript market_;
  std::deque<CodeScript> scripts_;
  const std::unique_ptr<Book> twin_ = WorkloadBook();
  std::unique_ptr<Client> client_;
  std::atomic<bool> stop_ = false;
  std::atomic<uint64_t> changes_ = 0;
  std::atomic<uint64_t> transfers_ = 0;
  uint64_t market_changes_ = 0;
  uint64_t clearings_ = 0;
  uint64_t moves_ = 0;
  uint64_t faults_at_snapshots_ = 0;
  uint64_t contests_ = 0;
  uint64_t won_ = 0;
  uint64_t refused_ = 0;
};

uint64_t NumberFromEnvironment(const char* name, int by_default) {
  const char* text = std::getenv(name);
  return static_cast<uint64_t>(ParseDigits(text != nullptr ? text : "").value_or(by_default));
}

// PLIMSOLL_FAULTS=200 gives the long run, and PLIMSOLL_SEED another.
TEST_CASE("a cluster under faults keeps each answered change once, and grants no room twice",
          "[cluster]") {
  const uint64_t faults = NumberFromEnvironment("PLIMSOLL_FAULTS", kFaults.size());
  const uint64_t seed = NumberFromEnvironment("PLIMSOLL_SEED", 1);
  Siege siege(seed);
  for (uint64_t round = 0; round < faults; ++round) {
    const Fault& fault = kFaults.at((round + seed) % kFaults.size());
    INFO("fault " << round << " of seed " << seed << ": " << fault.name);
    siege.Round(fault);
  }
  siege.Conclude();
}

}  // namespace
}  // namespace plimsoll
