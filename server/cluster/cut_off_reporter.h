#pragma once

#include <mutex>
#include <optional>

#include "plimsoll/server/cluster/cut_off.h"

namespace plimsoll {

// Remembers why a server is cut off from its shard, and tells the operator when that reason
// changes or the server is in touch again. Thread-safe.
class CutOffReporter {
 public:
  CutOffReporter(std::string shard, LogFunction warn, LogFunction inform)
      : shard_(std::move(shard)), warn_(std::move(warn)), inform_(std::move(inform)) {}

  // Takes the latest diagnosis, which is empty if the server is in touch.
  void Update(const std::optional<CutOff>& now);

  // Returns the remembered reason, or kSilent if there is none yet.
  CutOff reason() const;

 private:
  const std::string shard_;
  const LogFunction warn_;
  const LogFunction inform_;
  mutable std::mutex mutex_;
  std::optional<CutOff> cut_off_;
};

}  // namespace plimsoll
