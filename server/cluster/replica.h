#pragma once

#include "plimsoll/server/cluster/code_mover.h"
#include "plimsoll/server/cluster/cut_off_reporter.h"
#include "plimsoll/server/cluster/primary.h"
#include "plimsoll/server/cluster/shard_rules.h"
#include "plimsoll/server/cluster/standby.h"
#include "plimsoll/server/cluster/stream_keeper.h"

namespace plimsoll {

// One server of a shard: a standby until its claim counts, and then the primary. A primary's book
// runs ahead of the stream, so one that loses its lease ends, and the server joins again from its
// store, which never does. Thread-safe.
class Replica final : public Membership, public Replication, public Journal {
 public:
  struct Setting {
    ClusterOptions cluster;
    StoreOptions store;
    BookOptions book;
    FirstMarket first_market;
    LogFunction inform = [](const std::string& /*news*/) {};
  };

  static absl::StatusOr<std::unique_ptr<Replica>> Join(Setting setting);

  Replica(Setting setting, std::unique_ptr<Store> store, Joined joined, std::unique_ptr<Book> book);
  ~Replica() override;  // gives up the lease; the book must be idle by then

  Book& book() { return *book_; }
  Store& store() { return *store_; }
  void Start(ServerPlace place);  // as clients are to reach it
  // OK while it runs. After Aborted, join again.
  absl::Status outcome() const;

  absl::Status CheckServing() const override;
  ClusterMap Locate(std::span<const AccountId> accounts, const Caller& caller) override;
  absl::StatusOr<bool> MoveCode(const AccountId& code, const std::string& shard) override;
  absl::Status Retire(const std::string& shard_or_address) override;

  uint64_t written() const override;
  absl::Status SettleUpTo(uint64_t written) override;
  bool leads() const override;
  void Report(StoreStatus& status) const override;

  absl::Status Keep(const BookChange& change) override;

 private:
  absl::Status Run(const std::stop_token& stop);
  absl::Status Apply(uint64_t sequence, const std::string& record);
  absl::StatusOr<UtcTime> FollowRecord(uint64_t sequence, const std::string& record);
  absl::Status SendUnconfirmedAgain(Primary& primary, const std::stop_token& stop);
  absl::Status CheckStillKept(const Cursor& cursor) const;
  ServerRole role() const;
  void End(const absl::Status& cause);
  Cursor between_records() const;

  absl::Status Maintain();
  absl::Status Announce();
  absl::Status KeepPlace(bool is_ending = false);
  void ExplainCutOff();
  bool waits_for_map() const;
  CutOff cut_off() const;

  const std::string& shard() const { return setting_.cluster.shard; }
  Directory& directory() const { return *joined_.directory; }
  ShardMap::Shard shard_on_map() const { return directory().ShardNamed(shard()); }

  const Setting setting_;
  const std::unique_ptr<Book> book_;
  std::unique_ptr<Store> store_;
  Joined joined_;
  Standby standby_;
  CodeMover mover_;
  StreamKeeper keeper_;
  ShardRules rules_;
  CutOffReporter cut_off_reporter_;
  ServerPlace address_;
  std::shared_ptr<Primary> owned_primary_;
  std::atomic<Primary*> primary_ = nullptr;
  std::atomic<uint64_t> followed_ = 0;
  std::atomic<bool> is_accepted_ = false;  // as the primary

  mutable std::mutex outcome_mutex_;  // guards outcome_ and last_warning_
  absl::Status outcome_;
  std::string last_warning_;

  bool registered_ = false;  // these are the chores'
  uint64_t served_epoch_ = 0;
  SteadyClock::time_point next_place_;
  std::jthread log_thread_;
  std::jthread maintenance_thread_;
  std::jthread stream_keeper_thread_;
  std::jthread cut_off_thread_;
};

}  // namespace plimsoll
