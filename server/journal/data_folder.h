#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// A data folder, locked against every other process while this lives.
class DataFolder {
 public:
  // With `may_be_new`, a missing or empty folder is taken too.
  static absl::StatusOr<DataFolder> Lock(const std::filesystem::path& path, bool may_be_new);

  bool is_new() const { return is_new_; }
  int format() const { return format_; }
  absl::Status SetFormat(int format);  // of a new folder, the one that Create will write
  // Moves all that it holds into a folder inside it, and so makes it new. After a failure or a
  // crash the next Lock finds it either new or as it was.
  absl::Status SetAside(const std::string& name);
  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path database() const { return path_ / "db"; }
  std::filesystem::path head() const;

  // `fill` makes a database at the path that it is given, and gives its last sequence. After a
  // failure or a crash the folder is still new.
  absl::Status Create(
      const std::function<absl::StatusOr<uint64_t>(const std::filesystem::path&)>& fill);

  // Puts the folder's name on an error, and for damage, what to do.
  absl::Status Explain(const absl::Status& status) const;

 private:
  DataFolder(std::filesystem::path path, Descriptor lock)
      : path_(std::move(path)), lock_(std::move(lock)) {}

  absl::Status Inspect(bool may_be_new);
  absl::Status WriteFormat() const;
  absl::Status PutInPlace();
  absl::Status UndoSetAside() const;

  std::filesystem::path path_;
  Descriptor lock_;
  bool is_new_ = false;
  int format_ = 1;
};

}  // namespace plimsoll
