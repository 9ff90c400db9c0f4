#include "plimsoll/server/journal/data_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/journal/head_file.h"
#include "plimsoll/server/journal/stored_form.h"

namespace plimsoll {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFormatFile = "FORMAT";
constexpr std::string_view kHeadFile = "HEAD";
constexpr std::string_view kDraftDatabase = "db.new";
constexpr std::string_view kAside = "up-to-";
constexpr std::string_view kDraftAside = "aside.new";
constexpr std::string_view kFormatLine = "plimsoll stored format ";

absl::StatusOr<int> ReadFormat(const fs::path& file) {
  const absl::StatusOr<std::string> text = ReadBytes(file, 100);
  if (!text.ok()) return absl::DataLossError(At(kFormatFile, text.status()).message());
  const std::string_view line = Trim(*text);
  const std::optional<int> format =
      line.starts_with(kFormatLine) ? ParseDigits(line.substr(kFormatLine.size())) : std::nullopt;
  if (!format) return absl::DataLossError("FORMAT names no format");
  PLIMSOLL_TRY(CheckFormat(*format));
  return *format;
}

// Makes the folders that lead to `path`, so that they survive a power cut.
absl::Status MakeParents(const fs::path& path) {
  const fs::path parent = path.parent_path();
  std::error_code ignored;
  if (parent.empty() || parent == path || fs::exists(parent, ignored)) return absl::OkStatus();
  PLIMSOLL_TRY(MakeParents(parent));
  if (mkdir(parent.c_str(), ACCESSPERMS) != 0 && errno != EEXIST) return FileError(parent);
  return SyncParent(parent);
}

// Moves whichever of a book's files are in `from`, and syncs both folders.
absl::Status MoveBookFiles(const fs::path& from, const fs::path& to) {
  for (const std::string_view name : {std::string_view("db"), kHeadFile, kFormatFile}) {
    if (rename((from / name).c_str(), (to / name).c_str()) != 0 && errno != ENOENT)
      return FileError(from / name);
  }
  PLIMSOLL_TRY(SyncParent(to / kHeadFile));
  return SyncParent(from / kHeadFile);
}

}  // namespace

absl::StatusOr<DataFolder> DataFolder::Lock(const fs::path& path, bool may_be_new) {
  const fs::path plain = path.has_filename() ? path : path.parent_path();
  std::error_code ignored;
  if (may_be_new && !fs::exists(plain, ignored)) {
    PLIMSOLL_TRY(MakeParents(plain));
    if (mkdir(plain.c_str(), S_IRWXU) != 0 && errno != EEXIST) return FileError(plain);
    PLIMSOLL_TRY(SyncParent(plain));
  }
  PLIMSOLL_ASSIGN(Descriptor lock, Descriptor::Open(plain, O_RDONLY | O_DIRECTORY));
  if (flock(lock.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) return FileError(plain);
    return absl::UnavailableError(fmt::format("{}: is in use by another server", Label(plain)));
  }
  DataFolder folder(plain, std::move(lock));
  PLIMSOLL_TRY(folder.Explain(folder.Inspect(may_be_new)));
  if (folder.is_new_ && !may_be_new) return BadInput("{}: holds no book", Label(plain));
  return folder;
}

fs::path DataFolder::head() const { return path_ / kHeadFile; }

absl::Status DataFolder::Inspect(bool may_be_new) {
  PLIMSOLL_TRY(UndoSetAside());
  std::error_code error;
  const bool has_database = fs::exists(database(), error);
  if (has_database || fs::exists(path_ / kFormatFile, error)) {
    PLIMSOLL_ASSIGN(format_, ReadFormat(path_ / kFormatFile));
    if (!has_database && !fs::exists(path_ / kDraftDatabase, error))
      return absl::DataLossError("db is missing");
    if (!fs::exists(path_ / kHeadFile, error)) return absl::DataLossError("HEAD is missing");
    return PutInPlace();
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, error)) {
    const std::string name = entry.path().filename();
    if (name != "lost+found" && name != kDraftDatabase && !name.starts_with(kHeadFile) &&
        !name.starts_with(kFormatFile) && !name.starts_with(kAside)) {
      return BadInput(
          "is not a data folder, and holds {}; give {}", Quote(name),
          may_be_new ? "an empty folder or a new one" : "the one that a server had as --data");
    }
  }
  is_new_ = true;
  return error ? absl::UnavailableError(error.message()) : absl::OkStatus();
}

absl::Status DataFolder::Create(
    const std::function<absl::StatusOr<uint64_t>(const fs::path&)>& fill) {
  std::error_code error;
  fs::remove_all(path_ / kDraftDatabase, error);
  const absl::StatusOr<uint64_t> last = fill(path_ / kDraftDatabase);
  if (!last.ok()) {
    fs::remove_all(path_ / kDraftDatabase, error);
    return last.status();
  }
  PLIMSOLL_TRY(ReplaceFile(path_ / kHeadFile, HeadFile::BytesOf({0, *last, *last, true})));
  PLIMSOLL_TRY(WriteFormat());
  is_new_ = false;
  return PutInPlace();
}

absl::Status DataFolder::WriteFormat() const {
  return ReplaceFile(path_ / kFormatFile, fmt::format("{}{}\n", kFormatLine, format_));
}

absl::Status DataFolder::SetFormat(int format) {
  return std::exchange(format_, format) == format || is_new_ ? absl::OkStatus() : WriteFormat();
}

// The files can only move one by one, so they go to a draft folder first. Renaming that folder is
// the one atomic step, and until then UndoSetAside can move them back.
absl::Status DataFolder::SetAside(const std::string& name) {
  const fs::path draft = path_ / kDraftAside;
  if (mkdir(draft.c_str(), ACCESSPERMS) != 0 && errno != EEXIST) return FileError(draft);
  PLIMSOLL_TRY(SyncParent(draft));
  PLIMSOLL_TRY(MoveBookFiles(path_, draft));
  fs::path aside = path_ / fmt::format("{}{}", kAside, name);
  for (int count = 2; access(aside.c_str(), F_OK) == 0; ++count)
    aside = path_ / fmt::format("{}{}-{}", kAside, name, count);
  if (rename(draft.c_str(), aside.c_str()) != 0) return FileError(aside);
  is_new_ = true;
  return SyncParent(aside);
}

absl::Status DataFolder::UndoSetAside() const {
  const fs::path draft = path_ / kDraftAside;
  if (access(draft.c_str(), F_OK) != 0) return absl::OkStatus();
  PLIMSOLL_TRY(MoveBookFiles(draft, path_));
  return rmdir(draft.c_str()) == 0 ? SyncParent(draft) : FileError(draft);
}

absl::Status DataFolder::PutInPlace() {
  if (access(database().c_str(), F_OK) == 0) return absl::OkStatus();
  if (rename((path_ / kDraftDatabase).c_str(), database().c_str()) != 0)
    return FileError(database());
  return SyncParent(database());
}

absl::Status DataFolder::Explain(const absl::Status& status) const {
  if (!absl::IsDataLoss(status)) return At(Label(path_), status);
  return absl::DataLossError(
      fmt::format("{}: is damaged: {}. Keep it as it is, and restore a backup into a new folder",
                  Label(path_), MessageOf(status)));
}

}  // namespace plimsoll
