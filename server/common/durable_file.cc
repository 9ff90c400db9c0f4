#include "plimsoll/server/common/durable_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {

absl::StatusOr<Descriptor> Descriptor::Open(const std::filesystem::path& path, int flags) {
  Descriptor file(open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file.get() < 0) return FileError(path);
  return file;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

absl::Status FileError(const std::filesystem::path& path) {
  const int cause = errno;
  const bool wrong_path = cause == ENOENT || cause == ENOTDIR || cause == EISDIR || cause == EACCES;
  return {wrong_path ? absl::StatusCode::kInvalidArgument : absl::StatusCode::kUnavailable,
          fmt::format("{}: {}", Escape(path.string()), std::generic_category().message(cause))};
}

absl::Status SyncParent(const std::filesystem::path& path) {
  const std::filesystem::path folder = path.has_parent_path() ? path.parent_path() : ".";
  PLIMSOLL_ASSIGN(const Descriptor open, Descriptor::Open(folder, O_RDONLY | O_DIRECTORY));
  return fsync(open.get()) == 0 ? absl::OkStatus() : FileError(folder);
}

absl::StatusOr<DraftFile> DraftFile::Begin(const std::filesystem::path& path) {
  // A symbolic link is followed, since a rename would replace the link and leave its target stale.
  std::error_code error;
  std::filesystem::path target = std::filesystem::canonical(path, error);
  if (error) target = path;
  struct stat old{};
  const bool replaces = stat(target.c_str(), &old) == 0;
  if (replaces && !S_ISREG(old.st_mode))
    return BadInput("{}: is not a plain file", Escape(path.string()));

  std::string name = target.string() + ".part-XXXXXX";
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (file.get() < 0) return FileError(path);
  DraftFile draft(target, name, std::move(file));
  // Only root may change a file's owner, so EPERM is ignored. The mode is always kept.
  if (replaces && ((fchown(draft.file_.get(), old.st_uid, old.st_gid) != 0 && errno != EPERM) ||
                   fchmod(draft.file_.get(), old.st_mode & ACCESSPERMS) != 0)) {
    return FileError(path);
  }
  return draft;
}

DraftFile::~DraftFile() {
  if (file_.get() >= 0) unlink(draft_.c_str());
}

absl::Status DraftFile::Add(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return FileError(path_);
    if (written > 0) bytes.remove_prefix(static_cast<size_t>(written));
  }
  return absl::OkStatus();
}

absl::Status DraftFile::Commit() {
  if (fsync(file_.get()) != 0 || rename(draft_.c_str(), path_.c_str()) != 0)
    return FileError(path_);
  file_ = Descriptor();
  return SyncParent(path_);
}

absl::Status ReplaceFile(const std::filesystem::path& path, std::string_view bytes) {
  PLIMSOLL_ASSIGN(DraftFile draft, DraftFile::Begin(path));
  PLIMSOLL_TRY(draft.Add(bytes));
  return draft.Commit();
}

}  // namespace plimsoll
