#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

struct zip;

namespace plimsoll {

// A ZipArchive reads a zip file in memory, and never writes to the disk. The bytes that it was
// opened on must outlive it.
class ZipArchive {
 public:
  static bool IsZip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }
  static absl::StatusOr<ZipArchive> Open(std::string_view bytes);

  // Returns the paths of its files, without folders or the hidden files that archivers add.
  const std::vector<std::string>& names() const { return names_; }
  bool Has(std::string_view name) const;
  // Returns one file's contents. It fails once the files unpacked so far add up to more than
  // kLargestTableBytes, whatever sizes the archive claims.
  absl::StatusOr<std::string> Unpack(const std::string& name);

 private:
  std::shared_ptr<zip> archive_;
  std::vector<std::string> names_;
  size_t unpacked_bytes_ = 0;
};

}  // namespace plimsoll
