#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/core/date.h"

namespace plimsoll {

struct Observation {
  Date date;
  double value;
};

// Values by date. Immutable.
class Series {
 public:
  // `observations` must be in rising order of date, with no date twice. `source` is for messages.
  Series(std::string source, std::vector<Observation> observations);

  const std::string& source() const { return source_; }
  std::span<const Observation> observations() const { return observations_; }
  std::span<const Observation> UpTo(Date date) const;
  std::optional<double> On(Date date) const;

 private:
  std::string source_;
  std::vector<Observation> observations_;
};

}  // namespace plimsoll
