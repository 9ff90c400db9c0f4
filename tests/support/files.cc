#include "plimsoll/tests/support/files.h"

#include <cstdlib>

#include "plimsoll/tests/support/checks.h"

namespace plimsoll {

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
