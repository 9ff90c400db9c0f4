#include "plimsoll/server/api/gateway/gateway.h"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <functional>
#include <system_error>

#include "plimsoll/engine/core/parallel.h"
#include "plimsoll/server/frames/shared_memory.h"
#include "plimsoll/server/frames/tls_stream.h"

namespace plimsoll {

absl::Status BinaryGateway::CheckOptions(const GatewayOptions& options) {
  cpu_set_t allowed;
  CPU_ZERO(&allowed);
  sched_getaffinity(0, sizeof(allowed), &allowed);
  for (const int cpu : options.cpus) {
    if (cpu < 0 || cpu >= CPU_SETSIZE || !CPU_ISSET(cpu, &allowed))
      return BadInput("--gateway-cpu: {} is not a core that this process may use", cpu);
    if (std::ranges::count(options.cpus, cpu) > 1)
      return BadInput("--gateway-cpu: {} is given twice", cpu);
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<BinaryGateway>> BinaryGateway::Start(const Backend& backend,
                                                                    const GatewayOptions& options,
                                                                    const TlsTexts& tls,
                                                                    ConnectionLimits limits) {
  PLIMSOLL_TRY(CheckOptions(options));
  PLIMSOLL_ASSIGN(std::shared_ptr<TlsContext> context, ServerContextOf(tls));
  auto gateway = std::make_unique<BinaryGateway>(backend, options, std::move(context));
  if (!options.listen.empty()) {
    PLIMSOLL_ASSIGN(const Address address, Address::Parse(options.listen));
    PLIMSOLL_ASSIGN(gateway->tcp_listener_, Listener::Open(address, limits));
    gateway->tcp_listener_->Start(
        std::bind_front(&BinaryGateway::Take, gateway.get(), Carrier::kTcp));
  }
  if (!options.shared_memory.empty()) {
    absl::StatusOr<Descriptor> socket =
        ListenAt(options.shared_memory, static_cast<mode_t>(options.shared_memory_mode));
    PLIMSOLL_TRY(At("--gateway-shm", socket.status()));
    gateway->local_listener_ = std::make_unique<Listener>(*std::move(socket), limits);
    gateway->local_listener_->Start(
        std::bind_front(&BinaryGateway::Take, gateway.get(), Carrier::kSharedMemory));
  }
  return gateway;
}

BinaryGateway::BinaryGateway(const Backend& backend, GatewayOptions options,
                             std::shared_ptr<TlsContext> tls)
    : backend_(backend), options_(std::move(options)), tls_(std::move(tls)) {
  for (const int cpu : options_.cpus) seats_.emplace_back().cpu = cpu;
  if (seats_.empty()) seats_.emplace_back();
}

BinaryGateway::~BinaryGateway() {
  if (local_listener_ != nullptr) unlink(options_.shared_memory.c_str());
  local_listener_.reset();
  tcp_listener_.reset();
  for (SessionThread& one : threads_) one.thread.request_stop();
}

std::string BinaryGateway::tcp_address() const {
  return tcp_listener_ != nullptr ? tcp_listener_->address().ToString() : "";
}

std::string BinaryGateway::shared_memory_address() const {
  return local_listener_ != nullptr ? Address{.path = options_.shared_memory}.ToString() : "";
}

void BinaryGateway::Take(Carrier carrier, int socket) {
  Descriptor owned(socket);
  const std::scoped_lock lock(threads_mutex_);
  threads_.remove_if([](const SessionThread& one) { return one.has_ended.load(); });
  Seat& seat =
      *std::ranges::min_element(seats_, {}, [](const Seat& one) { return one.sessions.load(); });
  SessionThread& session = threads_.emplace_back();
  const auto end = [&seat, &session] {
    --seat.sessions;
    session.has_ended = true;
  };
  ++seat.sessions;
  try {
    session.thread = std::jthread(
        [this, carrier, &seat, end, owned = std::move(owned)](const std::stop_token& stop) mutable {
          Serve(carrier, std::move(owned), seat, stop);
          end();
        });
  } catch (const std::system_error&) {
    end();  // The system has no thread to spare, and the client sees its connection close.
  }
}

void BinaryGateway::Serve(Carrier carrier, Descriptor socket, const Seat& seat,
                          const std::stop_token& stop) const {
  pthread_setname_np(pthread_self(), "gateway");
  if (seat.cpu) PinToCore(*seat.cpu);
  const absl::StatusOr<std::unique_ptr<ByteStream>> stream =
      carrier == Carrier::kTcp ? AsTlsServer(StreamOnSocket(std::move(socket)), tls_.get())
                               : OfferRings(std::move(socket));
  if (!stream.ok()) return;
  // Sessions that spun on one core would wait milliseconds for their turns.
  const auto waiting = [&] {
    return options_.spins && seat.sessions == 1 ? Waiting::kSpin : Waiting::kSleep;
  };
  Session(backend_, **stream, carrier, waiting).Run(stop);
}

}  // namespace plimsoll
