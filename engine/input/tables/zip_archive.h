#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "plimsoll/engine/core/status.h"

struct zip;

namespace plimsoll {

// A zip file in memory. Nothing in it is ever written to disk. `bytes` must outlive it.
class ZipArchive {
 public:
  static bool IsZip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }
  static absl::StatusOr<ZipArchive> Open(std::string_view bytes);

  // Without folders, and the hidden files that archivers add.
  const std::vector<std::string>& names() const { return names_; }
  bool Has(std::string_view name) const;
  // An error once all that was unpacked passes the limit, whatever size the archive claims.
  absl::StatusOr<std::string> Unpack(const std::string& name);

 private:
  std::shared_ptr<zip> archive_;
  std::vector<std::string> names_;
  size_t unpacked_bytes_ = 0;
};

}  // namespace plimsoll
