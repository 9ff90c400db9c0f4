#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// The parameters in a URL's query string.
class Parameters {
 public:
  // A name that is not among `known` is an error.
  static absl::StatusOr<Parameters> Parse(std::string_view query,
                                          const std::vector<std::string>& known);

  std::vector<std::string> All(const std::string& name) const;
  // The next three refuse a parameter that is given twice. `One` gives "" for an absent one.
  absl::StatusOr<std::string> One(const std::string& name) const;
  absl::StatusOr<size_t> Count(const std::string& name, size_t by_default) const;
  absl::StatusOr<AccountId> Account() const;

 private:
  std::multimap<std::string, std::string> values_;
};

}  // namespace plimsoll
