#pragma once

#include <filesystem>
#include <string>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// One side's files, in PEM. Any may be empty, but the first two go together.
struct TlsFiles {
  std::filesystem::path certificate;  // with its chain
  std::filesystem::path key;
  std::filesystem::path authority;  // that signs the other side's certificate
};

struct TlsTexts {
  std::string certificate;
  std::string key;
  std::string authority;
};

// An error names the file and what is wrong with it, which a failed handshake would not.
absl::StatusOr<TlsTexts> ReadTls(const TlsFiles& files);

}  // namespace plimsoll
