#include "plimsoll/server/cluster/stream.h"

#include <future>

#include "plimsoll/tests/server/support/cable.h"
#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/files.h"
#include "plimsoll/tests/support/waiting.h"

namespace plimsoll {
namespace {

TEST_CASE("a stream is not taken for missing when the time runs out just after an outage",
          "[cluster]") {
  const TempFolder temp;
  LocalNats nats(temp.path());
  Must(nats.AwaitReady());
  Cable cable(nats.port(0));
  const auto stream = Must(
      Stream::Connect({fmt::format("127.0.0.1:{}", cable.port())}, {"ABSENT", "absent", "a test"}));
  // JetStream first has to elect its leader.
  WaitUntil("NATS says that the stream is missing",
            [&] { return absl::IsNotFound(stream->Inspect(0, std::chrono::seconds(1)).status()); });

  cable.Set(Cable::State::kStalled);
  auto asking = std::async(std::launch::async,
                           [&] { return stream->Inspect(0, std::chrono::seconds(5)).status(); });
  WaitUntil("the question is asked", [&] { return cable.HasHeld("INFO.ABSENT"); });
  std::this_thread::sleep_for(std::chrono::seconds(2));  // The question times out meanwhile.
  cable.Set(Cable::State::kSound);
  CHECK(absl::IsUnavailable(asking.get()));
}

}  // namespace
}  // namespace plimsoll
