#include "plimsoll/bench/local/local_nats.h"
#include "plimsoll/server/cluster/replica.h"
#include "plimsoll/server/cluster/salvage.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/server/support/unreliable_disk.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

// A primary in this process, so that its disk can lose power.
struct PrimaryOnBadDisk {
  PrimaryOnBadDisk() {
    Must(nats.AwaitReady());
    replica = Must(Replica::Join({.cluster = {{nats.urls()}, "a", std::chrono::seconds(5)},
                                  .store = {.folder = data, .files = disk.files()},
                                  .first_market = WorkloadDefinition}));
    replica->Start({"127.0.0.1:1"});
    REQUIRE(ComesTrue([&] { return replica->leads(); }));
  }

  std::string HashAfterPowerCut() {
    const std::filesystem::path copy = temp.path() / fmt::format("cut{}", ++cuts);
    disk.CopyAfterPowerCut(data, copy);
    // With its head's first word changed, the folder is one of an earlier boot.
    JournalHead head = Must(HeadFile::Read(copy / "HEAD"));
    ++head.boot;
    Must(ReplaceFile(copy / "HEAD", HeadFile::BytesOf(head)));
    return StateHash(Must(Salvage(std::vector{GivenFolder{copy}})).shards.front().state);
  }

  const TempFolder temp;
  const std::filesystem::path data = temp.path() / "data";
  UnreliableDisk disk;
  LocalNats nats{temp.path()};
  std::unique_ptr<Replica> replica;
  int cuts = 0;
};

TEST_CASE_METHOD(PrimaryOnBadDisk, "a primary answers only what its own disk has", "[cluster]") {
  for (const Command& command : MixedCommands(4, 25)) {
    Must(Send(replica->book(), command));
    Must(replica->store().AwaitDurable());
    const StoreStatus status = replica->store().Status();
    REQUIRE(status.synced_sequence == status.sequence);
    REQUIRE(HashAfterPowerCut() == HashOf(replica->book()));
  }

  // The disk does not wait for the stream: it has a change that NATS has never taken.
  for (const size_t i : {0, 1}) nats.server(i).Pause();
  Must(replica->book().MoveCollateral(
      {AccountId("A"), RequestId("unconfirmed"), "RUB", Decimal(1)}));
  CHECK_THAT(ErrorOf(replica->store().AwaitDurable()), Contains("stream has not confirmed"));
  CHECK(HashAfterPowerCut() == HashOf(replica->book()));
}

TEST_CASE_METHOD(PrimaryOnBadDisk, "a primary whose disk fails answers nothing, and stands down",
                 "[cluster]") {
  disk.FailSyncs();
  Must(replica->book().OpenAccount(AccountId("A")));
  CHECK_THAT(ErrorOf(replica->store().AwaitDurable()), Contains("may or may not last"));
  CHECK(!replica->leads());
  CHECK(replica->store().Status().cut_off_reason == CutOffReason::kSilent);
}

}  // namespace
}  // namespace plimsoll
