#include "plimsoll/server/frames/shared_memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include "plimsoll/clients/cpp/gateway_client.h"
#include "plimsoll/server/frames/ring.h"
#include "plimsoll/tests/fuzz/targets.h"
#include "plimsoll/tests/server/support/guarded_book.h"
#include "plimsoll/tests/server/support/raw_gateway.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

namespace fs = std::filesystem;

// A client that works on its segment by hand.
struct BareRings {
  explicit BareRings(const fs::path& path)
      : offered(
            Must(AskForRings(path, std::chrono::steady_clock::now() + std::chrono::seconds(20)))),
        rings(*static_cast<RingPair*>(mmap(nullptr, sizeof(RingPair), PROT_READ | PROT_WRITE,
                                           MAP_SHARED, offered.segment.get(), 0))) {}
  BareRings(const BareRings&) = delete;
  BareRings& operator=(const BareRings&) = delete;
  ~BareRings() { munmap(&rings, sizeof(rings)); }

  bool IsDroppedSoon() const {
    for (int tries = 0; tries < 400; ++tries) {
      char bell = 0;
      if (recv(offered.socket.get(), &bell, 1, 0) == 0) return true;
    }
    return false;
  }

  OfferedRings offered;
  RingPair& rings;
};

struct OnSharedMemory {
  absl::StatusOr<std::unique_ptr<Server>> Serve(fs::perms mode = fs::perms(0600)) const {
    return Server::Start(*book, {.listen = "127.0.0.1:0",
                                 .gateway = {.shared_memory = path, .shared_memory_mode = mode}});
  }

  TempFolder temp;
  const fs::path path = temp.path() / "gateway";
  const std::string address = "shm:" + path.string();
  const std::unique_ptr<Book> book = BookAfter(std::vector{CodeScript("Z", 1).Next()});
  const Order order{AccountId("Z"), OrderId("o"), Dollars("10", "63")};
};

TEST_CASE_METHOD(OnSharedMemory,
                 "a client that dies, stalls or scribbles harms only its own session") {
  const std::unique_ptr<Server> server = Must(Serve());
  const GatewayClient bystander = Must(GatewayClient::Connect(address));
  const std::string hash = HashOf(*book);
  const std::string hello = FrameOf(frames::Hello{.silence_milliseconds = 300});
  const std::string check = FrameOf(OrderCheck{order});
  Dice dice(1);

  const std::vector<std::function<void(BareRings&, RingWriter&)>> faults = {
      [](BareRings& bad, RingWriter& /*out*/) { bad.rings.to_server.written = UINT64_MAX; },
      [](BareRings& bad, RingWriter& /*out*/) { bad.rings.to_server.written += Ring::kBytes; },
      [&](BareRings& /*bad*/, RingWriter& out) { out.Write(FrameOf(order).substr(0, 100)); },
      [&](BareRings& bad, RingWriter& out) {
        CHECK(ftruncate(bad.offered.segment.get(), 0) != 0);
        // It never reads, so the ring of answers fills.
        for (int i = 0; i < 5'000 && bad.rings.to_client.written < Ring::kBytes; ++i) {
          for (int more = 0; more < 100; ++more) out.Write(FrameOf(frames::Welcome()));
          send(bad.offered.socket.get(), "", 1, MSG_NOSIGNAL);
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
      },
      [&](BareRings& bad, RingWriter& out) {
        out.Write(check);
        for (std::byte& byte : std::as_writable_bytes(std::span(&bad.rings, 1)))
          byte = static_cast<std::byte>(dice.From(0, 255));
      }};
  for (const auto& fault : faults) {
    BareRings bad(path);
    RingWriter out(bad.rings.to_server);
    out.Write(hello);
    fault(bad, out);
    CHECK(bystander.CheckOrder(order).ok());
    CHECK(bad.IsDroppedSoon());
  }
  {
    const BareRings dying(path);
    RingWriter(dying.rings.to_server).Write(hello + FrameOf(order).substr(0, 300));
  }
  CHECK(HashOf(*book) == hash);
  CHECK(Must(bystander.PlaceOrder(order)).accepted);
}

TEST_CASE_METHOD(OnSharedMemory, "the socket's file has its mode, and belongs to one server") {
  std::unique_ptr<Server> server = Must(Serve());
  CHECK(fs::status(path).permissions() == fs::perms(0600));
  CHECK_THAT(ErrorOf(Serve()), Contains("another server"));
  const GatewayClient client =
      Must(GatewayClient::Connect(address, {.spins = GENERATE(false, true)}));
  Must(client.PlaceOrder(order));

  server.reset();
  CHECK_FALSE(fs::exists(path));
  Must(ListenAt(path, 0600));  // This leaves the file, as a killed server does.
  server = Must(Serve(fs::perms(0660)));
  CHECK(fs::status(path).permissions() == fs::perms(0660));
  CHECK(Must(client.PlaceOrder(order)).repeated);

  server.reset();
  temp.Write("gateway", "a file of the user's");
  CHECK_THAT(ErrorOf(Serve()), Contains("is not a socket"));
  CHECK_THAT(ErrorOf(GatewayClient::Connect("shm:/" + std::string(200, 'x'))),
             Contains("107 bytes"));
}

TEST_CASE_METHOD(OnSharedMemory, "a pipeline with more answers than a ring holds goes through") {
  const std::unique_ptr<Server> server = Must(Serve());
  const std::vector<GatewayCommand> commands(
      3'000, Cancellation{order.account, RequestId("c"), OrderId("none")});
  const auto answers = Must(GatewayClient::Connect(address)).Pipeline(commands);
  CHECK(
      std::ranges::all_of(answers, [](const auto& one) { return absl::IsNotFound(one.status()); }));
}

TEST_CASE("shared memory asks for the same tokens") {
  const TempFolder temp;
  const GuardedBook guarded({.gateway = {.shared_memory = temp.path() / "gateway"}});
  const auto connect = [&](const std::string& token) {
    return GatewayClient::Connect(guarded.server->shared_memory_address(), {.token = token})
        .status();
  };
  CHECK(absl::IsUnauthenticated(connect("")));
  CHECK(absl::IsPermissionDenied(connect(guarded.Issue("member", Role::kMember))));
  CHECK(connect(guarded.Issue("exchange", Role::kGateway)).ok());
}

TEST_CASE("a ring gives its bytes back in order, and its ends survive any positions") {
  const auto ring = std::make_unique<Ring>();
  RingWriter writer(*ring);
  RingReader reader(*ring);
  Dice dice(2);
  std::string sent(8 * Ring::kBytes, '\0');
  for (char& byte : sent) byte = static_cast<char>(dice.From(0, 255));
  std::string received;
  for (size_t written = 0; received.size() < sent.size();) {
    written += Must(writer.Write(std::string_view(sent).substr(written, dice.Below(Ring::kBytes))));
    std::string room(dice.Below(Ring::kBytes / 2), '\0');
    const size_t got = Must(reader.Read(room));
    received.append(room, 0, got);
  }
  CHECK(received == sent);
  // The target ends the process if an end misbehaves.
  for (size_t at = 0; at < 40'000; at += 200) fuzz::Rings(std::string_view(sent).substr(at, 200));
}

}  // namespace
}  // namespace plimsoll
