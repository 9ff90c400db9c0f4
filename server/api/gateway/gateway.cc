#include "plimsoll/server/api/gateway/gateway.h"

#include <pthread.h>
#include <sched.h>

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
  PLIMSOLL_ASSIGN(const Address address, Address::Parse(options.listen));
  PLIMSOLL_ASSIGN(std::shared_ptr<TlsContext> context, ServerContextOf(tls));
  auto gateway = std::make_unique<BinaryGateway>(backend, std::move(context));
  PLIMSOLL_ASSIGN(gateway->listener_, Listener::Open(address, limits));
  gateway->journal_thread_ = std::jthread(&EventLoop::Run, gateway->journal_waiter_.get());
  for (const int cpu : options.cpus) gateway->AddWorker(options.spins, cpu);
  if (options.cpus.empty()) gateway->AddWorker(options.spins, std::nullopt);
  gateway->listener_->Start(std::bind_front(&BinaryGateway::Assign, gateway.get()));
  return gateway;
}

BinaryGateway::~BinaryGateway() {
  listener_.reset();
  journal_waiter_->Stop();
  journal_thread_ = {};
  for (const std::unique_ptr<Worker>& worker : workers_) {
    worker->loop.Stop();
    worker->thread = {};
  }
  // The waiter's queue holds sessions whose sockets belong to the workers' loops, so it must be
  // destroyed before those loops.
  journal_waiter_.reset();
}

void BinaryGateway::AddWorker(bool spins, std::optional<int> cpu) {
  Worker& worker = *workers_.emplace_back(std::make_unique<Worker>(spins));
  worker.loop.Every(Session::kTick, [&sessions = worker.sessions] {
    std::erase_if(sessions, std::mem_fn(&std::weak_ptr<Session>::expired));
    for (const std::weak_ptr<Session>& weak : sessions) {
      if (const std::shared_ptr<Session> session = weak.lock()) session->Tick();
    }
  });
  worker.thread = std::jthread([&loop = worker.loop, cpu] {
    pthread_setname_np(pthread_self(), "gateway");
    if (cpu) {
      cpu_set_t only;
      CPU_ZERO(&only);
      CPU_SET(*cpu, &only);
      sched_setaffinity(0, sizeof(only), &only);
    }
    loop.Run();
  });
}

void BinaryGateway::Assign(int socket) {
  Worker& worker = *workers_[assigned_++ % workers_.size()];
  worker.loop.Post([this, &worker, owned = std::make_shared<Descriptor>(socket)] {
    const auto session = std::make_shared<Session>(shared_, worker.loop);
    worker.sessions.push_back(session);
    session->Start(owned->Release());
  });
}

}  // namespace plimsoll
