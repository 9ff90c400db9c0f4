#pragma once

#include <map>
#include <string>
#include <vector>

#include "plimsoll/engine/core/id.h"
#include "plimsoll/engine/core/status.h"

namespace plimsoll {

// What follows the question mark of an address.
class Parameters {
 public:
  // A name that is not among `known` is an error.
  static absl::StatusOr<Parameters> Parse(std::string_view query,
                                          const std::vector<std::string>& known);

  std::vector<std::string> All(const std::string& name) const;
  // These refuse one that is given twice.
  absl::StatusOr<std::string> One(const std::string& name) const;  // empty if it is not given
  absl::StatusOr<size_t> Count(const std::string& name, size_t by_default) const;
  absl::StatusOr<AccountId> Account() const;

 private:
  std::multimap<std::string, std::string> values_;
};

}  // namespace plimsoll
