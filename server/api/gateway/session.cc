#include "plimsoll/server/api/gateway/session.h"

#include <cstring>

#include "plimsoll/server/journal/store.h"

namespace plimsoll {

void Session::Start(int socket) {
  link_.Accept(socket, [self = shared_from_this()](const absl::Status& status, size_t /*bytes*/) {
    if (status.ok()) self->Read();
  });
}

void Session::Read() {
  reading_ = true;
  link_.ReadSome(std::span(in_).subspan(held_),
                 [self = shared_from_this()](const absl::Status& status, size_t bytes) {
                   self->reading_ = false;
                   self->ending_ = !status.ok();
                   if (status.ok()) self->Answer(bytes);
                 });
}

void Session::Answer(size_t received) {
  held_ += received;
  const FrameHandler::Progress progress = handler_.Take({in_.data(), held_}, answers_);
  held_ -= progress.used;
  std::memmove(in_.data(), in_.data() + progress.used, held_);
  if (progress.used > 0) unheard_ = {};
  ending_ = progress.ends;
  if (progress.changed && shared_.backend.store != nullptr && shared_.backend.store->waits())
    return AwaitJournal();
  Proceed();
}

void Session::AwaitJournal() {
  awaiting_journal_ = true;
  shared_.journal_waiter.Post([self = shared_from_this(),
                               written = shared_.backend.store->written()]() mutable {
    const Backend& backend = self->shared_.backend;
    const absl::Status durable = TimeStep(backend.metrics, Transport::kGateway, Step::kSettle,
                                          [&] { return backend.store->AwaitDurableUpTo(written); });
    // The session must be destroyed on its own thread, so this thread gives up its pointer.
    EventLoop& loop = self->loop_;
    loop.Post([self = std::move(self), durable] {
      self->awaiting_journal_ = false;
      if (!durable.ok()) {
        self->answers_.clear();
        frames::Append(frames::Failure::Of(durable), 0, self->answers_).IgnoreError();
        self->ending_ = true;
      }
      self->Proceed();
    });
  });
}

void Session::Proceed() {
  if (!sending_.empty() || awaiting_journal_) return;
  if (!answers_.empty()) {
    sending_.swap(answers_);
    unspoken_ = {};
    link_.Write(sending_,
                [self = shared_from_this()](const absl::Status& status, size_t /*bytes*/) {
                  self->sending_.clear();
                  status.ok() ? self->Proceed() : self->link_.Close();
                });
  } else if (ending_) {
    link_.Close();
  } else if (!reading_) {
    Read();
  }
}

void Session::Tick() {
  if (awaiting_journal_) return;
  unheard_ += kTick;
  unspoken_ += kTick;
  if (unheard_ > handler_.silence()) return link_.Close();
  if (!handler_.is_welcomed() || ending_ || !sending_.empty() || 3 * unspoken_ < handler_.silence())
    return;
  frames::Append(frames::Heartbeat(), 0, answers_).IgnoreError();
  Proceed();
}

}  // namespace plimsoll
