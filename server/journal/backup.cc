#include "plimsoll/server/journal/backup.h"

#include <fstream>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/common/sha256.h"
#include "plimsoll/server/journal/data_folder.h"
#include "plimsoll/server/journal/history.h"
#include "plimsoll/server/journal/recovery.h"
#include "plimsoll/server/journal/scratch_archive.h"

namespace plimsoll {
namespace {

constexpr std::string_view kBackupMagic = "plimsoll backup\n";

class BackupWriter {
 public:
  explicit BackupWriter(const std::function<absl::Status(std::string_view)>& send) : send_(send) {}

  absl::Status Add(std::string_view bytes) {
    hash_.Add(bytes);
    size_ += bytes.size();
    pending_ += bytes;
    size_t sent = 0;
    for (; pending_.size() - sent >= kMebibyte; sent += kMebibyte) {
      PLIMSOLL_TRY(send_(std::string_view(pending_).substr(sent, kMebibyte)));
    }
    pending_.erase(0, sent);
    return absl::OkStatus();
  }

  absl::Status AddCounted(std::string_view bytes) {
    PLIMSOLL_TRY(Add(WordBytes(bytes.size())));
    return Add(bytes);
  }

  // Writes the closing empty key and the checksum, and returns the file's size.
  absl::StatusOr<uint64_t> Finish() {
    PLIMSOLL_TRY(AddCounted(""));
    PLIMSOLL_TRY(send_(pending_));
    PLIMSOLL_TRY(send_(hash_.Finish()));
    return size_ + Sha256::kBytes;
  }

 private:
  const std::function<absl::Status(std::string_view)>& send_;
  Sha256 hash_;
  std::string pending_;
  uint64_t size_ = 0;
};

class BackupReader {
 public:
  explicit BackupReader(std::istream& file) : file_(file) {}

  // Reads a mebibyte at a time, so that a damaged size cannot exhaust the memory.
  absl::StatusOr<std::string> Take(uint64_t size) {
    std::string bytes;
    while (bytes.size() < size) {
      const size_t had = bytes.size();
      bytes.resize(had + std::min<uint64_t>(size - had, kMebibyte));
      if (!file_.read(&bytes[had], static_cast<std::streamsize>(bytes.size() - had)))
        return BadInput("is cut short or damaged");
    }
    hash_.Add(bytes);
    return bytes;
  }

  absl::StatusOr<std::string> TakeCounted() {
    PLIMSOLL_ASSIGN(const std::string size, Take(kWordBytes));
    return Take(WordOf(size));
  }

  absl::Status Finish() {
    std::string rest(Sha256::kBytes + 1, '\0');
    file_.read(rest.data(), std::ssize(rest));
    rest.resize(static_cast<size_t>(file_.gcount()));
    return rest == hash_.Finish() ? absl::OkStatus()
                                  : BadInput("is damaged: it fails its checksum");
  }

 private:
  std::istream& file_;
  Sha256 hash_;
};

}  // namespace

absl::StatusOr<BackupSummary> WriteBackup(DatabaseView view,
                                          const std::function<absl::Status(std::string_view)>& send,
                                          int format) {
  PLIMSOLL_ASSIGN(const SnapshotMark mark, ReadMark(view));
  PLIMSOLL_ASSIGN(const uint64_t last, LastSequence(view));
  BackupWriter out(send);
  PLIMSOLL_TRY(out.Add(std::string(kBackupMagic) + WordBytes(static_cast<uint64_t>(format))));
  const std::string snapshot = SnapshotKey(mark.sequence);
  for (const std::string_view prefix :
       {kSweepKey, kRecordPrefix, kMarkKey, std::string_view(snapshot)}) {
    PLIMSOLL_TRY(view.Scan(
        prefix, prefix, [&](std::string_view key, std::string_view value) -> absl::StatusOr<bool> {
          PLIMSOLL_TRY(out.AddCounted(key));
          PLIMSOLL_TRY(out.AddCounted(value));
          return true;
        }));
  }
  PLIMSOLL_ASSIGN(const uint64_t bytes, out.Finish());
  return BackupSummary{last, bytes};
}

absl::StatusOr<BackupSummary> WriteBackup(const std::filesystem::path& folder,
                                          const std::filesystem::path& backup) {
  PLIMSOLL_ASSIGN(const DataFolder locked, DataFolder::Lock(folder, /*may_be_new=*/false));
  const absl::StatusOr<VerifiedDatabase> verified = OpenVerified(locked, ThisBoot());
  PLIMSOLL_TRY(locked.Explain(verified.status()));
  PLIMSOLL_ASSIGN(DraftFile draft, DraftFile::Begin(backup));
  PLIMSOLL_ASSIGN(const BackupSummary summary,
                  WriteBackup(verified->database.View(), std::bind_front(&DraftFile::Add, &draft),
                              locked.format()));
  PLIMSOLL_TRY(draft.Commit());
  return summary;
}

absl::StatusOr<int> ReadBackup(
    std::istream& file,
    const std::function<absl::Status(std::string_view, std::string_view)>& take) {
  BackupReader in(file);
  if (in.Take(kBackupMagic.size()).value_or("") != kBackupMagic) return BadInput("is not a backup");
  PLIMSOLL_ASSIGN(const std::string word, in.Take(kWordBytes));
  const auto format = static_cast<int>(std::min<uint64_t>(WordOf(word), 1'000'000));
  PLIMSOLL_TRY(CheckFormat(format));
  while (true) {
    PLIMSOLL_ASSIGN(const std::string key, in.TakeCounted());
    if (key.empty()) break;
    PLIMSOLL_ASSIGN(const std::string value, in.TakeCounted());
    PLIMSOLL_TRY(take(key, value));
  }
  PLIMSOLL_TRY(in.Finish());
  return format;
}

absl::StatusOr<Restored> RestoreBackup(const std::filesystem::path& backup,
                                       const std::filesystem::path& folder) {
  std::ifstream file(backup, std::ios::binary);
  if (!file) return FileError(backup);
  PLIMSOLL_ASSIGN(DataFolder target, DataFolder::Lock(folder, /*may_be_new=*/true));
  if (!target.is_new())
    return BadInput("{}: holds a book already; restore into a new folder", Label(folder));
  Restored restored;
  PLIMSOLL_TRY(target.Create([&](const std::filesystem::path& path) -> absl::StatusOr<uint64_t> {
    PLIMSOLL_ASSIGN(Database database, Database::Open(path, {.access = Database::Access::kCreate}));
    const absl::StatusOr<int> format = ReadBackup(file, std::bind_front(&Database::Put, &database));
    PLIMSOLL_TRY(At(Label(backup), format.status()));
    PLIMSOLL_TRY(target.SetFormat(*format));
    PLIMSOLL_TRY(database.Flush());
    DatabaseView view = database.View();
    ScratchArchive archive(folder);
    const absl::StatusOr<Replayed> replayed = Replay(view, {}, {}, &archive);
    PLIMSOLL_TRY(At(Label(backup), replayed.status()));
    restored = {replayed->sequence, StateHash(replayed->state)};
    return restored.sequence;
  }));
  return restored;
}

}  // namespace plimsoll
