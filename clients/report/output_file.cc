#include "plimsoll/clients/report/output_file.h"

#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <system_error>

#include "plimsoll/engine/core/text.h"

namespace plimsoll {

namespace fs = std::filesystem;

absl::Status CheckWritable(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) return BadInput("{}: is a folder", Escape(path.string()));
  const fs::path target =
      fs::exists(path, ignored) ? path : fs::absolute(path, ignored).parent_path();
  if (access(target.c_str(), W_OK) == 0) return absl::OkStatus();
  return BadInput("{}: cannot be written: {}", Escape(path.string()),
                  std::generic_category().message(errno));
}

// The server's DraftFile does not serve here. A report follows the user's umask, needs no sync, and
// may go to a pipe or a device, which is written in place.
absl::Status WriteFile(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  PLIMSOLL_TRY(CheckWritable(path));
  std::error_code error;
  const fs::file_status present = fs::symlink_status(path, error);
  const bool in_place = fs::exists(present) && !fs::is_regular_file(present);
  const fs::path draft =
      in_place ? path : fs::path(fmt::format("{}.{}.part", path.string(), getpid()));
  std::ofstream out(draft, std::ios::binary);
  write(out);
  out.close();
  error = std::error_code(out ? 0 : errno, std::generic_category());
  if (out && !in_place) fs::rename(draft, path, error);
  if (out && !error) return absl::OkStatus();
  const std::string cause = error.message();
  if (!in_place) fs::remove(draft, error);
  return absl::DataLossError(
      fmt::format("{}: cannot be written: {}", Escape(path.string()), cause));
}

}  // namespace plimsoll
