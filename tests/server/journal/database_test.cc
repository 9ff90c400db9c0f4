// What a database holds after a power cut: every write up to some point, and none after it.

#include "plimsoll/server/journal/database.h"

#include <fstream>
#include <mutex>
#include <set>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/tests/server/support/unreliable_disk.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/random_deals.h"

namespace plimsoll {
namespace {

namespace fs = std::filesystem;

constexpr size_t kBytesInLogBlock = 32'768;

// A database whose writes are numbered, so that a gap or a stranger shows.
struct NumberedWrites {
  void Write(size_t bytes, char filler = 'a') {
    const std::scoped_lock lock(mutex);
    std::string value = fmt::format("{}{}", filler, values.size());
    while (value.size() < bytes) value += value;
    value.resize(bytes);
    Must(database->Put(fmt::format("k{:06}", values.size()), value));
    values.push_back(std::move(value));
  }

  Database Open(const fs::path& folder, Database::Access access) const {
    return Must(Database::Open(folder, {access, /*drops_torn_end=*/true, disk.files()}));
  }

  // Fails unless the folder holds the first so many writes and no other.
  size_t CountIn(const fs::path& folder) const {
    const Database found = Open(folder, Database::Access::kRead);
    Must(found.VerifyFiles());
    size_t count = 0;
    bool in_order = true;
    Must(found.View().Scan("k", "k", [&](std::string_view key, std::string_view value) {
      in_order =
          count < values.size() && key == fmt::format("k{:06}", count) && value == values[count];
      ++count;
      return in_order;
    }));
    REQUIRE(in_order);
    return count;
  }

  fs::path Cut(Unsynced unsynced) {
    const fs::path copy = temp.path() / std::to_string(++copies);
    disk.CopyAfterPowerCut(path, copy, unsynced, copies);
    return copy;
  }

  // Closing neither syncs nor flushes, so all that was written stays in the logs.
  void Close() { database.reset(); }

  std::vector<fs::path> Logs() const {
    std::set<fs::path> logs;
    for (const auto& file : fs::directory_iterator(path)) {
      if (file.path().extension() == ".log") logs.insert(file.path());
    }
    return {logs.begin(), logs.end()};
  }

  std::string LastLog() const { return Must(ReadBytes(Logs().back(), 64 * kMebibyte)); }
  void SetLastLog(const std::string& bytes) const { std::ofstream(Logs().back()) << bytes; }

  TempFolder temp;
  const fs::path path = temp.path() / "db";
  UnreliableDisk disk;
  std::recursive_mutex mutex;
  std::vector<std::string> values;
  size_t copies = 0;
  std::unique_ptr<Database> database =
      std::make_unique<Database>(Open(path, Database::Access::kCreate));
};

TEST_CASE_METHOD(NumberedWrites,
                 "a power cut before any sync of any file leaves the first writes") {
  Dice dice(3);
  const auto write_some = [&] {
    const std::scoped_lock lock(mutex);
    for (int i = dice.From(1, 20); i > 0; --i) Write(dice.OneIn(12) ? 70'000 : dice.From(1, 900));
  };
  size_t synced = 0;
  std::vector<std::pair<fs::path, size_t>> cuts;
  std::set<std::string> kinds_of_file;
  disk.BeforeEachSync([&](const std::string& name) {
    const std::scoped_lock lock(mutex);
    // A flush is under way, so these go to a second log while the first is still in force.
    if (name.ends_with(".sst")) write_some();
    kinds_of_file.insert(name.find("MANIFEST") != std::string::npos ? "MANIFEST"
                                                                    : fs::path(name).extension());
    cuts.emplace_back(Cut(Unsynced::kMixed), synced);
    cuts.emplace_back(Cut(static_cast<Unsynced>(dice.From(0, 3))), synced);
  });
  for (int round = 0; round < 12; ++round) {
    write_some();
    std::unique_lock lock(mutex);
    const size_t written = values.size();
    lock.unlock();
    Must(round % 3 == 0 ? database->Sync() : database->Put("x", "soon erased"));
    if (round % 3 != 0) Must(round % 3 == 1 ? database->Flush() : database->Erase("x", "y"));
    lock.lock();
    synced = written;
  }
  disk.BeforeEachSync({});
  const std::scoped_lock lock(mutex);
  CHECK(kinds_of_file == std::set<std::string>{".dbtmp", ".log", ".sst", "MANIFEST"});
  for (const auto& [copy, at_least] : cuts) {
    CAPTURE(copy);
    CHECK(CountIn(copy) >= at_least);
  }
}

TEST_CASE_METHOD(NumberedWrites, "a later log counts only if the one before it is whole") {
  Write(100);
  const uintmax_t first_write_ends = fs::file_size(Logs().back());
  Write(100);
  const fs::path both = temp.path() / "both";
  disk.BeforeEachSync([&](const std::string& name) {
    if (!name.ends_with(".sst") || fs::exists(both)) return;
    Write(100);
    fs::copy(path, both);
  });
  Must(database->Flush());
  disk.BeforeEachSync({});
  Close();
  fs::remove_all(path);
  fs::rename(both, path);

  REQUIRE(Logs().size() == 2);
  CHECK(CountIn(path) == 3);
  fs::resize_file(Logs().front(), first_write_ends);
  CHECK(CountIn(path) == 1);
  fs::resize_file(Logs().front(), 0);
  CHECK(CountIn(path) == 0);
  fs::remove(Logs().front());
  CHECK(CountIn(path) == 0);
}

TEST_CASE_METHOD(NumberedWrites,
                 "a block that a deleted log left is not taken for part of a write") {
  // The write that meets the second block either ends in it or passes through it.
  const size_t bytes = GENERATE(5'000U, 70'000U);
  const auto write_log = [&](char filler) {
    Write(30'000, filler);
    Write(bytes, filler);
    return LastLog();
  };
  const std::string deleted = write_log('a');
  Must(database->Flush());
  std::string log = write_log('b');
  Close();
  REQUIRE(log.size() == deleted.size());
  CHECK(CountIn(path) == 4);
  SetLastLog(
      log.replace(kBytesInLogBlock, kBytesInLogBlock, deleted, kBytesInLogBlock, kBytesInLogBlock));
  CHECK(CountIn(path) == 3);
  SetLastLog(deleted);
  CHECK(CountIn(path) == 2);
}

TEST_CASE_METHOD(NumberedWrites, "the log of a deleted database is not taken for this one's") {
  Write(100);
  const std::string of_the_other = LastLog();
  Close();
  fs::remove_all(path);
  database = std::make_unique<Database>(Open(path, Database::Access::kCreate));
  Close();
  SetLastLog(of_the_other);
  CHECK(CountIn(path) == 0);
}

TEST_CASE_METHOD(NumberedWrites, "a dropped tail stays dropped through more power cuts") {
  for (int i = 0; i < 200; ++i) Write(400);
  Close();
  const fs::path old_log = Logs().back();
  const std::string whole = LastLog();
  SetLastLog(std::string(whole).replace(8'192, 512, 512, '\0'));
  const size_t left = CountIn(path);
  REQUIRE(left == 8'192 / (whole.size() / 200));

  std::vector<fs::path> cuts;
  // This disk has not seen the log being written, and so leaves it as it is.
  UnreliableDisk rebooted;
  rebooted.BeforeEachSync([&](const std::string& /*name*/) {
    const std::scoped_lock lock(mutex);
    cuts.push_back(temp.path() / fmt::format("during-{}", cuts.size()));
    rebooted.CopyAfterPowerCut(path, cuts.back(), Unsynced::kMixed, cuts.size());
  });
  Database recovered =
      Must(Database::Open(path, {Database::Access::kWrite, true, rebooted.files()}));
  rebooted.BeforeEachSync({});
  CHECK(recovered.dropped_tail());
  values.resize(left);
  database = std::make_unique<Database>(std::move(recovered));
  Write(400, 'b');
  Close();
  CHECK(cuts.size() >= 5);
  for (const fs::path& copy : cuts) CHECK(CountIn(copy) == left);

  // The deleting of the old log may not have reached the disk either.
  std::ofstream(old_log) << whole;
  CHECK(CountIn(path) == left + 1);
  CHECK_FALSE(Open(path, Database::Access::kRead).dropped_tail());
}

TEST_CASE_METHOD(NumberedWrites, "a later write shows that a damaged one had been synced") {
  Write(400);
  Write(400);
  const size_t synced_bytes = LastLog().size();
  const bool synced = GENERATE(false, true);
  if (synced) Must(database->Sync());
  Write(400);
  Close();
  SetLastLog(LastLog().replace(synced_bytes - 512, 512, 512, '\0'));
  if (synced) {
    CHECK_THAT(ErrorOf(Database::Open(path, {.drops_torn_end = true})),
               Contains("had been synced"));
  } else {
    CHECK(CountIn(path) == 0);
    CHECK_THAT(ErrorOf(Database::Open(path, {})), Contains("bad bytes"));
  }
}

}  // namespace
}  // namespace plimsoll
