#include "plimsoll/server/api/http/connection.h"

#include <pthread.h>

#include <array>

namespace plimsoll {
namespace {

constexpr std::chrono::seconds kLingering{1};
constexpr size_t kPieceBytes = 256U << 10U;

}  // namespace

HttpConnection::HttpConnection(const HttpHandler& handler, std::shared_ptr<TlsContext> tls,
                               int socket)
    : handler_(handler), link_(loop_, std::move(tls)), thread_([this, socket] { Serve(socket); }) {}

HttpConnection::~HttpConnection() {
  loop_.Post([this] { link_.Close(); });
}

void HttpConnection::Serve(int socket) {
  pthread_setname_np(pthread_self(), "http");
  try {
    bool open = Await([&](Link::Done done) { link_.Accept(socket, std::move(done)); },
                      Clock::now() + kPatience);
    while (open) open = ServeRequest();
  } catch (const std::exception& error) {
    // An exception, such as for want of memory, must not stop the trading.
    handler_.Refuse(absl::InternalError(error.what()));
  }
  link_.Close();
  ended_ = true;
}

bool HttpConnection::ServeRequest() {
  const Clock::time_point deadline = Clock::now() + kPatience;
  RequestReader reader;
  absl::StatusOr<std::optional<HttpRequest>> taken = reader.Take(received_);
  for (; taken.ok() && !*taken; taken = reader.Take(received_)) {
    if (!Receive(deadline)) return false;
  }
  if (!taken.ok()) {
    const HttpResponse refusal = handler_.Refuse(taken.status(), reader.error_status());
    Send(HeadOf(refusal, false) + refusal.body);
    // Closing with bytes unread would reset the connection, and lose the answer.
    for (const Clock::time_point end = Clock::now() + kLingering; Receive(end);) received_.clear();
    return false;
  }
  const HttpRequest request = std::move(*taken).value_or(HttpRequest());
  const HttpResponse response = handler_.Answer(request);
  const bool keeps_alive = request.keeps_alive && !response.more;
  bool sent = Send(HeadOf(response, keeps_alive) + (request.method == "HEAD" ? "" : response.body));
  while (sent && response.more) {
    const std::string piece = response.more();
    sent = !piece.empty() && Send(piece);
  }
  return sent && keeps_alive;
}

bool HttpConnection::Receive(Clock::time_point deadline) {
  std::array<char, 16'384> room{};
  if (!Await([&](Link::Done done) { link_.ReadSome(room, std::move(done)); }, deadline))
    return false;
  received_.append(room.data(), moved_);
  return true;
}

bool HttpConnection::Send(std::string_view bytes) {
  for (; !bytes.empty(); bytes.remove_prefix(moved_)) {
    const std::string_view piece = bytes.substr(0, kPieceBytes);
    if (!Await([&](Link::Done done) { link_.Write(piece, std::move(done)); },
               Clock::now() + kPatience))
      return false;
  }
  return true;
}

bool HttpConnection::Await(const std::function<void(Link::Done)>& start,
                           Clock::time_point deadline) {
  bool done = false;
  bool went_well = false;
  start([&](const absl::Status& status, size_t bytes) {
    done = true;
    went_well = status.ok();
    moved_ = bytes;
  });
  if (loop_.RunUntil(done, deadline)) return went_well;
  link_.Close();
  while (!loop_.RunUntil(done, Clock::now() + kPatience)) continue;
  return false;
}

}  // namespace plimsoll
