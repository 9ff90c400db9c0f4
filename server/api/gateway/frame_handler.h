#pragma once

#include <chrono>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/access/gate.h"
#include "plimsoll/server/access/membership.h"
#include "plimsoll/server/frames/frames.h"
#include "plimsoll/server/metrics/metrics.h"

namespace plimsoll {

// One connection's side of the protocol, with no network: bytes in, bytes out.
class FrameHandler {
 public:
  static constexpr std::chrono::milliseconds kUsualSilence{10'000};

  struct Progress {
    size_t used = 0;       // the rest is the start of a frame
    bool changed = false;  // so the answers must wait for the journal
    bool ends = false;     // close once they are sent
  };

  FrameHandler(Book& book, Gate& gate, Metrics* metrics = nullptr, Membership* membership = nullptr)
      : book_(book), gate_(gate), metrics_(metrics), membership_(membership) {}

  // Answers every whole frame, in order, onto the end of `out`.
  Progress Take(std::string_view bytes, std::string& out);

  bool is_welcomed() const { return caller_ != nullptr; }
  std::chrono::milliseconds silence() const { return silence_; }  // that the caller may keep

 private:
  // An error ends the conversation.
  absl::Status Answer(const frames::Header& header, std::string_view frame, std::string& out,
                      Progress& progress);
  absl::Status Greet(const frames::Hello& hello);
  absl::StatusOr<frames::Body> Run(Figures figures);
  absl::StatusOr<frames::Body> Locate(const AccountId& account) const;

  Book& book_;
  Gate& gate_;
  Metrics* metrics_;
  Membership* membership_;
  std::shared_ptr<Caller> caller_;
  std::chrono::milliseconds silence_ = kUsualSilence;
  frames::Body request_;
};

}  // namespace plimsoll
