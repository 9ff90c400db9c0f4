#pragma once

#include <memory>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// How far the journal has come. It is kept outside the database, so that a log which has lost its
// end can be told from one that ends there.
struct JournalHead {
  uint64_t boot = 0;  // of the machine: `written` counts only until it is switched off
  uint64_t written = 0;
  uint64_t synced = 0;
  bool closed = false;  // in good order, with no write under way
};

uint64_t ThisBoot();

// Not thread-safe.
class HeadFile {
 public:
  static std::string BytesOf(const JournalHead& head);
  static absl::StatusOr<JournalHead> Read(const std::filesystem::path& path);
  // Writes `head` to the disk first.
  static absl::StatusOr<HeadFile> Open(const std::filesystem::path& path, const JournalHead& head);

  // Hands `written` and `synced` to the operating system.
  absl::Status Advance(const JournalHead& head);
  absl::Status Store(const JournalHead& head);  // all of it, to the disk
  // Puts what the operating system has on the disk. This alone may run beside the others.
  absl::Status Sync() const;

 private:
  struct Unmap {
    void operator()(uint64_t* words) const;
  };

  HeadFile(std::filesystem::path path, Descriptor file)
      : path_(std::move(path)), file_(std::move(file)) {}

  absl::Status Write(const JournalHead& head);

  std::filesystem::path path_;
  Descriptor file_;
  std::unique_ptr<uint64_t, Unmap> mapped_;  // null where that is not safe
};

}  // namespace plimsoll
