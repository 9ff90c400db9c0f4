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

// A Series is an immutable history, with at most one value for each date.
class Series {
 public:
  // `observations` must be in rising order of date, with no date twice. `source` names the file in
  // messages.
  Series(std::string source, std::vector<Observation> observations);

  const std::string& source() const { return source_; }
  std::span<const Observation> observations() const { return observations_; }
  // Returns the observations on or before `date`, oldest first.
  std::span<const Observation> UpTo(Date date) const;
  // Returns the value of exactly that date, if there is one.
  std::optional<double> On(Date date) const;

 private:
  std::string source_;
  std::vector<Observation> observations_;
};

// Returns a series that is `series` with the value of each date in `changes` set, or removed where
// the change is empty. A null `series` counts as one with no values.
std::shared_ptr<const Series> WithChanges(const std::shared_ptr<const Series>& series,
                                          const std::map<Date, std::optional<double>>& changes);

// Returns the error for a series whose latest value, of the day `last`, is too old to use on
// `date`.
absl::Status Stale(Date date, Date last, int max_stale_days);

}  // namespace plimsoll
