#include <fstream>
#include <future>

#include "plimsoll/server/journal/backup.h"
#include "plimsoll/tests/server/support/on_bad_disk.h"
#include "plimsoll/tests/support/markets.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

namespace fs = std::filesystem;

std::map<fs::path, std::string> ContentsOf(const fs::path& folder) {
  std::map<fs::path, std::string> files;
  for (const auto& file : fs::recursive_directory_iterator(folder)) {
    if (file.is_regular_file()) files[file.path()] = Must(ReadBytes(file.path(), 64 * kMebibyte));
  }
  return files;
}

TEST_CASE_METHOD(OnBadDisk, "checks and queries go on while a change waits for the disk") {
  const AccountId a("A");
  Must(client.OpenAccount(a));
  std::atomic<bool> waiting = false;
  std::atomic<bool> may_sync = false;
  disk.BeforeEachSync([&](const std::string& /*name*/) {
    waiting = true;
    ComesTrue([&] { return may_sync.load(); });
  });
  auto moved = std::async(std::launch::async, [&] {
    return client.MoveCollateral({a, RequestId("m"), "RUB", Decimal(5)});
  });
  CHECK(ComesTrue([&] { return waiting.load(); }));
  CHECK(client.CheckOrder({a, OrderId(), Dollars("1", "63")}).ok());
  CHECK(client.GetLimit(a).ok());
  CHECK(moved.wait_for(std::chrono::seconds(0)) == std::future_status::timeout);
  may_sync = true;
  CHECK(moved.get().ok());
  disk.BeforeEachSync({});
}

TEST_CASE_METHOD(OnBadDisk, "callers who wait together share one sync") {
  std::atomic<int> syncs = 0;
  disk.BeforeEachSync([&](const std::string& name) {
    syncs += name.ends_with(".log") ? 1 : 0;
    ComesTrue([&] { return kept.store->written() == 8; });
  });
  std::vector<std::future<absl::Status>> callers(8);
  for (size_t i = 0; i < callers.size(); ++i) {
    callers[i] = std::async(std::launch::async, [&, i] {
      Must(kept.book->OpenAccount(AccountId(std::to_string(i))));
      return kept.store->AwaitDurable();
    });
  }
  for (std::future<absl::Status>& caller : callers) Must(caller.get());
  disk.BeforeEachSync({});
  // The first may have begun before all had written.
  CHECK((syncs == 1 || syncs == 2));
}

TEST_CASE_METHOD(OnBadDisk, "a lost folder is made good by a backup and what came after it") {
  const std::span<const Command> all(commands);
  kept.Run(all.first(100));
  Must(client.TakeBackup(temp.path() / "backup"));
  kept.Run(all.subspan(100));
  Must(RestoreBackup(temp.path() / "backup", copy));
  const KeptBook restored({copy});
  CHECK(HashOf(*restored.book) != HashOf(*kept.book));
  restored.Run(all.subspan(100));
  CHECK(HashOf(*restored.book) == HashOf(*kept.book));
}

TEST_CASE("a disk that fills up while changes are unsynced does not end the server") {
  const TempFolder temp;
  UnreliableDisk disk;
  std::string hash;
  {
    const KeptBook kept(
        {.folder = temp.path(), .mode = JournalMode::kHandedToOs, .files = disk.files()});
    Must(kept.book->OpenAccount(AccountId("unsynced")));
    disk.LeaveRoomFor(5);
    CHECK(absl::IsUnavailable(kept.book->OpenAccount(AccountId("refused")).status()));
    kept.store->writer().Sync().IgnoreError();  // as the store does every second
    CHECK_THAT(kept.store->Status().fault, Contains("cannot be written"));
    hash = HashOf(*kept.book);
  }
  CHECK(HashOf(*KeptBook({temp.path()}).book) == hash);
}

TEST_CASE_METHOD(OnBadDisk, "a full disk refuses every kind of change, and queries go on") {
  kept.Run(commands);
  const AccountId a("A");
  Must(client.RestrictCode({a, RequestId("open"), Trading::kOpen}));
  Must(client.BookTrade({a, TradeId("held"), Dollars("1", "63")}));
  REQUIRE(Must(client.PlaceOrder({a, OrderId("open"), Dollars("1", "63")})).accepted);
  Must(client.SetAutomaticShifts("WHEAT", false));
  Must(client.DismissShift({"WHEAT", ShiftKind::kPrice, Bound::kUpper, 30}));
  const std::string hash = HashOf(*kept.book);
  const std::vector<AccountLimit> limits = kept.book->ListLimits();
  disk.LeaveRoomFor(GENERATE(0U, 5U, 30U));

  CHECK(absl::IsUnavailable(client.PlaceOrder({a, OrderId("new"), Dollars("1", "63")}).status()));
  disk.LeaveRoomFor(kMebibyte);
  std::set<size_t> refused;
  const std::vector<Command> more = MixedCommands(11, 1'500);
  for (const Command& command : std::span(more).subspan(commands.size())) {
    const absl::StatusOr<std::string> answer = Send(*kept.book, command);
    if (absl::IsUnavailable(answer.status())) refused.insert(command.index());
  }
  const Decimal highest = Must(client.GetCorridors()).at(0).terms.at(1).corridor.high;
  for (const Command& command : std::vector<Command>{
           Termination{a, RequestId("x"), TradeId("held")},
           Correction{a, RequestId("x"), TradeId("held")},
           Transfer{.account = a,
                    .id = RequestId("x"),
                    .to = AccountId("B"),
                    .trades = {TradeId("held")},
                    .force = true},
           Cancellation{a, RequestId("x"), OrderId("open")},
           Amendment{a, RequestId("x"), OrderId("open"), Decimal(2)},
           BestQuotes{"WHEAT", ShiftKind::kPrice, 30, highest}, AutomaticShifts{true}}) {
    if (absl::IsUnavailable(Send(client, command).status())) refused.insert(command.index());
  }
  CHECK(refused.size() == std::variant_size_v<Command>);
  CHECK_FALSE(client.OpenAccount(AccountId("new")).ok());
  CHECK(HashOf(*kept.book) == hash);
  CHECK(Must(client.ListLimits()) == limits);
  CHECK(EqualsRebuild(*kept.book, a));
  CHECK(client.CheckOrder({a, OrderId(), Dollars("1", "63")}).ok());
  CHECK_THAT(Must(client.GetStorage()).fault, Contains("No space left"));
  CHECK_THAT(kept.warnings, Contains("No space left"));
  CHECK(client.TakeBackup(temp.path() / "backup").ok());

  CopyAsItIs();
  CHECK(HashOf(*KeptBook({copy}).book) == hash);
}

TEST_CASE_METHOD(OnBadDisk, "a change that cannot be synced is never acknowledged, nor its retry") {
  const AccountId a("A");
  Must(client.OpenAccount(a));
  disk.FailSyncs();
  const CollateralMove move{a, RequestId("m"), "RUB", Decimal(5)};
  for (int attempt = 0; attempt < 2; ++attempt)
    CHECK_THAT(ErrorOf(client.MoveCollateral(move)), Contains("may or may not last"));
  CHECK_THAT(ErrorOf(client.OpenAccount(AccountId("B"))), Contains("changes are refused"));
  CHECK(client.GetLimit(a).ok());
  CHECK_THAT(Must(client.GetStorage()).fault, Contains("cannot be written"));
  CHECK(client.TakeBackup(temp.path() / "backup").ok());

  CopyAsItIs();
  const KeptBook restarted({copy});
  CHECK(Must(restarted.book->MoveCollateral(move)).balance == Decimal(5));
}

TEST_CASE_METHOD(OnBadDisk, "what a failed sync lost does not stop a start in the same boot") {
  Must(client.OpenAccount(AccountId("A")));
  const std::string hash = HashOf(*kept.book);
  // The sync fails only once all three are written.
  std::atomic<bool> written = false;
  disk.BeforeEachSync(
      [&](const std::string& /*name*/) { ComesTrue([&] { return written.load(); }); });
  disk.FailSyncs();
  for (const char* code : {"B", "C", "D"}) Must(kept.book->OpenAccount(AccountId(code)));
  written = true;
  CHECK_FALSE(kept.store->AwaitDurable().ok());
  disk.BeforeEachSync({});
  disk.CopyAfterPowerCut(data, copy, Unsynced::kZeros);
  CHECK(HashOf(*KeptBook({copy}).book) == hash);
}

TEST_CASE_METHOD(OnBadDisk, "a torn last record is dropped, unless it had been synced") {
  kept.Run(commands);
  const std::string hash = HashOf(*kept.book);
  Must(client.MoveCollateral({AccountId("A"), RequestId("last"), "RUB", Decimal(5)}));
  const uint64_t last = kept.store->written();
  for (const bool cut : {true, false}) {
    for (const uintmax_t back : {1U, 9U, 40U}) {
      CopyAsItIs();
      const fs::path log = FileOfCopy(".log");
      cut ? fs::resize_file(log, fs::file_size(log) - back)
          : FlipByte(log, fs::file_size(log) - back);
      CHECK_THAT(ErrorOf(Store::Open({copy})), Contains("is damaged: the journal ends at record"));
      std::ofstream(copy / "HEAD") << HeadFile::BytesOf({ThisBoot(), last, last - 1});
      {
        const KeptBook after({copy});
        CHECK(HashOf(*after.book) == hash);
        CHECK_THAT(after.warnings, Contains("torn"));
        Must(after.book->OpenAccount(AccountId("later")));
      }
      CHECK(KeptBook({copy}).book->GetLimit(AccountId("later")).ok());
    }
  }
}

TEST_CASE_METHOD(OnBadDisk, "damage anywhere else stops the start, and nothing is touched") {
  for (const Command& command : commands) Must(Send(client, command));
  for (int i = 0; i < 20; ++i) Must(client.OpenAccount(AccountId(std::to_string(i))));
  const uint64_t boot = ThisBoot() + GENERATE(0U, 1U);
  const std::string hash = HashOf(*kept.book);
  Dice dice(5);
  // Some bytes are padding, or say nothing that is used, so the other outcome is the whole book.
  const auto is_stopped = [&] {
    const auto before = ContentsOf(copy);
    const absl::StatusOr<std::unique_ptr<Store>> store =
        Store::Open({.folder = copy, .boot = boot});
    if (store.ok()) {
      CHECK(StateHash(Must((*store)->TakeState())) == hash);
      return false;
    }
    CHECK_THAT(ErrorOf(store), Contains("copy: is damaged: ") || Contains("stored format"));
    CHECK((ContentsOf(copy) == before));
    return true;
  };
  for (const char* kind : {".log", ".sst", "MANIFEST", "CURRENT", "HEAD", "FORMAT"}) {
    CAPTURE(kind);
    int stops = 0;
    for (int i = 0; i < 12; ++i) {
      CopyAsItIs();
      const fs::path file = FileOfCopy(kind);
      FlipByte(file, static_cast<uintmax_t>(dice.Uniform() * 0.99 *
                                            static_cast<double>(fs::file_size(file))));
      stops += is_stopped() ? 1 : 0;
    }
    CHECK(stops >= 6);
    CopyAsItIs();
    fs::resize_file(FileOfCopy(kind), fs::file_size(FileOfCopy(kind)) / 2);
    CHECK(is_stopped());
    fs::remove(FileOfCopy(kind));
    CHECK(is_stopped());
  }
  CopyAsItIs();
  fs::remove_all(copy / "db");
  CHECK(is_stopped());
}

}  // namespace
}  // namespace plimsoll
