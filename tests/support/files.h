#pragma once

#include <filesystem>
#include <optional>
#include <string_view>

namespace plimsoll {

// A folder that is removed with its contents.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path Write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

std::filesystem::path SourceFolder();

// The real market data beside the checkout. Without it the test is told to skip, with a warning;
// under CI=true it fails.
std::optional<std::filesystem::path> RealData();

}  // namespace plimsoll
