#include <fstream>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/engine/book/book_view.h"
#include "plimsoll/server/cluster/broken_moves.h"
#include "plimsoll/server/cluster/unconfirmed.h"
#include "plimsoll/server/journal/backup.h"
#include "plimsoll/tests/server/support/kept_book.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {
namespace {

// A shard that leaves a copy of its folder after each step, for each way that it might have ended.
struct ShardWithPast {
  struct Moment {
    GivenFolder folder;
    int roubles = 0;  // that the code had when this shard last held it
  };

  ShardWithPast(const TempFolder& temp, std::string its_name)
      : name(std::move(its_name)),
        path(temp.path() / name),
        kept({.folder = path, .snapshot_after_bytes = 1, .tidies_in_background = false}) {}

  void Remember() {
    const std::string copy = fmt::format("{}-{}", path.string(), past.size());
    std::ofstream backup(copy + ".backup", std::ios::binary);
    Must(WriteBackup(
        kept.store->View(),
        [&](std::string_view bytes) {
          backup << bytes;
          return absl::OkStatus();
        },
        kStoredFormat));
    backup.close();
    Must(RestoreBackup(copy + ".backup", copy));
    past.push_back({{copy, name}, roubles});
  }

  // The folder of a standby that has only just started from a snapshot.
  GivenFolder NewStandby() const {
    const std::filesystem::path standby = path.string() + "-standby";
    Must(Must(Store::Open({standby}))
             ->Seed(CopyState(*kept.book), kept.store->Status().sequence, ""));
    return {standby, name};
  }

  const std::string name;
  const std::filesystem::path path;
  KeptBook kept;
  int roubles = 0;
  std::vector<Moment> past;
};

struct TravellingCode {
  TravellingCode() {
    Must(a.kept.book->OpenAccount(code));
    Deposit(a);
    b.Remember();
  }

  void Deposit(ShardWithPast& shard) {
    Must(shard.kept.book->MoveCollateral(
        {code, RequestId(std::to_string(++roubles)), "RUB", Decimal(1)}));
    shard.roubles = roubles;
    shard.Remember();
  }

  void Move(ShardWithPast& from, ShardWithPast& to) {
    Must(Depart(*from.kept.book, {code, "move to " + to.name, to.name}));
    from.Remember();
    Must(Receive(*to.kept.book, BookView(*from.kept.book).moves()->leaving.at(code)));
    to.roubles = roubles;
    to.Remember();
    Must(ReleaseCode(*from.kept.book, {code}));
    from.Remember();
  }

  // The code's roubles in each shard that has it.
  absl::StatusOr<std::vector<Decimal>> AfterRebuild(const std::vector<GivenFolder>& folders) const {
    PLIMSOLL_ASSIGN(Salvaged salvaged, Salvage(folders));
    const std::span shards(salvaged.shards);
    PLIMSOLL_TRY(MendBrokenMoves(shards).status());
    std::vector<Decimal> held;
    for (SalvagedShard& shard : shards) {
      REQUIRE(shard.state.moves.leaving.empty());
      if (!shard.state.codes.contains(code)) continue;
      const std::unique_ptr<Book> book = Must(RebuildBook(std::move(shard.state), {}));
      held.push_back(Must(book->ListPositions(code)).collateral.at(0).amount);
    }
    return held;
  }

  const AccountId code{"A"};
  const TempFolder temp;
  ShardWithPast a{temp, "a"};
  ShardWithPast b{temp, "b"};
  int roubles = 0;
};

TEST_CASE_METHOD(
    TravellingCode,
    "wherever two shards' folders end, a moving code is in one, with all that either knows") {
  Move(a, b);
  Deposit(b);
  Move(b, a);
  Deposit(a);
  for (const ShardWithPast::Moment& of_a : a.past) {
    for (const ShardWithPast::Moment& of_b : b.past) {
      CAPTURE(of_a.folder.path, of_b.folder.path);
      CHECK(Must(AfterRebuild({of_a.folder, of_b.folder})) ==
            std::vector{Decimal(std::max(of_a.roubles, of_b.roubles))});
    }
  }
  // Of a shard's several folders, the furthest counts.
  CHECK(Must(AfterRebuild({a.past.front().folder, b.past.back().folder, a.past.back().folder})) ==
        std::vector{Decimal(3)});
}

TEST_CASE_METHOD(TravellingCode, "a rebuild does not lose a code in silence") {
  Move(a, b);
  CHECK_THAT(ErrorOf(AfterRebuild({a.past.back().folder})),
             Contains("code 'A'") && Contains("shard b, of which no folder is given"));
  // The snapshot no longer has the code that has left.
  Must(a.kept.book->RunClearing(MarketScript(1).NextClearing().change));
  Must(a.kept.store->RunUpkeep());
  REQUIRE(a.kept.store->Status().snapshot_sequence == a.kept.store->Status().sequence);
  a.Remember();
  CHECK_THAT(ErrorOf(AfterRebuild({a.past.back().folder, b.past.front().folder})),
             Contains("code 'A'") && Contains("give a later folder of b"));
  CHECK(Must(AfterRebuild({a.past.back().folder, b.past.back().folder})) ==
        std::vector{Decimal(1)});
}

TEST_CASE_METHOD(TravellingCode,
                 "a rebuild takes a leaving code from a folder that has only a snapshot") {
  Move(a, b);
  Deposit(b);
  // This leaves no trace of the code's arrival in the snapshot.
  Must(Follow(*b.kept.book, {.move = Arrival{"another", nullptr, "refused"}}));
  Must(Depart(*b.kept.book, {code, "back", "a"}));
  b.Remember();
  const GivenFolder fresh = b.NewStandby();
  const GivenFolder& source = a.past.back().folder;
  CHECK(Must(AfterRebuild({source, fresh})) == std::vector{Decimal(2)});
  CHECK(Must(AfterRebuild({source, fresh, b.past.back().folder})) == std::vector{Decimal(2)});
}

TEST_CASE_METHOD(TravellingCode, "a rebuild looks for a lost code in every folder of its shard") {
  Move(a, b);
  const GivenFolder fresh = a.NewStandby();
  const GivenFolder& early = b.past.front().folder;
  CHECK(Must(AfterRebuild({fresh, a.past.back().folder, early})) == std::vector{Decimal(1)});
  CHECK(Must(AfterRebuild({a.past.back().folder, fresh, early})) == std::vector{Decimal(1)});

  std::vector<SalvagedShard> blind = Must(Salvage(std::vector{fresh, early})).shards;
  CHECK_THAT(Must(MendBrokenMoves(blind)).at(0),
             Contains("shard a begin after those of shard b end"));
}

TEST_CASE("records in flight follow only the journal that they were sent on") {
  const TempFolder temp;
  const KeptBook kept({temp.path()});
  Must(kept.book->OpenAccount(AccountId("A")));
  const std::string first = Must(kept.store->View().Find(RecordKey(1))).value_or("");
  const auto following = [&](const Unconfirmed& sent) {
    return Must(RecordsThatFollow(kept.store->View(), sent));
  };
  const std::vector<std::string> next = {"next"};
  CHECK(following({1, 1, {first, "next"}}) == next);
  CHECK(following({1, 2, next}) == next);
  CHECK(following({1, 1, {"another", "next"}}).empty());
  CHECK(following({1, 3, next}).empty());
}

TEST_CASE_METHOD(TravellingCode, "a rebuild refuses folders that contradict each other") {
  Must(b.kept.book->OpenAccount(code));
  b.Remember();
  CHECK_THAT(ErrorOf(AfterRebuild({a.past.back().folder, b.past.back().folder})),
             Contains("is in shards a and b"));
  CHECK_THAT(ErrorOf(AfterRebuild({a.past.back().folder, {b.past.back().folder.path, "a"}})),
             Contains("have different records 1 of shard a"));
  CHECK_THAT(ErrorOf(AfterRebuild({{a.past.back().folder.path}})), Contains("--restored"));
}

}  // namespace
}  // namespace plimsoll
