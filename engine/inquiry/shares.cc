// A measure is a weighted sum over a few scenarios, so a holding's part is its own results there. A
// charge on a net quantity is shared in proportion. Each part is the step in a rounded running sum,
// so that the parts add up to the tick.

#include "plimsoll/engine/inquiry/shares.h"

#include <algorithm>
#include <tuple>

#include "plimsoll/engine/inquiry/set_tails.h"

namespace plimsoll {
namespace {

class ProRata {
 public:
  ProRata(Int128 charge, Int128 whole) : charge_(charge), whole_(whole) {}

  Money Take(Int128 part) {
    if (charge_ == 0) return {};
    taken_ += part;
    const long double fraction =
        static_cast<long double>(taken_) / static_cast<long double>(whole_);
    const auto given =
        static_cast<Int128>(std::round(fraction * static_cast<long double>(charge_)));
    return ToMoney(given - std::exchange(given_, given));
  }

 private:
  Int128 charge_;
  Int128 whole_;
  Int128 taken_ = 0;
  Int128 given_ = 0;
};

class Sharer {
 public:
  Sharer(const Layout& layout, const Portfolio& portfolio, std::optional<SetKind> binding)
      : layout_(layout), portfolio_(portfolio) {
    const Exposure& sums = portfolio.over_the_counter();
    const std::span<const Ticks> results = sums.changes();
    for (const Segment& segment : layout.segments) {
      std::vector<size_t> places = TailPlaces(segment, results);
      if (segment.set == SetKind::kEvent) {
        if (results[places.front()] + EventBase(sums.unsettled()) < 0)
          events_.push_back(places.front());
      } else if (segment.set == binding) {
        tails_.push_back({&segment, std::move(places)});
      }
    }
    ConcentrationCharge charge;
    for (size_t i = 0; i < layout.volumes.size(); ++i) {
      const Int128 before = charge.ticks();
      charge.Add(layout.volumes[i], sums.volumes()[i]);
      volumes_.emplace_back(charge.ticks() - before, sums.volumes()[i].Worst());
    }
  }

  void Fill(const Contribution& item, HoldingShare& share) {
    const Posting posting = PostingFor(share);
    const auto result_at = [&](size_t place) { return Posted(item.changes.At(place), posting); };
    const Ticks value = Posted(item.value, posting);
    share.value = ToMoney(value);
    for (BindingTail& tail : tails_) {
      const Int128 whole = tail.segment->measure.total_weight().nanos();
      const Int128 before = DivideDown(tail.sum, whole);
      tail.sum += WeightedSum(*tail.segment, tail.places, result_at);
      share.risk += ToMoney(DivideDown(tail.sum, whole) - before);
    }
    const Ticks base = share.kind == HoldingKind::kCollateral ? 0 : EventBase(value);
    for (const size_t place : events_) share.event -= ToMoney(result_at(place) + base);
    for (size_t i = 0; i < volumes_.size(); ++i) {
      const Ticks volume = item.Volume(layout_.volumes[i]);
      const bool raising = portfolio_.over_the_counter().volumes()[i].RaisingIsWorse();
      if (posting == Posting::kWhole || raising == (volume > 0))
        share.concentration += volumes_[i].Take(volume);
    }
  }

  void Fill(const CommodityItem& item, HoldingShare& share) {
    const Posting posting = PostingFor(share);
    share.value = ToMoney(Posted(item.value, posting));
    for (const auto& charge : portfolio_.exchange().commodity.ChargesOn(item, posting)) {
      ProRata& net =
          nets_.try_emplace(charge.key, charge.margin, charge.whole.nanos()).first->second;
      share.margin += net.Take(charge.part.nanos());
    }
  }

  void Fill(const ListedItem& order, HoldingShare& share) const {
    Fill(portfolio_.exchange().listed.ShareOf(order), share);
  }

  static void Fill(ListedExposure::Figures figures, HoldingShare& share) {
    share.value = ToMoney(figures.cash);
    share.margin = ToMoney(figures.margin);
  }

 private:
  struct BindingTail {
    const Segment* segment;
    std::vector<size_t> places;
    Int128 sum = 0;
  };

  static Posting PostingFor(const HoldingShare& share) {
    return share.kind == HoldingKind::kOrder ? Posting::kLossesOnly : Posting::kWhole;
  }
  Ticks EventBase(Ticks unsettled) const {
    return layout_.event_basis == EventBasis::kSinceClearing ? unsettled : 0;
  }

  const Layout& layout_;
  const Portfolio& portfolio_;
  std::vector<BindingTail> tails_;
  std::vector<size_t> events_;  // the scenarios that are charged
  std::vector<ProRata> volumes_;
  std::map<CommodityExposure::Key, ProRata> nets_;
};

}  // namespace

absl::StatusOr<std::vector<HoldingShare>> ShareOut(const CodeHoldings& holdings,
                                                   const Portfolio& portfolio,
                                                   std::optional<SetKind> binding) {
  const Market& market = *holdings.market;
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  Sharer sharer(market.layout(), portfolio, binding);
  std::vector<HoldingShare> shares;
  const auto add = [&](HoldingShare share, const absl::StatusOr<Tradable>& tradable,
                       const ResolvedTerms& resolved) {
    PLIMSOLL_TRY(tradable.status());
    PLIMSOLL_ASSIGN(const Item item, tradable->At(resolved.notional, resolved.level, share.name));
    std::visit([&](const auto& kind) { sharer.Fill(kind, share); }, item);
    shares.push_back(std::move(share));
    return absl::OkStatus();
  };

  for (const auto& [asset, amount] : holdings.balances) {
    PLIMSOLL_TRY(add({HoldingKind::kCollateral, holdings.members.front().id, asset},
                     Tradable::OfAsset(market, asset), {.notional = amount}));
  }
  // In a fixed order, since the rounding follows it; and by date, so that like deals share legs.
  std::vector<const CodeHoldings::Held*> deals;
  deals.reserve(holdings.deals.size());
  for (const CodeHoldings::Held& held : holdings.deals) deals.push_back(&held);
  std::ranges::sort(deals, {}, [](const CodeHoldings::Held* held) {
    return std::tie(held->kind, held->resolved.end, held->node, held->id);
  });
  for (const CodeHoldings::Held* held : deals) {
    const CodeHoldings::Member& member = holdings.members[held->node];
    PLIMSOLL_TRY(
        add({held->kind, member.id, held->id},
            Tradable::Of(market, member.subaccount, held->deal, held->resolved, *workspace),
            held->resolved));
  }
  for (const CodeHoldings::Member& member : holdings.members) {
    for (const auto& [instrument, position] : member.listed) {
      PLIMSOLL_ASSIGN(const Contract* contract, market.grid().Require(instrument));
      shares.push_back({HoldingKind::kPosition, member.id, instrument});
      Sharer::Fill(portfolio.exchange().listed.ShareOf(member.subaccount, *contract),
                   shares.back());
    }
  }
  return shares;
}

}  // namespace plimsoll
