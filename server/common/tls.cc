#include "plimsoll/server/common/tls.h"

#include <openssl/err.h>
#include <openssl/pem.h>

#include <memory>

#include "plimsoll/engine/input/tables/text_file.h"

namespace plimsoll {
namespace {

using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using PrivateKey = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;

absl::StatusOr<std::string> ReadPem(const std::filesystem::path& file) {
  if (file.empty()) return "";
  const absl::StatusOr<std::string> bytes = ReadBytes(file, 16 * kMebibyte);
  PLIMSOLL_TRY(At(Label(file), bytes.status()));
  // A file that is not text gives an empty string, which the caller reports as holding no PEM.
  return Decode(*bytes).value_or(Text()).utf8;
}

template <typename Read>
auto ParsePem(const std::string& text, const Read& read) {
  const std::unique_ptr<BIO, decltype(&BIO_free)> in(
      BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free);
  // The callback keeps OpenSSL from asking the terminal for a password.
  auto* parsed = read(in.get(), nullptr, [](char*, int, int, void*) { return -1; }, nullptr);
  ERR_clear_error();
  return parsed;
}

absl::StatusOr<Certificate> ParseCertificate(const std::string& text,
                                             const std::filesystem::path& file) {
  Certificate certificate(ParsePem(text, PEM_read_bio_X509), X509_free);
  if (!certificate) return BadInput("{}: holds no certificate in PEM form", Label(file));
  return certificate;
}

}  // namespace

absl::StatusOr<TlsTexts> ReadTls(const TlsFiles& files) {
  if (files.certificate.empty() != files.key.empty())
    return BadInput("a TLS certificate and its key go together");
  TlsTexts texts;
  PLIMSOLL_ASSIGN(texts.certificate, ReadPem(files.certificate));
  PLIMSOLL_ASSIGN(texts.key, ReadPem(files.key));
  PLIMSOLL_ASSIGN(texts.authority, ReadPem(files.authority));
  if (!files.authority.empty())
    PLIMSOLL_TRY(ParseCertificate(texts.authority, files.authority).status());
  if (files.certificate.empty()) return texts;

  PLIMSOLL_ASSIGN(const Certificate certificate,
                  ParseCertificate(texts.certificate, files.certificate));
  const PrivateKey key(ParsePem(texts.key, PEM_read_bio_PrivateKey), EVP_PKEY_free);
  if (!key)
    return BadInput("{}: holds no private key in PEM form without a password", Label(files.key));
  if (X509_check_private_key(certificate.get(), key.get()) != 1) {
    ERR_clear_error();
    return BadInput("{}: is not the key of {}", Label(files.key), Label(files.certificate));
  }
  if (X509_cmp_current_time(X509_get0_notAfter(certificate.get())) < 0) {
    return BadInput("{}: has expired", Label(files.certificate));
  }
  return texts;
}

}  // namespace plimsoll
