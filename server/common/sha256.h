#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace plimsoll {

// Computes a SHA-256 digest, which is returned as 32 raw bytes.
class Sha256 {
 public:
  static constexpr size_t kBytes = 32;

  static std::string Of(std::string_view bytes);

  Sha256();
  void Add(std::string_view bytes);
  std::string Finish();  // This may be called only once.

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

std::string ToHex(std::string_view bytes);

}  // namespace plimsoll
