#include "plimsoll/server/frames/tls_stream.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

namespace plimsoll {
namespace {

// OpenSSL moves its records through the plain stream. Its own sockets could neither spin nor be
// kept from raising SIGPIPE.
class TlsStream final : public ByteStream {
 public:
  TlsStream(std::unique_ptr<ByteStream> plain, TlsContext& tls)
      : plain_(std::move(plain)), ssl_(SSL_new(NativeHandleOf(tls)), SSL_free) {
    BIO* carrier = BIO_new(CarrierMethod());
    PLIMSOLL_CHECK(ssl_ != nullptr && carrier != nullptr);
    BIO_set_data(carrier, this);
    BIO_set_init(carrier, 1);
    SSL_set_bio(ssl_.get(), carrier, carrier);
    SSL_set_mode(ssl_.get(), SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
  }

  SSL* ssl() const { return ssl_.get(); }

  absl::StatusOr<size_t> Read(std::span<char> room, Waiting waiting) override {
    return Move(waiting, [&](size_t& moved) {
      return SSL_read_ex(ssl(), room.data(), room.size(), &moved);
    });
  }

  absl::StatusOr<size_t> Write(std::string_view bytes, Waiting waiting) override {
    return Move(waiting, [&](size_t& moved) {
      return SSL_write_ex(ssl(), bytes.data(), bytes.size(), &moved);
    });
  }

 private:
  static const BIO_METHOD* CarrierMethod() {
    static const BIO_METHOD* const method = [] {
      BIO_METHOD* made = BIO_meth_new(BIO_get_new_index() | BIO_TYPE_SOURCE_SINK, "plimsoll");
      BIO_meth_set_read_ex(made, [](BIO* bio, char* room, size_t size, size_t* moved) {
        return Carry(bio, BIO_FLAGS_READ, *moved, [&](ByteStream& plain, Waiting waiting) {
          return plain.Read({room, size}, waiting);
        });
      });
      BIO_meth_set_write_ex(made, [](BIO* bio, const char* bytes, size_t size, size_t* moved) {
        return Carry(bio, BIO_FLAGS_WRITE, *moved, [&](ByteStream& plain, Waiting waiting) {
          return plain.Write({bytes, size}, waiting);
        });
      });
      BIO_meth_set_ctrl(made, [](BIO* /*bio*/, int command, auto /*number*/, void* /*pointer*/) {
        return command == BIO_CTRL_FLUSH ? 1L : 0L;
      });
      return made;
    }();
    return method;
  }

  template <typename Call>
  static int Carry(BIO* bio, int direction, size_t& moved, const Call& call) {
    auto& self = *static_cast<TlsStream*>(BIO_get_data(bio));
    // Only the first step waits, or a peer could keep one call going with a byte now and then.
    const absl::StatusOr<size_t> outcome =
        call(*self.plain_, std::exchange(self.waiting_, Waiting::kNot));
    self.failure_.Update(outcome.status());
    moved = outcome.value_or(0);
    BIO_clear_retry_flags(bio);
    if (outcome.ok() && moved == 0) BIO_set_flags(bio, direction | BIO_FLAGS_SHOULD_RETRY);
    return moved > 0 ? 1 : 0;
  }

  template <typename Call>
  absl::StatusOr<size_t> Move(Waiting waiting, const Call& call) {
    waiting_ = waiting;
    size_t moved = 0;
    ERR_clear_error();
    if (call(moved) == 1) return moved;
    const int error = SSL_get_error(ssl(), 0);
    if (error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE) return 0;
    PLIMSOLL_TRY(failure_);
    const char* reason = ERR_reason_error_string(ERR_peek_error());
    return reason != nullptr ? absl::UnavailableError(reason) : ClosedByPeer();
  }

  const std::unique_ptr<ByteStream> plain_;
  const std::unique_ptr<SSL, decltype(&SSL_free)> ssl_;
  Waiting waiting_ = Waiting::kNot;
  absl::Status failure_;
};

}  // namespace

std::unique_ptr<ByteStream> AsTlsServer(std::unique_ptr<ByteStream> plain, TlsContext* tls) {
  if (tls == nullptr) return plain;
  auto stream = std::make_unique<TlsStream>(std::move(plain), *tls);
  SSL_set_accept_state(stream->ssl());
  return stream;
}

std::unique_ptr<ByteStream> AsTlsClient(std::unique_ptr<ByteStream> plain, TlsContext* tls,
                                        const std::string& host) {
  if (tls == nullptr) return plain;
  auto stream = std::make_unique<TlsStream>(std::move(plain), *tls);
  X509_VERIFY_PARAM* wanted = SSL_get0_param(stream->ssl());
  PLIMSOLL_CHECK(X509_VERIFY_PARAM_set1_ip_asc(wanted, host.c_str()) == 1 ||
                 X509_VERIFY_PARAM_set1_host(wanted, host.data(), host.size()) == 1);
  SSL_set_connect_state(stream->ssl());
  return stream;
}

}  // namespace plimsoll
