#pragma once

#include <chrono>

#include "plimsoll/server/api/commands/backend.h"
#include "plimsoll/server/api/commands/connection_session.h"
#include "plimsoll/server/frames/frames.h"

namespace plimsoll {

enum class Carrier : uint8_t { kTcp, kSharedMemory };

// The server's side of the binary protocol on one connection. It has no network: it takes the bytes
// that were received, runs their commands, and gives the bytes to send. Not thread-safe.
class FrameHandler {
 public:
  static constexpr std::chrono::milliseconds kUsualSilence{10'000};

  struct Progress {
    size_t used = 0;       // The bytes after this many are the start of an incomplete frame.
    bool changed = false;  // The answers must wait for the journal before they are sent.
    bool ends = false;     // The connection must close once the answers have been sent.
  };

  explicit FrameHandler(const Backend& backend, Carrier carrier = Carrier::kTcp)
      : backend_(backend), carrier_(carrier) {}

  // Answers every whole frame, in order, onto the end of `out`.
  Progress Take(std::string_view bytes, std::string& out);

  // Says why the server is ending the connection, if Take has not.
  void NoteEnd(const absl::Status& cause) { session_.NoteEnd(cause); }
  // Whether the caller has sent a hello with a good token.
  bool is_welcomed() const { return caller_ != nullptr; }
  // How long the caller may send nothing before its connection is closed.
  std::chrono::milliseconds silence() const { return silence_; }

 private:
  // Returns an error only if the connection must end. Any other error becomes the frame's answer.
  absl::Status Answer(const frames::Header& header, std::string_view frame, std::string& out,
                      Progress& progress);
  absl::Status Greet(const frames::Hello& hello);
  absl::Status OpenSession(const SessionTerms& terms);
  // Runs the command in `request_`, and leaves its result in `answer_`.
  absl::Status Dispatch(Figures figures, Progress& progress);
  template <const auto& kRow, typename Input>
  absl::Status Execute(const Input& input, Figures figures, Progress& progress);

  const Backend backend_;
  const Carrier carrier_;
  std::shared_ptr<Caller> caller_;
  std::chrono::milliseconds silence_ = kUsualSilence;
  ConnectionSession session_;
  // A client that has sent no session frame may be too old to read a fill's flag.
  bool reads_flags_ = false;
  frames::Body request_;
  frames::Body answer_;
};

}  // namespace plimsoll
