#include "plimsoll/server/frames/link.h"

#include <utility>  // Asio 1.74 needs it first

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/write.hpp>

#include <optional>
#include <tuple>

namespace plimsoll {

namespace asio = boost::asio;

class TlsContext : public asio::ssl::context {
 public:
  using context::context;
};

namespace {

using boost::system::error_code;
using Tcp = asio::ip::tcp;
// With its own executor, since Asio's default one is type-erased and slower.
using Socket = asio::basic_stream_socket<Tcp, asio::io_context::executor_type>;

auto Reporting(Link::Done done) {
  return [done = std::move(done)](const error_code& error, size_t bytes = 0) {
    done(error ? absl::UnavailableError(error.message()) : absl::OkStatus(), bytes);
  };
}

absl::StatusOr<std::shared_ptr<TlsContext>> ContextOf(const TlsTexts& tls,
                                                      TlsContext::method side) {
  try {
    auto context = std::make_shared<TlsContext>(side);
    SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION);
    SSL_CTX_set_options(context->native_handle(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_num_tickets(context->native_handle(), 0);
    if (!tls.certificate.empty()) {
      context->use_certificate_chain(asio::buffer(tls.certificate));
      context->use_private_key(asio::buffer(tls.key), TlsContext::pem);
    }
    if (!tls.authority.empty()) {
      context->add_certificate_authority(asio::buffer(tls.authority));
      context->set_verify_mode(asio::ssl::verify_peer | asio::ssl::verify_fail_if_no_peer_cert);
    }
    return context;
  } catch (const boost::system::system_error& error) {
    return BadInput("TLS: {}", error.what());
  }
}

}  // namespace

struct EventLoop::State {
  asio::io_context io{1};
  asio::executor_work_guard<asio::io_context::executor_type> busy{io.get_executor()};
};

EventLoop::EventLoop() : state_(std::make_unique<State>()) {}
EventLoop::~EventLoop() = default;

bool EventLoop::RunUntil(const bool& done, std::chrono::steady_clock::time_point deadline) {
  while (!done && std::chrono::steady_clock::now() < deadline) state_->io.run_one_until(deadline);
  return done;
}

void EventLoop::Post(std::function<void()> work) { asio::post(state_->io, std::move(work)); }

ssl_ctx_st* NativeHandleOf(TlsContext& context) { return context.native_handle(); }

absl::StatusOr<std::shared_ptr<TlsContext>> ServerContextOf(const TlsTexts& tls) {
  return tls.certificate.empty() ? nullptr : ContextOf(tls, TlsContext::tls_server);
}

absl::StatusOr<std::shared_ptr<TlsContext>> ClientContextOf(const TlsTexts& tls) {
  return tls.authority.empty() ? nullptr : ContextOf(tls, TlsContext::tls_client);
}

struct Link::State {
  State(asio::io_context& io, std::shared_ptr<TlsContext> given)
      : context(std::move(given)), socket(io) {
    if (context) tls.emplace(socket, *context);
  }

  std::shared_ptr<TlsContext> context;
  Socket socket;
  std::optional<asio::ssl::stream<Socket&>> tls;
};

Link::Link(EventLoop& loop, std::shared_ptr<TlsContext> tls)
    : state_(std::make_unique<State>(loop.state_->io, std::move(tls))) {}

Link::~Link() = default;

void Link::Accept(int socket, Done done) {
  error_code error;
  // The family matters only to calls that we do not make.
  std::ignore = state_->socket.assign(Tcp::v4(), socket, error);
  if (error) close(socket);
  if (auto& tls = state_->tls; tls && !error)
    return tls->async_handshake(asio::ssl::stream_base::server, Reporting(std::move(done)));
  Reporting(std::move(done))(error);
}

void Link::ReadSome(std::span<char> room, Done done) {
  const asio::mutable_buffer buffer(room.data(), room.size());
  if (auto& tls = state_->tls) return tls->async_read_some(buffer, Reporting(std::move(done)));
  state_->socket.async_read_some(buffer, Reporting(std::move(done)));
}

void Link::Write(std::string_view bytes, Done done) {
  const asio::const_buffer buffer(bytes.data(), bytes.size());
  if (auto& tls = state_->tls) return asio::async_write(*tls, buffer, Reporting(std::move(done)));
  asio::async_write(state_->socket, buffer, Reporting(std::move(done)));
}

void Link::Close() {
  error_code ignored;
  std::ignore = state_->socket.close(ignored);
}

}  // namespace plimsoll
