#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string_view>
#include <utility>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// An open file or socket, closed with its owner.
class Descriptor {
 public:
  static absl::StatusOr<Descriptor> Open(const std::filesystem::path& path, int flags);

  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.Release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  int Release() { return std::exchange(number_, -1); }

 private:
  int number_;
};

// What errno says, after the path.
absl::Status FileError(const std::filesystem::path& path);

// Makes the renaming or creation of `path` survive a power cut.
absl::Status SyncParent(const std::filesystem::path& path);

// A file that takes its place whole, and on the disk, or not at all. A new one is for its owner
// alone; one that replaces another keeps that one's owner and mode.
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

absl::Status ReplaceFile(const std::filesystem::path& path, std::string_view bytes);

}  // namespace plimsoll
