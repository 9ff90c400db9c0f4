#include "plimsoll/server/cluster/bus.h"

#include <nats/nats.h>

#include <cstdlib>
#include <future>
#include <map>

#include "plimsoll/engine/core/text.h"
#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/cluster/nats_tls.h"

namespace plimsoll {
namespace {

constexpr int64_t kConnectMilliseconds = 500;
constexpr int64_t kWriteMilliseconds = 1'000;
constexpr std::chrono::seconds kLongestWaitForReply{30};

absl::Status FromNats(natsStatus status) {
  if (status == NATS_OK) return absl::OkStatus();
  if (status == NATS_CONNECTION_AUTH_FAILED)
    return BadInput("refuses the credentials; see --nats-creds");
  if (status == NATS_SECURE_CONNECTION_REQUIRED) return BadInput("needs TLS; see --nats-tls-ca");
  const char* detail = status == NATS_SSL_ERROR ? nats_GetLastError(nullptr) : nullptr;
  return absl::UnavailableError(detail != nullptr ? Escape(detail) + "; see --nats-tls-ca"
                                                  : natsStatus_GetText(status));
}

}  // namespace

absl::StatusOr<std::vector<Address>> ParseNatsUrls(std::string_view urls) {
  constexpr std::string_view kScheme = "nats://";
  if (urls.find('@') != std::string_view::npos)
    return BadInput("a password there would show in the list of processes; put it in --nats-creds");
  std::vector<Address> servers;
  for (size_t begin = 0; begin <= urls.size();) {
    const size_t end = std::min(urls.find(',', begin), urls.size());
    std::string_view url = Trim(urls.substr(begin, end - begin));
    if (url.starts_with(kScheme)) url.remove_prefix(kScheme.size());
    absl::StatusOr<Address> server = Address::Parse(url);
    if (!server.ok()) server = Address::Parse(fmt::format("{}:4222", url));
    if (!server.ok())
      return BadInput("{} is not nats://HOST:PORT", Quote(urls.substr(begin, end - begin)));
    servers.push_back(*server);
    begin = end + 1;
  }
  return servers;
}

struct Bus::Login {
  natsStatus SetIn(natsOptions* set, const NatsTlsHook& tls_hook) const {
    natsStatus status = NATS_OK;
    const auto then = [&](natsStatus next) { status = status == NATS_OK ? next : status; };
    const size_t colon = secret.find(':');
    if (secret.find("BEGIN NATS USER JWT") != std::string::npos) {
      then(natsOptions_SetUserCredentialsFromFiles(set, options.credentials.c_str(), nullptr));
    } else if (colon != std::string::npos) {
      then(natsOptions_SetUserInfo(set, secret.substr(0, colon).c_str(),
                                   secret.substr(colon + 1).c_str()));
    } else if (!secret.empty()) {
      then(natsOptions_SetToken(set, secret.c_str()));
    }
    const TlsFiles& tls = options.tls;
    if (!tls.authority.empty()) {
      then(natsOptions_SetSecure(set, true));
      then(tls_hook.DistrustAllAuthorities() ? NATS_OK : NATS_ILLEGAL_STATE);
      then(natsOptions_LoadCATrustedCertificates(set, tls.authority.c_str()));
    }
    if (!tls.certificate.empty())
      then(natsOptions_LoadCertificatesChain(set, tls.certificate.c_str(), tls.key.c_str()));
    return status;
  }

  NatsOptions options;
  std::string secret;
};

// The requests that await a reply. The library's thread may outlive the bus, so it shares ownership
// of this.
struct Bus::Replies {
  struct Waiting {
    std::chrono::steady_clock::time_point since;
    Done done;
  };

  uint64_t Add(Done done) {
    const auto now = std::chrono::steady_clock::now();
    const std::scoped_lock lock(mutex);
    while (!waiting.empty() && now - waiting.begin()->second.since > kLongestWaitForReply)
      waiting.erase(waiting.begin());
    waiting.emplace(++last, Waiting{now, std::move(done)});
    return last;
  }

  void Deliver(natsMsg* message) {
    const std::string_view subject = natsMsg_GetSubject(message);
    const std::scoped_lock one_at_a_time(delivering);
    std::unique_lock lock(mutex);
    const auto found =
        waiting.extract(std::strtoull(&subject[subject.rfind('.') + 1], nullptr, 10));
    lock.unlock();
    if (!found) return;
    Reply reply;
    if (const int size = natsMsg_GetDataLength(message); size > 0) {
      reply.bytes.assign(natsMsg_GetData(message), static_cast<size_t>(size));
      if (const char* stamp = nullptr;
          natsMsgHeader_Get(message, "Nats-Time-Stamp", &stamp) == NATS_OK)
        reply.stamp = stamp;
    } else if (const char* status = nullptr;
               natsMsgHeader_Get(message, "Status", &status) == NATS_OK) {
      reply.status = ParseDigits(status).value_or(500);
    }
    found.mapped().done(std::move(reply));
  }

  std::mutex delivering;  // This is held while a Done runs.
  std::mutex mutex;       // This guards the members below.
  std::map<uint64_t, Waiting> waiting;
  uint64_t last = 0;
};

struct Bus::Session {
  Session() = default;
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() {
    natsConnection_Close(connection);
    natsSubscription_Destroy(subscription);
    natsConnection_Destroy(connection);
  }

  natsStatus Subscribe(const std::shared_ptr<Replies>& replies) {
    using Shared = std::shared_ptr<Replies>;
    natsInbox* made = nullptr;
    if (const natsStatus status = natsInbox_Create(&made); status != NATS_OK) return status;
    inbox = made;
    natsInbox_Destroy(made);
    auto* shared = new Shared(replies);
    const auto deliver = [](natsConnection* /*from*/, natsSubscription* /*by*/, natsMsg* message,
                            void* closure) {
      (*static_cast<Shared*>(closure))->Deliver(message);
      natsMsg_Destroy(message);
    };
    const natsStatus status = natsConnection_Subscribe(&subscription, connection,
                                                       (inbox + ".*").c_str(), deliver, shared);
    if (status != NATS_OK) {
      delete shared;
      return status;
    }
    natsSubscription_SetOnCompleteCB(
        subscription, [](void* closure) { delete static_cast<Shared*>(closure); }, shared);
    return natsSubscription_SetPendingLimits(subscription, -1, -1);
  }

  natsConnection* connection = nullptr;
  natsSubscription* subscription = nullptr;
  std::string inbox;
};

absl::StatusOr<std::unique_ptr<Bus>> Bus::Open(const NatsOptions& options) {
  PLIMSOLL_ASSIGN(std::vector<Address> servers, ParseNatsUrls(options.urls));
  PLIMSOLL_TRY(ReadTls(options.tls).status());
  auto login = std::make_unique<Login>(Login{options});
  if (!options.credentials.empty()) {
    const absl::StatusOr<std::string> bytes = ReadBytes(options.credentials, kMebibyte);
    const absl::StatusOr<Text> text = bytes.ok() ? Decode(*bytes) : bytes.status();
    PLIMSOLL_TRY(At(Label(options.credentials), text.status()));
    login->secret = Trim(text->utf8);
    if (login->secret.empty()) return BadInput("{}: is empty", Label(options.credentials));
  }
  auto bus = std::make_unique<Bus>(std::move(servers), std::move(login));
  PLIMSOLL_TRY(bus->SwitchServer());
  return bus;
}

Bus::Bus(std::vector<Address> servers, std::unique_ptr<const Login> login)
    : servers_(std::move(servers)),
      login_(std::move(login)),
      replies_(std::make_shared<Replies>()) {}

Bus::~Bus() {
  const std::scoped_lock lock(replies_->delivering, replies_->mutex);
  replies_->waiting.clear();
}

absl::StatusOr<std::shared_ptr<Bus::Session>> Bus::Connect(const Address& server) const {
  const NatsTlsHook tls_hook;
  natsOptions* set = nullptr;
  PLIMSOLL_TRY(FromNats(natsOptions_Create(&set)));
  const std::unique_ptr<natsOptions, decltype(&natsOptions_Destroy)> owned(set,
                                                                           natsOptions_Destroy);
  const natsErrHandler quiet = [](natsConnection* /*on*/, natsSubscription* /*of*/,
                                  natsStatus /*error*/, void* /*closure*/) {};
  for (const natsStatus status :
       {natsOptions_SetURL(set, ("nats://" + server.ToString()).c_str()),
        natsOptions_SetName(set, "plimsoll"), natsOptions_SetAllowReconnect(set, false),
        natsOptions_SetTimeout(set, kConnectMilliseconds),
        natsOptions_SetWriteDeadline(set, kWriteMilliseconds), natsOptions_SetSendAsap(set, true),
        natsOptions_SetErrorHandler(set, quiet, nullptr), login_->SetIn(set, tls_hook)}) {
    PLIMSOLL_TRY(FromNats(status));
  }
  auto session = std::make_shared<Session>();
  const natsStatus connected = natsConnection_Connect(&session->connection, set);
  if (connected != NATS_OK && tls_hook.stalled())
    return absl::UnavailableError("does not finish the TLS handshake");
  PLIMSOLL_TRY(FromNats(connected));
  PLIMSOLL_TRY(FromNats(session->Subscribe(replies_)));
  return session;
}

absl::Status Bus::SwitchServer() {
  const std::scoped_lock one_at_a_time(switch_mutex_);
  Faults faults;
  for (size_t tried = 0; tried < servers_.size(); ++tried) {
    const Address& server = servers_[next_server_++ % servers_.size()];
    absl::StatusOr<std::shared_ptr<Session>> session = Connect(server);
    faults.Add(At("NATS at " + server.ToString(), session.status()));
    if (!session.ok()) continue;
    const std::scoped_lock lock(session_mutex_);
    session_.swap(*session);
    return absl::OkStatus();
  }
  return faults.ToStatus();
}

absl::Status Bus::Send(const std::string& subject, std::string_view bytes, Done done,
                       const Headers& headers) {
  std::unique_lock lock(session_mutex_);
  const std::shared_ptr<Session> session = session_;
  lock.unlock();
  const std::string reply = fmt::format("{}.{}", session->inbox, replies_->Add(std::move(done)));
  if (headers.empty())
    return At("NATS", FromNats(natsConnection_PublishRequest(session->connection, subject.c_str(),
                                                             reply.c_str(), bytes.data(),
                                                             static_cast<int>(bytes.size()))));
  natsMsg* message = nullptr;
  PLIMSOLL_TRY(FromNats(natsMsg_Create(&message, subject.c_str(), reply.c_str(), bytes.data(),
                                       static_cast<int>(bytes.size()))));
  const std::unique_ptr<natsMsg, decltype(&natsMsg_Destroy)> owned(message, natsMsg_Destroy);
  for (const auto& [name, value] : headers)
    PLIMSOLL_TRY(FromNats(natsMsgHeader_Set(message, name, value.c_str())));
  return At("NATS", FromNats(natsConnection_PublishMsg(session->connection, message)));
}

absl::StatusOr<Bus::Reply> Bus::Ask(const std::string& subject, std::string_view bytes,
                                    std::chrono::milliseconds timeout, const Headers& headers) {
  const auto promise = std::make_shared<std::promise<Reply>>();
  std::future<Reply> reply = promise->get_future();
  PLIMSOLL_TRY(Send(
      subject, bytes, [promise](Reply given) { promise->set_value(std::move(given)); }, headers));
  if (reply.wait_for(timeout) != std::future_status::ready)
    return absl::UnavailableError("NATS does not answer");
  return reply.get();
}

}  // namespace plimsoll
