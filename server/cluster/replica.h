#pragma once

#include "plimsoll/server/cluster/code_mover.h"
#include "plimsoll/server/cluster/cut_off_reporter.h"
#include "plimsoll/server/cluster/primary.h"
#include "plimsoll/server/cluster/shard_rules.h"
#include "plimsoll/server/cluster/standby.h"
#include "plimsoll/server/cluster/stream_keeper.h"

// server/cluster keeps the servers of a shard in agreement through NATS JetStream, and shares the
// settlement codes among shards. docs/replication.md explains the design. From the bottom up:
//
//   Bus                  Sends requests to NATS.
//   AgreedReader         Compares NATS's copies of a stream, so that a wrong one is not believed.
//   Stream               Appends to and reads one stream.
//   entries.h            Defines the messages of a shard's log and files, and of the cluster's map.
//   LogReader            Decides which entries of a log count, and so who holds the lease.
//   ShardMap, Directory  Hold the map: the shards, their servers, and each account's shard.
//   JoinShard            Brings a data folder into agreement with its shard.
//   Standby, Primary     Follow the log and claim the lease; then write the log.
//   StreamKeeper         Publishes snapshots, and keeps the streams bounded.
//   ShardRules           Refuses changes that would clash with other shards.
//   CodeMover            Moves codes between shards.
//   Replica              Owns one server's book and store, and runs all of the above.
//
// RebuildCluster stands apart: it begins a cluster again from the folders of stopped servers.
namespace plimsoll {

// One server of a shard. It is a standby until its claim counts, and then the primary.
//
// A primary changes its book before the log has confirmed the change, so the book of a deposed
// primary cannot be trusted. The Replica then ends, and the server makes a new one from its data
// folder, whose journal has only confirmed records. Thread-safe.
class Replica final : public Membership, public Replication, public Journal {
 public:
  struct Setting {
    ClusterOptions cluster;
    StoreOptions store;
    BookOptions book;
    FirstMarket first_market;
    // Receives news such as a change of role. Warnings go to `store.warn`.
    LogFunction inform = [](const std::string& /*news*/) {};
  };

  // Opens the data folder, joins the shard and builds the book. Nothing is followed until Start.
  static absl::StatusOr<std::unique_ptr<Replica>> Join(Setting setting);

  Replica(Setting setting, std::unique_ptr<Store> store, Joined joined, std::unique_ptr<Book> book);
  ~Replica() override;  // Gives up the lease. No thread may be using the book by then.

  Book& book() { return *book_; }
  Store& store() { return *store_; }
  // Starts following the log. `place` has the addresses that the map is to give to clients.
  void Start(ServerPlace place);
  // Returns OK while the replica runs, and otherwise why it ended. After Aborted, the server should
  // destroy it and call Join again. Any other error needs the operator.
  absl::Status outcome() const;

  // These implement Membership, for the API.
  absl::Status CheckServing() const override;
  ClusterMap Locate(std::span<const AccountId> accounts, const Caller& caller) override;
  absl::StatusOr<bool> MoveCode(const AccountId& code, const std::string& shard) override;
  absl::Status Retire(const std::string& shard_or_address) override;

  // These implement Replication, for the store.
  uint64_t written() const override;
  absl::Status AwaitDurableUpTo(uint64_t written) override;
  bool leads() const override;
  void Report(StoreStatus& status) const override;

  // This implements Journal. The primary's book calls it for each change, and an error refuses the
  // change.
  absl::Status Keep(const BookChange& change) override;

 private:
  // Follows the log until this server wins the lease, and then writes it. It runs on log_thread_.
  absl::Status Run(const std::stop_token& stop);
  // Applies a record of the log to the book and the journal. A record that the folder has already
  // is only compared with the folder's.
  absl::Status Apply(uint64_t sequence, const std::string& record);
  absl::StatusOr<UtcTime> FollowRecord(uint64_t sequence, const std::string& record);
  absl::Status SendUnconfirmedAgain(Primary& primary, const std::stop_token& stop);
  // Returns Aborted if the messages after `cursor` may have been dropped from the stream.
  absl::Status CheckStillKept(const Cursor& cursor) const;
  ServerRole role() const;
  // Sets the outcome to `cause`, unless that is OK or Cancelled, or the replica has already ended.
  void End(const absl::Status& cause);
  Cursor between_records() const;

  // Ends the replica if the map says that it must. Otherwise it announces the server, stores the
  // folder's place, and carries moves on. It runs every 20 ms on maintenance_thread_.
  absl::Status Maintain();
  absl::Status Announce();
  // Stores a FolderPlace with the current cursor, for the next Join.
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
  // This points to owned_primary_, once other threads may use that.
  std::atomic<Primary*> primary_ = nullptr;
  // This is the last record that the server applied to its book as a standby.
  std::atomic<uint64_t> followed_ = 0;
  // This is set once the map has accepted this server as the primary.
  std::atomic<bool> is_accepted_ = false;

  mutable std::mutex outcome_mutex_;  // This guards outcome_ and last_warning_.
  absl::Status outcome_;
  std::string last_warning_;

  // While maintenance_thread_ runs, only it uses the next three members.
  bool registered_ = false;    // This is set once the map has this server's addresses.
  uint64_t served_epoch_ = 0;  // The map accepted this server in this epoch. It is zero until then.
  SteadyClock::time_point next_place_;  // KeepPlace is next due at this time.
  std::jthread log_thread_;
  std::jthread maintenance_thread_;
  std::jthread stream_keeper_thread_;
  std::jthread cut_off_thread_;
};

}  // namespace plimsoll
