#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace rocksdb {
class WriteBatch;
}

// Finds where RocksDB's write-ahead logs really end after a power cut.
//
// RocksDB's own recovery cannot. It passes over zeros and a log that ends early, and goes on with
// what follows the gap. Its checksums cover a fragment's bytes alone, so it also takes a fragment
// that a deleted log left on the disk. The sequences here are RocksDB's, which count every key.
namespace plimsoll {

// Ends each batch with bytes that tie it to its sequence and to one run, which lasts from one
// opening of the database to the next. RocksDB logs these bytes and otherwise ignores them.
// Not thread-safe.
class BatchStamper {
 public:
  explicit BatchStamper(uint64_t run) : run_(run) {}

  // The batch will have `sequence`. All up to `synced` are on the disk; when that is news, the seal
  // says so, and a reader can then tell damage to them from a torn end.
  void Stamp(rocksdb::WriteBatch& batch, uint64_t sequence, uint64_t synced);

 private:
  uint64_t run_;
  uint64_t noted_ = 0;
};

// Follows the unbroken series of batches through the logs of one database.
class LogScanner {
 public:
  // `flushed` is the last sequence in the sorted files. Logs of earlier releases have no `run`.
  LogScanner(uint64_t flushed, std::optional<uint64_t> run) : last_(flushed), run_(run) {}

  // Takes each log in turn, oldest first. Gives how many of its bytes carry on the series.
  size_t Scan(std::string_view log);

  // Whether the bytes past the series show that more than it holds had been synced.
  bool lost_synced_batch() const { return synced_ > last_; }

 private:
  bool Take(std::string_view batch);
  void ReadSyncNotes(std::string_view bytes);

  uint64_t last_;
  std::optional<uint64_t> run_;
  uint64_t synced_ = 0;
};

}  // namespace plimsoll
