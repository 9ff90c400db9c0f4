#pragma once

#include <memory>
#include <span>
#include <vector>

#include "plimsoll/engine/codes/code_slot.h"

namespace plimsoll {

// Commits a change of many codes at one moment, without ever holding two codes' locks. The caller
// holds the book's structure lock throughout.
//
// Enlist brings each code's part up to date, and keeps it so. On a light code, each later command
// catches the part up before it answers. That would take too long on a heavy code, whose changes
// wait for the outcome instead. Then a gate makes all changes wait while the journal is written.
// Checks and other readings never wait. After Commit, each code takes up its part before its next
// command, or at the latest in Finish.
class JointChange {
 public:
  JointChange() = default;
  JointChange(const JointChange&) = delete;
  JointChange& operator=(const JointChange&) = delete;
  ~JointChange() { Finish(); }

  // Returns with every part current and the gate closed. The parts must last until Finish.
  void Enlist(std::vector<PendingChange*> parts);
  void Commit() { gate_->Decide(ChangeGate::Outcome::kCommitted); }
  // Makes every code take up its part or, without a Commit, drop it.
  void Finish();

 private:
  void Attach(PendingChange& part, bool is_held) const;

  const std::shared_ptr<ChangeGate> gate_ = std::make_shared<ChangeGate>();
  std::vector<PendingChange*> parts_;
};

}  // namespace plimsoll
