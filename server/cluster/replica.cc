#include "plimsoll/server/cluster/replica.h"

#include <pthread.h>

#include "plimsoll/server/cluster/unconfirmed.h"
#include "plimsoll/server/common/periodic.h"

namespace plimsoll {
namespace {

constexpr std::chrono::milliseconds kMaintenancePause{20};
constexpr std::chrono::milliseconds kStreamKeeperPause{500};
constexpr std::chrono::milliseconds kCutOffPause{250};
constexpr std::chrono::seconds kAnnounceTimeout{2};
constexpr std::chrono::seconds kPlacePause{1};

}  // namespace

absl::StatusOr<std::unique_ptr<Replica>> Replica::Join(Setting setting) {
  PLIMSOLL_ASSIGN(std::unique_ptr<Store> store, Store::Open(setting.store));
  PLIMSOLL_ASSIGN(Joined joined,
                  JoinShard(setting.cluster, *store, setting.first_market, setting.store.warn));
  PLIMSOLL_ASSIGN(std::unique_ptr<Book> book,
                  RebuildBook(std::exchange(joined.state, {}), setting.book));
  auto replica = std::make_unique<Replica>(std::move(setting), std::move(store), std::move(joined),
                                           std::move(book));
  LocateAccountsWith(std::bind_front(&ShardRules::FindElsewhere, &replica->rules_),
                     replica->book());
  PLIMSOLL_TRY(replica->store().Attach(replica->book(), replica.get()));
  replica->followed_ = replica->store().writer().written();
  PLIMSOLL_TRY(replica->KeepPlace());
  return replica;
}

Replica::Replica(Setting setting, std::unique_ptr<Store> store, Joined joined,
                 std::unique_ptr<Book> book)
    : setting_(std::move(setting)),
      book_(std::move(book)),
      store_(std::move(store)),
      joined_(std::move(joined)),
      standby_(*joined_.log, joined_.place.cursor, setting_.cluster.lease),
      mover_(setting_.cluster, joined_, *book_, *store_),
      keeper_(setting_.cluster.shard, setting_.store, joined_, *book_, *store_),
      rules_(shard(), directory(), *book_),
      cut_off_reporter_(shard(), setting_.store.warn, setting_.inform) {}

Replica::~Replica() {
  const bool started = log_thread_.joinable();
  for (std::jthread* thread : {&cut_off_thread_, &stream_keeper_thread_, &maintenance_thread_})
    thread->request_stop();
  cut_off_thread_ = {};
  stream_keeper_thread_ = {};
  maintenance_thread_ = {};
  store_->StopTidying();
  log_thread_ = {};
  if (owned_primary_) owned_primary_->Resign();
  // A failure here is harmless. From an older place the next start only reads more of the log, and
  // a server that has diverged finds that out again.
  if (const absl::Status end = outcome(); started && (end.ok() || absl::IsAborted(end)))
    KeepPlace(/*is_ending=*/true).IgnoreError();
  store_.reset();
}

void Replica::Start(ServerPlace place) {
  address_ = std::move(place);
  log_thread_ = std::jthread([this](const std::stop_token& stop) {
    pthread_setname_np(pthread_self(), "replica");
    End(Run(stop));
  });
  const auto report = [this](const absl::Status& status) {
    const std::scoped_lock lock(outcome_mutex_);
    const std::string warning(MessageOf(status));
    if (!warning.empty() && std::exchange(last_warning_, warning) != warning)
      setting_.store.warn(warning);
  };
  maintenance_thread_ = Periodically(
      kMaintenancePause, [this, report](const std::stop_token& /*stop*/) { report(Maintain()); });
  stream_keeper_thread_ =
      Periodically(kStreamKeeperPause, [this, report](const std::stop_token& stop) {
        const absl::Status kept = leads() ? keeper_.Step(*primary_, stop) : absl::OkStatus();
        if (!absl::IsCancelled(kept)) report(kept);
      });
  cut_off_thread_ =
      Periodically(kCutOffPause, [this](const std::stop_token& /*stop*/) { ExplainCutOff(); });
}

absl::Status Replica::Run(const std::stop_token& stop) {
  setting_.inform(fmt::format("a standby of shard {}, at record {}", shard(), written()));
  PLIMSOLL_ASSIGN(LogReader reader, standby_.Run({std::bind_front(&Replica::Apply, this),
                                                  std::bind_front(&Replica::CheckStillKept, this)},
                                                 stop));
  const Cursor won = reader.cursor();
  if (won.sequence != written()) return StreamHasLost(won.position);
  owned_primary_ = std::make_shared<Primary>(*joined_.log, std::move(reader), store_->writer(),
                                             setting_.store.mode);
  PLIMSOLL_TRY(SendUnconfirmedAgain(*owned_primary_, stop));
  primary_ = owned_primary_.get();
  setting_.inform(fmt::format("the primary of shard {}, in epoch {}, from record {}", shard(),
                              won.epoch, won.sequence));
  return owned_primary_->Run(stop);
}

absl::Status Replica::Apply(uint64_t sequence, const std::string& record) {
  if (sequence <= followed_) {
    PLIMSOLL_ASSIGN(const std::optional<std::string> own, store_->View().Find(RecordKey(sequence)));
    return !own || *own == record ? absl::OkStatus()
                                  : StreamHasLost(standby_.between_records().position + 1);
  }
  PLIMSOLL_TRY(FollowRecord(sequence, record).status());
  return store_->writer().Append(record);
}

// Makes the record's change in the book, and gives its time.
absl::StatusOr<UtcTime> Replica::FollowRecord(uint64_t sequence, const std::string& record) {
  followed_ = sequence;
  const absl::StatusOr<JournalRecord> decoded = DecodeRecord(record);
  const absl::Status followed = decoded.ok() ? Follow(*book_, decoded->change) : decoded.status();
  if (!followed.ok())
    return absl::DataLossError(
        fmt::format("record {} of the shard's stream: {}", sequence, MessageOf(followed)));
  if (decoded->change.SetsPrices()) NotePricesSetAt(decoded->time, *book_);
  // A sweep of old ids takes many records, and the primary may die among them. So any one of them
  // counts as the sweep, or a successor could sweep again too soon.
  const std::vector<CodeFacts>& codes = decoded->change.codes;
  if (decoded->change.forgets_market_ids ||
      (codes.size() == 1 && codes.front().facts.size() == 1 &&
       std::holds_alternative<ForgetFact>(codes.front().facts.front().second)))
    PLIMSOLL_TRY(store_->NoteSweep(decoded->time));
  return decoded->time;
}

// Resends the records that this server had in flight, if it was the last primary too. A record that
// its disk has and the stream lacks was either never answered, or answered just before NATS lost it
// in a power cut. The folder cannot tell which, and keeping the record is right in both cases.
absl::Status Replica::SendUnconfirmedAgain(Primary& primary, const std::stop_token& stop) {
  PLIMSOLL_ASSIGN(const Unconfirmed own, ReadUnconfirmed(store_->View()));
  PLIMSOLL_ASSIGN(std::vector<std::string> records, RecordsThatFollow(store_->View(), own));
  if (records.empty()) return absl::OkStatus();
  // The map tells whether another primary has served since. A claim that the map never accepted
  // does not matter, since its author answered nothing.
  for (; !directory().CatchUp({}).ok(); std::this_thread::sleep_for(kMaintenancePause)) {
    if (stop.stop_requested()) return absl::CancelledError();
  }
  const ShardMap::Shard told = shard_on_map();
  if (told.epoch > own.epoch || (told.rebuild && told.rebuild->unconfirmed_epoch >= own.epoch))
    return absl::OkStatus();
  for (std::string& record : records) {
    PLIMSOLL_ASSIGN(const UtcTime time, FollowRecord(followed_ + 1, record));
    primary.AddAgain(std::move(record), time);
  }
  return absl::OkStatus();
}

absl::Status Replica::CheckStillKept(const Cursor& cursor) const {
  const std::optional<map_event::Snapshot> snapshot = directory().SnapshotOf(shard());
  return !snapshot || cursor.position + 1 >= snapshot->kept_from
             ? absl::OkStatus()
             : absl::AbortedError("the stream no longer reaches back to this server");
}

void Replica::End(const absl::Status& cause) {
  const std::scoped_lock lock(outcome_mutex_);
  if (!absl::IsCancelled(cause)) outcome_.Update(cause);
}

absl::Status Replica::outcome() const {
  const std::scoped_lock lock(outcome_mutex_);
  return outcome_;
}

Cursor Replica::between_records() const {
  const Primary* primary = primary_;
  return primary != nullptr ? primary->between_records() : standby_.between_records();
}

bool Replica::leads() const { return is_accepted_ && primary_.load()->has_lease(); }

absl::Status Replica::CheckServing() const {
  if (leads()) return absl::OkStatus();
  if (role() == ServerRole::kCutOff)
    return absl::UnavailableError(fmt::format(
        "this server is out of touch with the stream of shard {} ({}), and answers nothing",
        shard(), NameOf(cut_off().reason)));
  const ShardMap::Shard own = shard_on_map();
  const std::string address =
      own.epoch > 0 && own.primary != address_ ? own.primary.address : "not known yet";
  return absl::UnavailableError(
      fmt::format("this is a standby of shard {}, whose primary is {}", shard(), address));
}

uint64_t Replica::written() const {
  const Primary* primary = primary_;
  return primary != nullptr ? primary->written() : followed_.load();
}

absl::Status Replica::AwaitDurableUpTo(uint64_t written) {
  Primary* primary = primary_;
  return primary != nullptr ? primary->AwaitDurableUpTo(written) : CheckServing();
}

ServerRole Replica::role() const {
  if (leads()) return ServerRole::kPrimary;
  return primary_ == nullptr && standby_.is_in_touch() ? ServerRole::kStandby : ServerRole::kCutOff;
}

void Replica::Report(StoreStatus& status) const {
  status.shard = shard();
  status.epoch = between_records().epoch;
  if (const Primary* primary = primary_)
    status.synced_sequence = std::clamp(primary->synced(), status.synced_sequence, status.sequence);
  status.role = role();
  if (status.role != ServerRole::kCutOff) return;
  CutOff why = cut_off();
  status.cut_off_reason = why.reason;
  status.cut_off_detail = std::move(why.detail);
}

absl::Status Replica::Keep(const BookChange& change) {
  PLIMSOLL_TRY(rules_.Admit(change));
  return primary_.load()->Add(ScopedCallerName::RecordOf(change));
}

ClusterMap Replica::Locate(std::span<const AccountId> accounts, const Caller& caller) {
  return rules_.Locate(accounts, caller);
}

absl::StatusOr<bool> Replica::MoveCode(const AccountId& code, const std::string& shard) {
  return mover_.Move(code, shard, *this);
}

absl::Status Replica::Retire(const std::string& shard_or_address) {
  return rules_.Retire(shard_or_address);
}

absl::Status Replica::Maintain() {
  End(directory().fault());
  if (directory().With([&](const ShardMap& map) { return map.WasRetired(shard()); }))
    End(absl::FailedPreconditionError(fmt::format("shard {} has been retired", shard())));
  // A primary that was away for long may not find its successor's claim in the log, so the map's
  // epoch is checked too.
  if (primary_ != nullptr && directory().EpochOf(shard()) > between_records().epoch)
    End(TakenOver());
  if (!outcome().ok()) return absl::OkStatus();
  PLIMSOLL_TRY(Announce());
  if (SteadyClock::now() >= next_place_) {
    next_place_ = SteadyClock::now() + kPlacePause;
    End(KeepPlace());
  }
  return leads() ? mover_.Step() : absl::OkStatus();
}

// Puts this server on the map: first as a standby, and again once it has won the lease. A new
// primary serves only after that, which also brings its copy of the map up to date. The map accepts
// one primary for each epoch, even if two copies of the log show different winners.
absl::Status Replica::Announce() {
  if (is_accepted_) return absl::OkStatus();
  Primary* primary = primary_;
  // Once all that the primary has sent is confirmed, it has also read anything that might
  // contradict its claim.
  const bool won = primary != nullptr && primary->has_lease() &&
                   primary->between_records().sequence == primary->written();
  if (!won && registered_) return absl::OkStatus();
  const uint64_t epoch = won ? between_records().epoch : 0;
  PLIMSOLL_TRY(directory().Add(map_event::Server{shard(), joined_.place.server, address_, epoch},
                               kAnnounceTimeout));
  registered_ = true;
  if (!won) return absl::OkStatus();
  const ShardMap::Shard own = shard_on_map();
  if (own.epoch != epoch || own.primary != address_) {
    End(own.epoch == epoch ? Diverged() : TakenOver());
    return absl::OkStatus();
  }
  served_epoch_ = epoch;
  next_place_ = {};
  primary->NoteAccepted();
  KeepChangesIn(this, *book_);
  is_accepted_ = true;
  return absl::OkStatus();
}

absl::Status Replica::KeepPlace(bool is_ending) {
  FolderPlace place = joined_.place;
  place.has_diverged = outcome() == Diverged();
  if (served_epoch_ > 0) {
    place.served_epoch = served_epoch_;
    // Only a clean end knows the last record answered. After a kill, any record in the journal may
    // have been answered.
    place.answered_through =
        is_ending ? primary_.load()->durable() : std::numeric_limits<uint64_t>::max();
  }
  place.shards.clear();
  directory().With([&](const ShardMap& map) {
    for (const ShardMap::Shard& one : map.shards()) place.shards.push_back(one.name);
    place.map_position = directory().position();
  });
  place.cursor = between_records();
  // The cursor must not pass a record that the journal lacks, or the next start would skip it.
  if (place.cursor.sequence > store_->writer().written()) return absl::OkStatus();
  return store_->KeepPlace(EncodeMessage(place));
}

bool Replica::waits_for_map() const {
  const Primary* primary = primary_;
  return primary != nullptr && !is_accepted_ && primary->has_lease();
}

CutOff Replica::cut_off() const {
  if (waits_for_map())
    return {CutOffReason::kNoMap, "it has won the lease, and waits for the stream of the map"};
  return cut_off_reporter_.reason();
}

void Replica::ExplainCutOff() {
  std::optional<CutOff> now;
  if (role() == ServerRole::kCutOff)
    now = waits_for_map() ? cut_off() : Diagnose(joined_, between_records());
  cut_off_reporter_.Update(now);
}

}  // namespace plimsoll
