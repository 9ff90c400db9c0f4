#pragma once

#include <memory>

#include "plimsoll/server/common/durable_file.h"

namespace plimsoll {

// How far the journal has been written and synced. It is kept outside the database, so that
// recovery can tell a journal that has lost its end from one that really ends there.
struct JournalHead {
  // The machine's boot in which the head was written, or zero. `written` can be trusted only in the
  // same boot, since a power cut loses what was not synced.
  uint64_t boot = 0;
  uint64_t written = 0;  // The operating system has been given the records up to this one.
  uint64_t synced = 0;   // The records up to this one are known to be on the disk.
  bool closed = false;   // This is set if the server stopped cleanly, with no write under way.
};

// Returns a number that identifies the machine's current boot, or zero if the system has none.
uint64_t ThisBoot();

// The file HEAD, which holds a JournalHead and is overwritten in place. Not thread-safe, except for
// Sync.
class HeadFile {
 public:
  static std::string BytesOf(const JournalHead& head);
  static absl::StatusOr<JournalHead> Read(const std::filesystem::path& path);
  // Opens an existing file, and stores `head` in it as Store does.
  static absl::StatusOr<HeadFile> Open(const std::filesystem::path& path, const JournalHead& head);

  // Updates `written` and `synced` without waiting for the disk. It runs after every record, so it
  // uses a memory mapping where it can.
  absl::Status Advance(const JournalHead& head);
  absl::Status Store(const JournalHead& head);  // Writes every field, and syncs the file.
  // Syncs the file. It may run while another thread calls Advance or Store.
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
  // This is null where the file system makes a mapping unsafe.
  std::unique_ptr<uint64_t, Unmap> mapped_;
};

}  // namespace plimsoll
