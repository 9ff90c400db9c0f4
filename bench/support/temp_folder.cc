#include "plimsoll/bench/support/temp_folder.h"

#include <cstdlib>
#include <fstream>
#include <stdexcept>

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

}  // namespace plimsoll
