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
  std::string encoding;  // The file was in this encoding.
};

// Returns a path as messages show it: normalised, with unprintable characters escaped.
std::string Label(const std::filesystem::path& path);

// Reads a whole file, and fails if it has more than `most_bytes`. Errors do not name the file, so
// the caller must.
absl::StatusOr<std::string> ReadBytes(const std::filesystem::path& path, size_t most_bytes);

// A FileReader gives this error for a file that is not there. It is bad input like any other, but
// IsNoSuchFile tells it from the error for a file that cannot be read.
absl::Status NoSuchFile(std::string_view cause);
bool IsNoSuchFile(const absl::Status& status);

// A FileReader supplies a file's bytes as ReadBytes does, whether from the disk or from a bundle
// that a client has sent.
using FileReader =
    std::function<absl::StatusOr<std::string>(const std::filesystem::path&, size_t most_bytes)>;

// Detects the encoding of `bytes` and converts them to UTF-8. It knows UTF-8 and UTF-16, with or
// without a byte-order mark, UTF-32 with one, and windows-1251.
absl::StatusOr<Text> Decode(std::string_view bytes);

}  // namespace plimsoll
