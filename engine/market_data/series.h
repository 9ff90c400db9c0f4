#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/core/date.h"
#include "plimsoll/engine/core/status.h"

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

// `series`, which may be null, with these dates' values set, or taken out where they are empty.
std::shared_ptr<const Series> WithChanges(const std::shared_ptr<const Series>& series,
                                          const std::map<Date, std::optional<double>>& changes);

// The error for a value of `last` that is too old on `date`.
absl::Status Stale(Date date, Date last, int max_stale_days);

}  // namespace plimsoll
