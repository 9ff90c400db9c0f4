#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace rocksdb {
class WriteBatch;
}

// Finds where RocksDB's write-ahead logs really end after a power cut.
//
// RocksDB's own recovery cannot. It skips zeros and a log that ends early, and goes on with what
// follows the gap. Its checksums cover only a fragment's own bytes, so it also accepts a fragment
// that a deleted log left on the disk. So BatchStamper marks each batch as it is written, and
// LogScanner accepts only an unbroken series of marked batches.
//
// A sequence in this file is RocksDB's, which counts every key written, and not the journal's.
namespace plimsoll {

// Ends each batch with a stamp that ties it to its sequence and to one run. A run lasts from one
// opening of the database to the next, and has a random id. RocksDB logs the stamp and otherwise
// ignores it. Not thread-safe.
class BatchStamper {
 public:
  explicit BatchStamper(uint64_t run) : run_(run) {}

  // `sequence` is the one that the batch will get, and `synced` is the last that is on the disk. If
  // `synced` has changed since the last call, the batch also gets a note of it. From such a note, a
  // reader can tell damage to synced batches from a torn end.
  void Stamp(rocksdb::WriteBatch& batch, uint64_t sequence, uint64_t synced);

 private:
  uint64_t run_;
  uint64_t noted_ = 0;  // The last note gave this value of `synced`.
};

// Follows the unbroken series of batches through the logs of one database.
class LogScanner {
 public:
  // `flushed` is the last sequence in the sorted files. Logs of earlier releases have no `run`.
  LogScanner(uint64_t flushed, std::optional<uint64_t> run) : last_(flushed), run_(run) {}

  // Call this with the bytes of each log, oldest first. It returns how many bytes at the start of
  // the log continue the series.
  size_t Scan(std::string_view log);

  // Tells whether a note past the series' end shows that a missing batch had been synced.
  bool lost_synced_batch() const { return synced_ > last_; }

 private:
  // Adds the batch to the series, or returns false if it does not belong there.
  bool Take(std::string_view batch);
  void ReadSyncNotes(std::string_view bytes);

  uint64_t last_;  // The series so far ends at this sequence.
  std::optional<uint64_t> run_;
  uint64_t synced_ = 0;  // This is the highest sequence in any note past the series' end.
};

}  // namespace plimsoll
