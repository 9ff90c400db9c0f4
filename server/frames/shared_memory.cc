#include "plimsoll/server/frames/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>

#include "plimsoll/engine/input/tables/text_file.h"
#include "plimsoll/server/frames/ring.h"

namespace plimsoll {
namespace {

// The one byte that comes with the segment. Another layout would get another number.
constexpr char kRingLayout = 1;
constexpr int kLooksBetweenClocks = 256;

class RingStream final : public ByteStream {
 public:
  RingStream(Descriptor socket, RingPair& rings, bool is_server)
      : socket_(std::move(socket)),
        rings_(rings),
        reader_(is_server ? rings.to_server : rings.to_client),
        writer_(is_server ? rings.to_client : rings.to_server),
        sleeps_(is_server ? rings.server_sleeps : rings.client_sleeps),
        peer_sleeps_(is_server ? rings.client_sleeps : rings.server_sleeps) {}
  RingStream(const RingStream&) = delete;
  RingStream& operator=(const RingStream&) = delete;
  ~RingStream() override { munmap(&rings_, sizeof(rings_)); }

  absl::StatusOr<size_t> Read(std::span<char> room, Waiting waiting) override {
    return Move(waiting, reader_, [&] { return reader_.Read(room); });
  }
  absl::StatusOr<size_t> Write(std::string_view bytes, Waiting waiting) override {
    return Move(waiting, writer_, [&] { return writer_.Write(bytes); });
  }

 private:
  template <typename End, typename Call>
  absl::StatusOr<size_t> Move(Waiting waiting, const End& end, const Call& call) {
    std::optional<size_t> moved = call();
    absl::Status waited;
    if (moved == 0U && waiting != Waiting::kNot) {
      waited = waiting == Waiting::kSpin ? Spin(end) : Sleep(end);
      // What the other end wrote before it closed still counts.
      moved = call();
    }
    if (!moved) return absl::UnavailableError("the other end has damaged the shared memory");
    if (*moved == 0) PLIMSOLL_TRY(waited);
    if (*moved > 0 && peer_sleeps_ != 0 && peer_sleeps_.exchange(0) != 0)
      send(socket_.get(), "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
    return *moved;
  }

  template <typename End>
  absl::Status Spin(const End& end) {
    const auto until = std::chrono::steady_clock::now() + kLongestWait;
    while (std::chrono::steady_clock::now() < until) {
      for (int look = 0; look < kLooksBetweenClocks; ++look) {
        if (end.has_news()) return absl::OkStatus();
      }
    }
    return HearBell(MSG_DONTWAIT);
  }

  template <typename End>
  absl::Status Sleep(const End& end) {
    sleeps_ = 1;
    absl::Status heard = end.has_news() ? absl::OkStatus() : HearBell(0);
    sleeps_ = 0;
    return heard;
  }

  absl::Status HearBell(int flags) const {
    std::array<char, 64> bells{};
    const ssize_t got = recv(socket_.get(), bells.data(), bells.size(), flags);
    if (got == 0) return ClosedByPeer();
    return got > 0 || errno == EAGAIN || errno == EINTR ? absl::OkStatus() : SocketError();
  }

  const Descriptor socket_;
  RingPair& rings_;
  RingReader reader_;
  RingWriter writer_;
  std::atomic<uint32_t>& sleeps_;
  std::atomic<uint32_t>& peer_sleeps_;
};

// A message of one byte, with room for one descriptor.
struct SegmentMessage {
  SegmentMessage() = default;
  SegmentMessage(const SegmentMessage&) = delete;
  SegmentMessage& operator=(const SegmentMessage&) = delete;

  char layout = kRingLayout;
  iovec part{&layout, 1};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
  msghdr header{.msg_iov = &part,
                .msg_iovlen = 1,
                .msg_control = control.data(),
                .msg_controllen = control.size()};
};

absl::StatusOr<sockaddr_un> PlaceOf(const std::filesystem::path& path) {
  sockaddr_un place{.sun_family = AF_UNIX};
  if (path.empty() || path.native().size() >= sizeof(place.sun_path))
    return BadInput("{}: a socket's path has 1 to {} bytes", Label(path),
                    sizeof(place.sun_path) - 1);
  path.native().copy(&place.sun_path[0], sizeof(place.sun_path));
  return place;
}

Descriptor NewLocalSocket() {
  return Descriptor(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
}

bool ConnectLocally(const Descriptor& socket, const sockaddr_un& place) {
  return socket.get() >= 0 &&
         connect(socket.get(), reinterpret_cast<const sockaddr*>(&place), sizeof(place)) == 0;
}

absl::StatusOr<std::unique_ptr<ByteStream>> StreamOnSegment(Descriptor socket,
                                                            const Descriptor& segment,
                                                            bool is_server) {
  void* memory = mmap(nullptr, sizeof(RingPair), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE,
                      segment.get(), 0);
  if (memory == MAP_FAILED) return SocketError();
  return std::make_unique<RingStream>(std::move(socket), *static_cast<RingPair*>(memory),
                                      is_server);
}

}  // namespace

absl::StatusOr<Descriptor> ListenAt(const std::filesystem::path& path, mode_t mode) {
  PLIMSOLL_ASSIGN(const sockaddr_un place, PlaceOf(path));
  if (struct stat about{}; lstat(path.c_str(), &about) == 0) {
    if (!S_ISSOCK(about.st_mode)) return BadInput("{}: exists, but is not a socket", Label(path));
    const Descriptor probe = NewLocalSocket();
    if (ConnectLocally(probe, place) || errno != ECONNREFUSED)
      return absl::UnavailableError(fmt::format("{}: is another server using it?", Label(path)));
    unlink(path.c_str());
  }
  // Nobody can connect before `listen`, and by then the file has its mode.
  Descriptor socket = NewLocalSocket();
  if (socket.get() < 0 ||
      bind(socket.get(), reinterpret_cast<const sockaddr*>(&place), sizeof(place)) != 0 ||
      chmod(path.c_str(), mode) != 0 || listen(socket.get(), SOMAXCONN) != 0)
    return FileError(path);
  return socket;
}

absl::StatusOr<std::unique_ptr<ByteStream>> OfferRings(Descriptor socket) {
  // Without the seals a client could shrink the segment, and the server would die on touching it.
  const Descriptor segment(memfd_create("plimsoll gateway", MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (segment.get() < 0 || fchmod(segment.get(), S_IRUSR | S_IWUSR) != 0 ||
      ftruncate(segment.get(), sizeof(RingPair)) != 0 ||
      fcntl(segment.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0)
    return SocketError();

  SegmentMessage message;
  cmsghdr* rights = CMSG_FIRSTHDR(&message.header);
  rights->cmsg_level = SOL_SOCKET;
  rights->cmsg_type = SCM_RIGHTS;
  rights->cmsg_len = CMSG_LEN(sizeof(int));
  const int number = segment.get();
  std::memcpy(CMSG_DATA(rights), &number, sizeof(number));
  BlockBriefly(socket);
  if (sendmsg(socket.get(), &message.header, MSG_NOSIGNAL) != 1) return SocketError();
  return StreamOnSegment(std::move(socket), segment, /*is_server=*/true);
}

absl::StatusOr<OfferedRings> AskForRings(const std::filesystem::path& path,
                                         std::chrono::steady_clock::time_point deadline) {
  PLIMSOLL_ASSIGN(const sockaddr_un place, PlaceOf(path));
  OfferedRings offered{NewLocalSocket(), Descriptor()};
  if (!ConnectLocally(offered.socket, place)) {
    return errno == EACCES ? absl::PermissionDeniedError("the file's permissions do not let us in")
                           : SocketError();
  }
  BlockBriefly(offered.socket);
  while (std::chrono::steady_clock::now() < deadline) {
    SegmentMessage message;
    const ssize_t got = recvmsg(offered.socket.get(), &message.header, MSG_CMSG_CLOEXEC);
    if (got < 0 && (errno == EAGAIN || errno == EINTR)) continue;
    if (got <= 0) return got == 0 ? ClosedByPeer() : SocketError();
    int number = -1;
    if (const cmsghdr* rights = CMSG_FIRSTHDR(&message.header);
        rights != nullptr && rights->cmsg_type == SCM_RIGHTS)
      std::memcpy(&number, CMSG_DATA(rights), sizeof(number));
    offered.segment = Descriptor(number);
    struct stat about{};
    if (message.layout != kRingLayout || number < 0 || fstat(number, &about) != 0 ||
        about.st_size != sizeof(RingPair))
      return absl::InternalError("what answers there is not a gateway on shared memory");
    return offered;
  }
  return absl::UnavailableError("the server is silent");
}

absl::StatusOr<std::unique_ptr<ByteStream>> AcceptRings(OfferedRings offered) {
  return StreamOnSegment(std::move(offered.socket), offered.segment, /*is_server=*/false);
}

}  // namespace plimsoll
