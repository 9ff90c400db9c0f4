#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string_view>
#include <utility>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// Owns an open file or socket, and closes it when destroyed.
class Descriptor {
 public:
  // `flags` are those of open(2). A file that this creates is readable by its owner alone.
  static absl::StatusOr<Descriptor> Open(const std::filesystem::path& path, int flags);

  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.Release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  // Hands the descriptor to the caller, who must close it.
  int Release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

// Turns errno into an error such as "PATH: No space left on device". Its code is InvalidArgument if
// the path is wrong or forbidden, and Unavailable otherwise.
absl::Status FileError(const std::filesystem::path& path);

// Makes the renaming or creation of `path` survive a power cut.
absl::Status SyncParent(const std::filesystem::path& path);

// Writes a file atomically. The bytes go to a temporary file beside the target, which Commit syncs
// and renames into place, so even after a power cut the target is the old file or the whole new
// one. A draft that is destroyed before Commit is deleted.
//
// A new file is readable by its owner alone. One that replaces another keeps that file's mode and,
// where the process may set it, its owner.
class DraftFile {
 public:
  static absl::StatusOr<DraftFile> Begin(const std::filesystem::path& path);

  DraftFile(DraftFile&&) = default;
  DraftFile& operator=(DraftFile&&) = delete;
  ~DraftFile();

  absl::Status Add(std::string_view bytes);
  absl::Status Commit();

 private:
  DraftFile(std::filesystem::path path, std::string draft, Descriptor file)
      : path_(std::move(path)), draft_(std::move(draft)), file_(std::move(file)) {}

  std::filesystem::path path_;
  std::string draft_;
  Descriptor file_;
};

// Writes a whole file through a DraftFile.
absl::Status ReplaceFile(const std::filesystem::path& path, std::string_view bytes);

}  // namespace plimsoll
