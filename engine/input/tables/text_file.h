#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

inline constexpr size_t kMebibyte = size_t{1} << 20U;

struct Text {
  std::string utf8;
  std::string encoding;  // as it was found
};

// A path as it may appear in a message.
std::string Label(const std::filesystem::path& path);

// Errors do not name the file.
absl::StatusOr<std::string> ReadBytes(const std::filesystem::path& path, size_t most_bytes);

// Where files come from: the disk, or a bundle that a client has sent.
using FileReader =
    std::function<absl::StatusOr<std::string>(const std::filesystem::path&, size_t most_bytes)>;

// Reads UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, and windows-1251.
absl::StatusOr<Text> Decode(std::string_view bytes);

}  // namespace plimsoll
