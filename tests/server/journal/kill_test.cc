#include <cstdlib>
#include <future>

#include "plimsoll/clients/cpp/client.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/server/support/server_process.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

enum class Moment : uint8_t { kOrders, kUpdate, kClearing, kSnapshot, kStart };
constexpr std::array kMomentNames = {"orders", "an update", "a clearing", "a snapshot", "a start"};

constexpr size_t kKillsInOneLife = 20;
constexpr size_t kMostExtraKills = 200;

size_t KillSetting(const char* name, int by_default) {
  const char* text = std::getenv(name);
  return static_cast<size_t>(ParseDigits(text != nullptr ? text : "").value_or(by_default));
}

// Commands that one thread sends in order. What has been answered is never sent again.
struct Lane {
  void Drain(const Client& client) {
    for (; answers.size() < commands.size();) {
      absl::StatusOr<std::string> answer = Send(client, commands[answers.size()]);
      if (!answer.ok()) return;
      answers.push_back(*std::move(answer));
    }
  }
  bool done() const { return answers.size() == commands.size(); }

  std::vector<Command> commands;
  std::vector<std::string> answers;
};

// A server that is killed over and over, and a twin that is given the same and never is.
class Ordeal {
 public:
  explicit Ordeal(uint64_t seed)
      : dice_(seed), market_(seed), mode_(seed % 2 == 0 ? "synced" : "os") {
    for (const char* code : {"A", "B", "C", "D"}) codes_.emplace_back(code, seed + codes_.size());
    for (const char* name : {"killed", "twin"}) KeptBook({temp_.path() / name}).Run({});
    twin_process_ = std::make_unique<ServerProcess>(Flags("twin"));
    twin_ = std::make_unique<Client>(Must(Client::Connect(twin_process_->AwaitAddress())));
    Start();
  }

  // Whether the kill found the server at that work.
  bool KillDuring(Moment moment) {
    std::vector<Lane> lanes;
    if (moment == Moment::kOrders || moment == Moment::kStart) {
      lanes = Orders();
    } else {
      Finish(Orders());
      lanes.push_back(
          {{moment == Moment::kClearing ? Command(market_.NextClearing()) : market_.NextUpdate()}});
    }
    const auto usual = Rehearse(lanes);
    const Client client = Must(Client::Connect(address_));
    std::vector<std::future<void>> senders;
    senders.reserve(lanes.size());
    for (Lane& lane : lanes)
      senders.push_back(std::async(std::launch::async, [&] { lane.Drain(client); }));
    // An update fills the journal enough to call for a snapshot.
    const bool in_snapshot = moment == Moment::kSnapshot && AwaitSnapshot();
    std::this_thread::sleep_for(in_snapshot ? std::chrono::microseconds(dice_.From(0, 1'500))
                                            : usual * dice_.Uniform());
    bool hit = in_snapshot && process_->HasThread("snapshot");
    process_->Kill();
    senders.clear();
    if (moment != Moment::kSnapshot) hit = !std::ranges::all_of(lanes, &Lane::done);
    if (moment == Moment::kStart) hit = KillWhileStarting();
    Start();
    Resume(lanes);
    return hit;
  }

  void CheckEachChangeIsThereOnce() const {
    const auto deeds = [](const Client& client) {
      std::multiset<std::string> all;
      Must(client.ReadAudit({}, [&](const AuditEntry& entry) {
        // A call's detail has its deadline, which comes from each server's own clock.
        const bool is_call = entry.action == "make_call" || entry.action == "end_call";
        all.insert(fmt::format("{} {} {} {}", entry.account.text(), entry.action, entry.id,
                               is_call ? "" : entry.detail));
      }));
      return all;
    };
    const Client client = Must(Client::Connect(address_));
    const std::multiset<std::string> done = deeds(client);
    CHECK((done == deeds(*twin_)));
    for (const char* action : {" transfer ", " correct_trade ", " adjust "}) {
      CAPTURE(action);
      CHECK(std::ranges::any_of(
          done, [&](const std::string& deed) { return deed.find(action) != std::string::npos; }));
    }
    CHECK(Must(client.ListLimits()) == Must(twin_->ListLimits()));
  }

  // Every snapshot so far may have been killed, so this calls for one and lets it finish.
  void CheckRestartFromSnapshot() {
    Finish({Lane{{market_.NextUpdate()}}});
    const auto snapshot = [&] {
      return Must(Must(Client::Connect(address_)).GetStorage()).snapshot_sequence;
    };
    // The limit only keeps a broken server from hanging the test.
    const auto limit = std::chrono::steady_clock::now() + std::chrono::minutes(2);
    while (snapshot() == 0 && std::chrono::steady_clock::now() < limit)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    process_->Kill();
    Start();
    CHECK(snapshot() > 0);
    Finish(Orders());
  }

 private:
  using Duration = std::chrono::duration<double>;

  std::vector<std::string> Flags(const std::string& name) const {
    return {"--data", temp_.path() / name, "--journal", mode_, "--snapshot-after", "1"};
  }

  void Start() {
    const auto began = std::chrono::steady_clock::now();
    process_ = std::make_unique<ServerProcess>(Flags("killed"));
    address_ = process_->AwaitAddress();
    start_time_ = std::chrono::steady_clock::now() - began;
  }

  bool KillWhileStarting() {
    std::vector<std::string> flags = Flags("killed");
    flags.insert(flags.end(), {"--listen", "127.0.0.1:0"});
    const TempFolder logs;
    ChildProcess starting(ChildProcess::Serve(flags), logs.path() / "log");
    std::this_thread::sleep_for(start_time_ * dice_.Uniform());
    starting.Stop();
    return starting.Printed().find("listening on ") == std::string::npos;
  }

  bool AwaitSnapshot() const {
    const auto limit = std::chrono::steady_clock::now() + std::chrono::milliseconds(300);
    while (std::chrono::steady_clock::now() < limit) {
      if (process_->HasThread("snapshot")) return true;
    }
    return false;
  }

  // Codes do not depend on each other, so their order does not matter between changes of market.
  std::vector<Lane> Orders() {
    std::vector<Lane> lanes(codes_.size());
    for (size_t code = 0; code < codes_.size(); ++code) {
      for (int i = 0; i < 12; ++i) lanes[code].commands.push_back(codes_[code].Next());
    }
    return lanes;
  }

  // On the twin. Gives the time that a lane took.
  Duration Rehearse(const std::vector<Lane>& lanes) {
    const auto began = std::chrono::steady_clock::now();
    expected_ = lanes;
    for (Lane& lane : expected_) lane.Drain(*twin_);
    return (std::chrono::steady_clock::now() - began) / std::sqrt(lanes.size());
  }

  void Resume(std::vector<Lane>& lanes) const {
    const Client client = Must(Client::Connect(address_));
    for (size_t i = 0; i < lanes.size(); ++i) {
      lanes[i].Drain(client);
      REQUIRE(lanes[i].done());
      REQUIRE(lanes[i].answers == expected_[i].answers);
    }
    const StoreStatus ours = Must(client.GetStorage(true));
    const StoreStatus theirs = Must(twin_->GetStorage(true));
    REQUIRE(ours.sequence == theirs.sequence);
    REQUIRE(ours.state_hash == theirs.state_hash);
  }

  void Finish(std::vector<Lane> lanes) {
    Rehearse(lanes);
    Resume(lanes);
  }

  TempFolder temp_;
  Dice dice_;
  MarketScript market_;
  std::string mode_;
  std::vector<CodeScript> codes_;
  std::unique_ptr<ServerProcess> twin_process_;
  std::unique_ptr<Client> twin_;
  std::unique_ptr<ServerProcess> process_;
  std::string address_;
  Duration start_time_{};
  std::vector<Lane> expected_;
};

// PLIMSOLL_KILLS=200 gives the long run, and PLIMSOLL_SEED other commands and delays.
TEST_CASE("a server that is killed at any moment loses nothing that it answered") {
  const size_t wanted = KillSetting("PLIMSOLL_KILLS", 40);
  const uint64_t seed = KillSetting("PLIMSOLL_SEED", 1);
  std::array<size_t, kMomentNames.size()> hits{};
  size_t kills = 0;
  // Whether a kill finds the server at that work is up to the scheduler. So after the wanted kills,
  // more are aimed at any work that none has found yet.
  const auto next_moment = [&]() -> std::optional<size_t> {
    if (kills < wanted) return kills % hits.size();
    const auto missed = static_cast<size_t>(std::ranges::find(hits, 0U) - hits.begin());
    if (missed == hits.size() || kills == wanted + kMostExtraKills) return std::nullopt;
    return missed;
  };
  for (uint64_t life = 0; next_moment(); ++life) {
    CAPTURE(seed, life);
    Ordeal ordeal((seed * 1'000) + life);
    for (size_t kill = 0; kill < kKillsInOneLife; ++kill, ++kills) {
      const std::optional<size_t> moment = next_moment();
      if (!moment) break;
      CAPTURE(kill);
      hits[*moment] += ordeal.KillDuring(static_cast<Moment>(*moment)) ? 1 : 0;
    }
    ordeal.CheckRestartFromSnapshot();
    ordeal.CheckEachChangeIsThereOnce();
  }
  for (size_t moment = 0; moment < hits.size(); ++moment) {
    fmt::print("{} of {} kills came during {}\n", hits[moment], kills, kMomentNames[moment]);
    CHECK(hits[moment] > 0);
  }
}

}  // namespace
}  // namespace plimsoll
