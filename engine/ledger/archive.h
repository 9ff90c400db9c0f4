#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "plimsoll/engine/ledger/facts.h"

// Where ledgers put their closed orders, so that a day's volume need not fit in memory. A server
// provides it. It is scratch space: a restart fills it again from the snapshot and the journal.
namespace plimsoll {

struct OrderState;

// Records that are only ever added. The file goes when the last ledger lets go of it. Thread-safe.
class ArchiveFile {
 public:
  ArchiveFile() = default;
  ArchiveFile(const ArchiveFile&) = delete;
  ArchiveFile& operator=(const ArchiveFile&) = delete;
  virtual ~ArchiveFile() = default;

  // Each gives the record's place, or nothing if the file cannot take it now.
  virtual std::optional<uint32_t> Add(const OrderState& order) = 0;
  virtual std::optional<uint32_t> Add(const Remembered<OrderChangeFact>& change) = 0;
  // A record that cannot be read back ends the process, since a retry would otherwise be taken
  // for a new order.
  virtual void Read(uint32_t place, OrderState& order) const = 0;
  virtual void Read(uint32_t place, Remembered<OrderChangeFact>& change) const = 0;
};

// Thread-safe.
class Archive {
 public:
  Archive() = default;
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  virtual ~Archive() = default;

  // The file that takes new records.
  virtual std::shared_ptr<ArchiveFile> Current() = 0;
  // Starts a new file. A sweep of old ids calls this, so that the next one can free the old file.
  virtual void Rotate() = 0;
};

}  // namespace plimsoll
