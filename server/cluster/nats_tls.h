#pragma once

#include <openssl/types.h>

#include <chrono>

namespace plimsoll {

// Works around two faults of the NATS library's TLS: it always trusts the system's authorities, and
// it waits for a handshake without limit. The library hides its OpenSSL context. So while this
// object lives, it captures the context that the library makes on this thread, through OpenSSL's
// hook for new objects.
class NatsTlsHook {
 public:
  // A handshake on that context fails once the server has been silent for this long.
  static constexpr std::chrono::milliseconds kLongestSilence{500};

  NatsTlsHook();
  NatsTlsHook(const NatsTlsHook&) = delete;
  NatsTlsHook& operator=(const NatsTlsHook&) = delete;
  ~NatsTlsHook();

  // Empties the context's list of trusted authorities. Returns false if it could not, as when the
  // library has made no context yet.
  bool DistrustAllAuthorities() const;
  // Tells whether the last handshake was abandoned because the server was silent.
  bool stalled() const { return stalled_; }

 private:
  static void OnHandshakeStep(const SSL* connection, int step, int result);

  SSL_CTX* context_ = nullptr;
  bool stalled_ = false;
};

}  // namespace plimsoll
