#include "plimsoll/tests/support/files.h"

#include <cstdlib>
#include <fstream>

#include "plimsoll/tests/support/checks.h"

namespace plimsoll {

TempFolder::TempFolder() {
  std::string pattern = std::filesystem::temp_directory_path() / "plimsoll-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::filesystem::path TempFolder::Write(std::string_view name, std::string_view bytes) const {
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return path_ / name;
}

std::filesystem::path SourceFolder() { return PLIMSOLL_SOURCE_DIR; }

std::optional<std::filesystem::path> RealData() {
  std::filesystem::path folder = SourceFolder().parent_path() / "shared" / "data";
  if (std::filesystem::exists(folder)) return folder;
  const char* ci = std::getenv("CI");
  if (ci != nullptr && std::string_view(ci) == "true") FAIL("CI needs ../shared/data");
  WARN("SKIPPED: this test needs ../shared/data");
  return std::nullopt;
}

}  // namespace plimsoll
