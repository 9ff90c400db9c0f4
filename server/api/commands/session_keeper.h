#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <set>
#include <string>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/server/access/membership.h"

namespace plimsoll {

// Cancels the orders of the sessions that asked for that, once their last connection has ended. If
// it was the server that ended it, or the orders were here before this server served them, the
// session first has `grace` to come back. Thread-safe.
class SessionKeeper {
 public:
  using Clock = std::chrono::steady_clock;

  // Counts one connection of a session for as long as it lives.
  class Presence {
   public:
    // It waits for a cancellation of the session's orders that is under way.
    Presence(SessionKeeper& keeper, std::string session);
    Presence(const Presence&) = delete;
    Presence& operator=(const Presence&) = delete;
    ~Presence();

    // Says that the server is ending the connection, through no fault of the caller's.
    void Excuse() { is_excused_ = true; }

   private:
    SessionKeeper& keeper_;
    const std::string session_;
    bool is_excused_ = false;
  };

  // The book and the membership, which is null outside a cluster, must outlive the keeper.
  SessionKeeper(Book& book, const Membership* membership, Clock::duration grace)
      : book_(book), membership_(membership), grace_(grace) {}

  // Finds the sessions of codes that are new here, and cancels for those whose time is up. One
  // thread calls it periodically.
  void Step();
  // From now on every connection is excused, since the server is stopping.
  void Stop() { is_stopping_ = true; }

 private:
  bool IsServing() const;
  void AwaitSessionsOfNewCodes();
  // Cancels the session's orders if its time is up. It releases the lock meanwhile.
  void CancelIfDue(const std::string& session, std::unique_lock<std::mutex>& lock);

  Book& book_;
  const Membership* const membership_;
  const Clock::duration grace_;
  std::atomic<bool> is_stopping_ = false;
  size_t codes_seen_ = 0;  // Only Step uses this.

  std::mutex mutex_;  // This guards the members below.
  std::condition_variable cancelled_;
  std::map<std::string, size_t> connections_;
  std::map<std::string, Clock::time_point> awaited_until_;  // These sessions have no connection.
  std::set<std::string> being_cancelled_;
};

}  // namespace plimsoll
