#pragma once

#include <vector>

#include "plimsoll/engine/markets/common/pro_rata.h"
#include "plimsoll/engine/markets/otc/otc_exposure.h"

namespace plimsoll {

// Shares a code's over-the-counter limit among its holdings. A measure is a weighted sum over the
// few scenarios of the code's tail, so a holding's share is its own results in those scenarios. The
// concentration add-on is shared in proportion to volume. The exposure must outlive this.
class OtcAttribution {
 public:
  // `binding` is the set that gives the limit.
  OtcAttribution(const OtcMarket& market, const OtcExposure& exposure,
                 std::optional<SetKind> binding);

  LimitShare ShareOf(const Contribution& item, HeldAs held_as);

 private:
  struct BindingTail {
    const Segment* segment;
    std::vector<size_t> places;
    Int128 sum = 0;  // A share is the step in this sum once rounded, so that the shares add up.
  };

  Ticks EventBase(Ticks unsettled) const {
    return layout_.event_basis == EventBasis::kSinceClearing ? unsettled : 0;
  }

  const Layout& layout_;
  const OtcExposure& exposure_;
  std::vector<BindingTail> tails_;
  std::vector<size_t> charged_events_;
  std::vector<ProRata> volumes_;
};

}  // namespace plimsoll
