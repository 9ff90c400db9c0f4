#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>

#include "plimsoll/engine/ledger/archive.h"

namespace plimsoll {

// Keeps closed orders, in the stored encoding, in files that have no name. So they vanish with the
// process, and a data folder never holds one that a restart must trust. While a file cannot be
// written, as on a full disk, the orders stay in memory. Thread-safe.
class ScratchArchive final : public Archive {
 public:
  // With an empty `folder`, the files are in memory.
  explicit ScratchArchive(std::filesystem::path folder = {}) : folder_(std::move(folder)) {}

  std::shared_ptr<ArchiveFile> Current() override;
  void Rotate() override;

  // How many orders have been added since the last Rotate, or half as many as their changes if
  // that is more.
  uint64_t recent_orders() const;

 private:
  class File;

  const std::filesystem::path folder_;
  mutable std::mutex mutex_;
  std::shared_ptr<File> current_;
  uint64_t orders_of_full_files_ = 0;
};

}  // namespace plimsoll
