#include "plimsoll/server/journal/head_file.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <atomic>
#include <cstring>
#include <fstream>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/common/sha256.h"
#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll {
namespace {

constexpr size_t kHeadBytes = 4 * kWordBytes;
constexpr unsigned kCheckBits = 16;

// Each word carries its own check, so a kill between the writes of two words leaves a valid file.
std::string CheckedWord(uint64_t value) {
  const uint64_t check = value ^ (value >> kCheckBits) ^ (value >> (2 * kCheckBits)) ^ 0xA55AU;
  return WordBytes((value << kCheckBits) | (check & 0xFFFFU));
}

// On a copy-on-write file system, a write through a mapping can need new space, and a full disk
// would then kill the process. So the file is mapped only on ext4 and XFS.
bool WritesInPlace(int file) {
  struct statfs about{};
  return fstatfs(file, &about) == 0 &&
         (about.f_type == EXT4_SUPER_MAGIC || about.f_type == XFS_SUPER_MAGIC);
}

}  // namespace

uint64_t ThisBoot() {
  std::string id;
  std::ifstream("/proc/sys/kernel/random/boot_id") >> id;
  return id.empty() ? 0 : WordOf(Sha256::Of(id)) >> (kCheckBits + 1);
}

std::string HeadFile::BytesOf(const JournalHead& head) {
  return CheckedWord(head.boot) + CheckedWord(head.written) + CheckedWord(head.synced) +
         CheckedWord(head.closed ? 1 : 0);
}

absl::StatusOr<JournalHead> HeadFile::Read(const std::filesystem::path& path) {
  const absl::StatusOr<std::string> bytes = ReadBytes(path, kMebibyte);
  PLIMSOLL_TRY(At("HEAD", bytes.status()));
  const auto word = [&](size_t place) {
    return WordOf(bytes->substr(std::min(place * kWordBytes, bytes->size()))) >> kCheckBits;
  };
  const JournalHead head{word(0), word(1), word(2), word(3) != 0};
  if (BytesOf(head) != *bytes) return absl::DataLossError("HEAD fails its check");
  return head;
}

absl::StatusOr<HeadFile> HeadFile::Open(const std::filesystem::path& path,
                                        const JournalHead& head) {
  PLIMSOLL_ASSIGN(Descriptor open, Descriptor::Open(path, O_RDWR));
  HeadFile file(path, std::move(open));
  PLIMSOLL_TRY(file.Store(head));
  if (WritesInPlace(file.file_.get())) {
    void* words =
        mmap(nullptr, kHeadBytes, PROT_READ | PROT_WRITE, MAP_SHARED, file.file_.get(), 0);
    if (words != MAP_FAILED) file.mapped_.reset(static_cast<uint64_t*>(words));
  }
  return file;
}

void HeadFile::Unmap::operator()(uint64_t* words) const { munmap(words, kHeadBytes); }

absl::Status HeadFile::Advance(const JournalHead& head) {
  if (!mapped_) return Write(head);
  for (const auto& [place, value] : {std::pair{1, head.written}, {2, head.synced}}) {
    uint64_t word = 0;
    std::memcpy(&word, CheckedWord(value).data(), kWordBytes);
    std::atomic_ref(mapped_.get()[place]).store(word, std::memory_order_relaxed);
  }
  return absl::OkStatus();
}

absl::Status HeadFile::Store(const JournalHead& head) {
  PLIMSOLL_TRY(Write(head));
  return Sync();
}

absl::Status HeadFile::Sync() const {
  return fdatasync(file_.get()) == 0 ? absl::OkStatus() : FileError(path_);
}

absl::Status HeadFile::Write(const JournalHead& head) {
  const std::string bytes = BytesOf(head);
  return pwrite(file_.get(), bytes.data(), bytes.size(), 0) == std::ssize(bytes) ? absl::OkStatus()
                                                                                 : FileError(path_);
}

}  // namespace plimsoll
