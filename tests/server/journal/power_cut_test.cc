#include "plimsoll/server/journal/backup.h"
#include "plimsoll/tests/server/support/on_bad_disk.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

namespace fs = std::filesystem;

TEST_CASE("every answered change survives a power cut when the journal is synced") {
  OnBadDisk served(JournalMode::kSynced, 1);
  for (const Command& command : served.commands) {
    Must(Send(served.client, command));
    const StoreStatus status = served.kept.store->Status();
    REQUIRE(status.synced_sequence == status.sequence);
    if (status.sequence % 5 == 0)
      REQUIRE(HashOf(*served.AfterPowerCut()->book) == HashOf(*served.kept.book));
  }
}

TEST_CASE("a power cut takes only the last changes when the journal is handed to the system") {
  OnBadDisk served(JournalMode::kHandedToOs, GENERATE(1U, 64 * kMebibyte));
  std::map<uint64_t, std::string> hashes = {{0, HashOf(*served.kept.book)}};
  size_t losses = 0;
  for (const Command& command : served.commands) {
    Must(Send(served.client, command));
    const StoreStatus before = served.kept.store->Status();
    hashes[before.sequence] = HashOf(*served.kept.book);
    if (before.sequence % 10 != 0) continue;
    const std::unique_ptr<KeptBook> after = served.AfterPowerCut();
    const uint64_t left = after->store->Status().sequence;
    REQUIRE(left >= before.synced_sequence);
    REQUIRE(HashOf(*after->book) == hashes.at(left));
    losses += left < before.sequence ? 1 : 0;
  }
  CHECK(losses > 0);
  const uint64_t last = served.kept.store->Status().sequence;
  REQUIRE(ComesTrue([&] { return served.kept.store->Status().synced_sequence == last; }));
  CHECK(HashOf(*served.AfterPowerCut()->book) == hashes.at(last));
}

TEST_CASE("a power cut at any step of a snapshot leaves a state that the book had") {
  const TempFolder temp;
  const fs::path data = temp.path() / "data";
  UnreliableDisk disk;
  const KeptBook kept({.folder = data,
                       .snapshot_after_bytes = 1,
                       .keep_audit = std::chrono::days(0),
                       .files = disk.files(),
                       .tidies_in_background = false});
  std::mutex mutex;
  std::vector<fs::path> copies;
  disk.BeforeEachSync([&](const std::string& /*name*/) {
    const std::scoped_lock lock(mutex);
    copies.push_back(temp.path() / std::to_string(copies.size()));
    disk.CopyAfterPowerCut(data, copies.back(), Unsynced::kMixed, copies.size());
  });
  std::map<uint64_t, std::string> hashes = {{0, HashOf(*kept.book)}};
  CodeScript code("A", 12);
  MarketScript market(12);
  for (int step = 1; step <= 60; ++step) {
    // A clearing fills the journal enough to call for a snapshot.
    Must(Send(*kept.book, step % 20 == 0 ? Command(market.NextClearing()) : code.Next()));
    hashes[kept.store->written()] = HashOf(*kept.book);
    if (step % 20 != 0) continue;
    Must(kept.store->RunUpkeep());
    CHECK(kept.store->Status().snapshot_sequence == kept.store->written());
  }
  disk.BeforeEachSync({});
  const std::scoped_lock lock(mutex);
  CHECK(copies.size() >= 9);
  for (const fs::path& copy : copies) {
    const auto store = Must(Store::Open({.folder = copy, .boot = ThisBoot() + 1}));
    CHECK(StateHash(Must(store->TakeState())) == hashes.at(store->found_sequence()));
  }
}

TEST_CASE_METHOD(OnBadDisk, "what had no answer at a power cut is sent again, and counts once") {
  for (const Command& command : commands) Must(Send(client, command));
  // The first of these reached the disk, though its answer never left.
  const AccountId a("A");
  const std::vector<Command> unanswered = {CollateralMove{a, RequestId("x"), "RUB", Decimal(5)},
                                           CollateralMove{a, RequestId("y"), "RUB", Decimal(7)}};
  Must(Send(client, unanswered[0]));
  Must(Send(*kept.book, unanswered[1]));
  const std::unique_ptr<KeptBook> after = AfterPowerCut();
  after->Run(unanswered);
  CHECK(HashOf(*after->book) == HashOf(*kept.book));
}

TEST_CASE_METHOD(OnBadDisk, "after a power cut, damage to a synced record stops the start") {
  Must(client.OpenAccount(AccountId("A")));
  Must(client.OpenAccount(AccountId("B")));
  CopyAsItIs();
  const uintmax_t synced_bytes = fs::file_size(FileOfCopy(".log"));
  SECTION("if HEAD lags, and a later write is left") {
    Must(kept.book->OpenAccount(AccountId("C")));
    CopyAsItIs();
    SetHeadOfCopy(0);
  }
  SECTION("if it is the last, once HEAD has followed") {
    REQUIRE(ComesTrue([&] { return kept.store->writer().synced_in_head() == 2; }));
    CopyAsItIs();
  }
  FlipByte(FileOfCopy(".log"), synced_bytes - 20);
  CHECK_THAT(ErrorOf(Store::Open({.folder = copy, .boot = ThisBoot() + 2})),
             Contains("is damaged"));
  CHECK_THAT(ErrorOf(WriteBackup(copy, temp.path() / "backup")), Contains("is damaged"));
}

}  // namespace
}  // namespace plimsoll
