#include "plimsoll/server/api/commands/session_keeper.h"

#include "plimsoll/engine/book/book_state.h"

namespace plimsoll {
namespace {

void AddSessionsThatCancel(const AccountTree& tree, std::set<std::string>& sessions) {
  for (Node node = 0; node < tree.size(); ++node) {
    const Ledger& ledger = tree.ledger(node);
    for (const OrderId& id : ledger.open_orders()) {
      const OrderFact& placed = ledger.Find(id)->placed;
      if (placed.ends_with_session) sessions.insert(placed.session);
    }
  }
}

}  // namespace

SessionKeeper::Presence::Presence(SessionKeeper& keeper, std::string session)
    : keeper_(keeper), session_(std::move(session)) {
  std::unique_lock lock(keeper_.mutex_);
  keeper_.cancelled_.wait(lock, [&] { return !keeper_.being_cancelled_.contains(session_); });
  ++keeper_.connections_[session_];
  keeper_.awaited_until_.erase(session_);
}

SessionKeeper::Presence::~Presence() {
  std::unique_lock lock(keeper_.mutex_);
  if (--keeper_.connections_[session_] > 0) return;
  keeper_.connections_.erase(session_);
  keeper_.awaited_until_[session_] =
      Clock::now() + (is_excused_ ? keeper_.grace_ : Clock::duration());
  keeper_.CancelIfDue(session_, lock);
}

bool SessionKeeper::IsServing() const {
  return !is_stopping_ && (membership_ == nullptr || membership_->CheckServing().ok());
}

void SessionKeeper::Step() {
  if (!IsServing()) {
    // Once this server serves, it looks at every code afresh, and each session gets its grace.
    codes_seen_ = 0;
    const std::scoped_lock lock(mutex_);
    awaited_until_.clear();
    return;
  }
  AwaitSessionsOfNewCodes();
  std::unique_lock lock(mutex_);
  const std::map<std::string, Clock::time_point> awaited = awaited_until_;
  for (const auto& [session, until] : awaited) CancelIfDue(session, lock);
}

void SessionKeeper::AwaitSessionsOfNewCodes() {
  std::set<std::string> sessions;
  for (const CodeView& code : BookView(book_).CodesAfter(codes_seen_)) {
    // A code that cannot be read has moved away, with its orders.
    code.Read([&](const SettlementCode& held) {
          AddSessionsThatCancel(held.tree(), sessions);
          return absl::OkStatus();
        })
        .IgnoreError();
    ++codes_seen_;
  }
  const std::scoped_lock lock(mutex_);
  for (const std::string& session : sessions) {
    if (!connections_.contains(session)) awaited_until_.emplace(session, Clock::now() + grace_);
  }
}

void SessionKeeper::CancelIfDue(const std::string& session, std::unique_lock<std::mutex>& lock) {
  const auto awaited = awaited_until_.find(session);
  if (awaited == awaited_until_.end() || Clock::now() < awaited->second || !IsServing() ||
      !being_cancelled_.insert(session).second)
    return;
  lock.unlock();
  const absl::Status cancelled = CancelLostSession(book_, session);
  lock.lock();
  // After a failure, as while a code is moving, the next Step tries again.
  if (cancelled.ok()) awaited_until_.erase(session);
  being_cancelled_.erase(session);
  cancelled_.notify_all();
}

}  // namespace plimsoll
