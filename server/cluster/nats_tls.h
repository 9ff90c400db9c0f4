#pragma once

#include <openssl/types.h>

#include <chrono>

namespace plimsoll {

// The NATS library hides its OpenSSL context. It always trusts the system's authorities there, and
// waits for a handshake without limit. While this lives, it takes hold of the context that the
// library makes on this thread, through OpenSSL's own hook for new objects.
class NatsTlsHook {
 public:
  // A handshake on that context fails once the server has been silent for this long.
  static constexpr std::chrono::milliseconds kLongestSilence{500};

  NatsTlsHook();
  NatsTlsHook(const NatsTlsHook&) = delete;
  NatsTlsHook& operator=(const NatsTlsHook&) = delete;
  ~NatsTlsHook();

  // False if the library has made no context yet, and so still may trust them.
  bool DistrustAllAuthorities() const;
  // Whether the last handshake was given up for the server's silence.
  bool stalled() const { return stalled_; }

 private:
  static void OnHandshakeStep(const SSL* connection, int step, int result);

  SSL_CTX* context_ = nullptr;
  bool stalled_ = false;
};

}  // namespace plimsoll
