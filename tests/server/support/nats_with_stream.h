#pragma once

#include "plimsoll/bench/local/local_nats.h"
#include "plimsoll/server/cluster/stream.h"
#include "plimsoll/tests/support/files.h"

namespace plimsoll {

// Three real NATS servers with one stream, on which a test can give a server a wrong copy.
class NatsWithStream {
 public:
  explicit NatsWithStream(Stream::Name name);

  NatsOptions options() const { return {nats_.urls()}; }
  NatsOptions OptionsFor(size_t server) const;
  // This asks one copy, which NATS chooses, with no cross-check. It is empty if none answers.
  std::string RawMessage(uint64_t position) const;
  // Waits until every copy is current, and returns the number of the stream's leader.
  size_t AwaitLeader() const;
  void MakeLeader(size_t server) const;
  // Pauses a follower that NATS passes reads to. The stream must have a first message.
  void PauseFollowerOf(size_t leader);

  struct Stranded {
    size_t server = 0;
    uint64_t position = 0;  // This is the first message's.
  };
  // Kills all of NATS when only the leader has `messages`, and starts the other two again. Returns
  // nothing if this version of NATS may not keep such messages.
  std::optional<Stranded> StrandInOneCopy(const std::vector<std::string>& messages);
  // The server keeps its first stranded message, and as many more as the others have stored since.
  void BringBack(const Stranded& stranded) { nats_.server(stranded.server).Start(); }

 private:
  std::string LeaderIfCurrent(size_t copies) const;
  bool DiskHolds(size_t server, std::string_view bytes) const;

  const Stream::Name name_;
  const TempFolder temp_;
  LocalNats nats_{temp_.path()};
};

}  // namespace plimsoll
