#include "plimsoll/server/cluster/nats_tls.h"

#include <openssl/ssl.h>
#include <sys/socket.h>

#include <mutex>

namespace plimsoll {
namespace {

thread_local NatsTlsHook* hook_of_thread = nullptr;

}  // namespace

NatsTlsHook::NatsTlsHook() {
  static std::once_flag hooked;
  std::call_once(hooked, [] {
    const auto on_new = [](void* context, auto... /*unused*/) {
      if (hook_of_thread == nullptr) return;
      hook_of_thread->context_ = static_cast<SSL_CTX*>(context);
      SSL_CTX_set_info_callback(hook_of_thread->context_, OnHandshakeStep);
    };
    SSL_CTX_get_ex_new_index(0, nullptr, on_new, nullptr, nullptr);
  });
  hook_of_thread = this;
}

NatsTlsHook::~NatsTlsHook() { hook_of_thread = nullptr; }

bool NatsTlsHook::DistrustAllAuthorities() const {
  X509_STORE* empty = context_ != nullptr ? X509_STORE_new() : nullptr;
  if (empty != nullptr) SSL_CTX_set_cert_store(context_, empty);
  return empty != nullptr;
}

// The library's socket blocks only during the handshake, so these limits touch nothing later.
void NatsTlsHook::OnHandshakeStep(const SSL* connection, int step, int result) {
  if (hook_of_thread == nullptr) return;
  if (step == SSL_CB_HANDSHAKE_START) {
    const std::chrono::microseconds most = kLongestSilence;
    const timeval limit{most.count() / 1'000'000, most.count() % 1'000'000};
    for (const int direction : {SO_RCVTIMEO, SO_SNDTIMEO})
      setsockopt(SSL_get_fd(connection), SOL_SOCKET, direction, &limit, sizeof(limit));
  } else if (step == SSL_CB_CONNECT_EXIT) {
    hook_of_thread->stalled_ = result <= 0 && BIO_should_retry(SSL_get_rbio(connection)) != 0;
  }
}

}  // namespace plimsoll
