#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// The layout of a data folder: FORMAT, HEAD and the database. The folder is locked against every
// other process while this object lives. Not thread-safe.
class DataFolder {
 public:
  // Locks the folder, and finishes or undoes any step that a crash cut short. A missing or empty
  // folder is an error unless `may_be_new` is set, in which case a missing one is created.
  static absl::StatusOr<DataFolder> Lock(const std::filesystem::path& path, bool may_be_new);

  bool is_new() const { return is_new_; }  // A new folder holds no book yet.
  int format() const { return format_; }
  // Rewrites FORMAT if the number differs. In a new folder, it sets the number that Create writes.
  absl::Status SetFormat(int format);
  // Moves the book into the subfolder "up-to-NAME", which leaves the folder new. After a failure or
  // a crash, the next Lock finds the folder either new or as it was.
  absl::Status SetAside(const std::string& name);
  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path database() const { return path_ / "db"; }
  std::filesystem::path head() const;

  // Gives a new folder its book. `fill` must make a database at the path that it is given, and
  // return its last record's sequence. After a failure or a crash, the next Lock finds the folder
  // either still new or complete.
  absl::Status Create(
      const std::function<absl::StatusOr<uint64_t>(const std::filesystem::path&)>& fill);

  // Adds the folder's name to an error, and to DataLoss also the advice to restore a backup.
  absl::Status Explain(const absl::Status& status) const;

 private:
  DataFolder(std::filesystem::path path, Descriptor lock)
      : path_(std::move(path)), lock_(std::move(lock)) {}

  absl::Status Inspect(bool may_be_new);
  absl::Status WriteFormat() const;
  // Renames db.new to db, unless db exists. This is the last step of Create.
  absl::Status PutInPlace();
  absl::Status UndoSetAside() const;

  std::filesystem::path path_;
  Descriptor lock_;
  bool is_new_ = false;
  int format_ = 1;
};

}  // namespace plimsoll
