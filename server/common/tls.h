#pragma once

#include <filesystem>
#include <string>

#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// The PEM files of one end of a TLS connection. Any may be empty, but a certificate needs its key.
struct TlsFiles {
  std::filesystem::path certificate;  // This holds this end's certificate, and then its chain.
  std::filesystem::path key;
  std::filesystem::path authority;  // This authority must have signed the other end's certificate.
};

// The contents of those files.
struct TlsTexts {
  std::string certificate;
  std::string key;
  std::string authority;
};

// Reads the files, and checks that they parse, that the key fits the certificate, and that the
// certificate has not expired. An error names the file and its fault, unlike a failed handshake.
absl::StatusOr<TlsTexts> ReadTls(const TlsFiles& files);

}  // namespace plimsoll
