#include "plimsoll/tests/server/support/cable.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <future>

namespace plimsoll {
namespace {

constexpr int kPollMilliseconds = 100;

bool PassOn(int from, int to) {
  std::array<char, 16'384> bytes;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  const ssize_t got = recv(from, bytes.data(), bytes.size(), 0);
  return got > 0 && send(to, bytes.data(), static_cast<size_t>(got), MSG_NOSIGNAL) == got;
}

}  // namespace

Cable::Cable(int far_port) : far_port_(far_port) {
  PLIMSOLL_CHECK(listen(near_.socket(), SOMAXCONN) == 0);
  accepting_ = std::jthread(std::bind_front(&Cable::Accept, this));
}

bool Cable::HasHeld(std::string_view words) const {
  const std::scoped_lock lock(held_mutex_);
  return std::ranges::any_of(
      held_, [&](const auto& held) { return held.second.find(words) != std::string::npos; });
}

void Cable::NoteHeld(int socket) {
  std::string bytes(16'384, '\0');
  const ssize_t got = recv(socket, bytes.data(), bytes.size(), MSG_PEEK | MSG_DONTWAIT);
  if (got <= 0) return;
  bytes.resize(static_cast<size_t>(got));
  const std::scoped_lock lock(held_mutex_);
  held_[socket] = std::move(bytes);
}

void Cable::Accept(const std::stop_token& stop) {
  std::list<std::future<void>> relays;
  for (pollfd door{near_.socket(), POLLIN}; !stop.stop_requested();) {
    if (poll(&door, 1, kPollMilliseconds) <= 0) continue;
    relays.remove_if([](const auto& relay) {
      return relay.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
    });
    relays.push_back(
        std::async(std::launch::async,
                   [this, stop, socket = accept4(door.fd, nullptr, nullptr, SOCK_CLOEXEC)] {
                     Relay(Descriptor(socket), stop);
                   }));
  }
}

void Cable::Relay(const Descriptor& near, const std::stop_token& stop) {
  const Descriptor far(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in place{
      AF_INET, htons(static_cast<uint16_t>(far_port_)), {htonl(INADDR_LOOPBACK)}};
  if (state_ == State::kCut || far.get() < 0 ||
      connect(far.get(), reinterpret_cast<const sockaddr*>(&place), sizeof(place)) != 0)
    return;
  std::array<pollfd, 2> ends{{{near.get(), POLLIN}, {far.get(), POLLIN}}};
  for (const pollfd& end : ends) {
    const int on = 1;
    const timeval patience{5, 0};
    setsockopt(end.fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
    setsockopt(end.fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof(patience));
  }
  while (!stop.stop_requested()) {
    poll(ends.data(), ends.size(), kPollMilliseconds);
    const State state = state_;
    if (state == State::kCut) return;
    if (state == State::kStalled) {
      NoteHeld(near.get());
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
      continue;
    }
    for (size_t i = 0; i < ends.size(); ++i) {
      if (ends[i].revents != 0 && !PassOn(ends[i].fd, ends[1 - i].fd)) return;
    }
  }
}

}  // namespace plimsoll
