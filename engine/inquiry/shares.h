#pragma once

#include "plimsoll/engine/inquiry/code_holdings.h"
#include "plimsoll/engine/inquiry/explanation.h"

namespace plimsoll {

// Each holding's part in the limit of `portfolio`, which must be the sums of `holdings`.
absl::StatusOr<std::vector<HoldingShare>> ShareOut(const CodeHoldings& holdings,
                                                   const Portfolio& portfolio,
                                                   std::optional<SetKind> binding);

}  // namespace plimsoll
