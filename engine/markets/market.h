#pragma once

#include <memory>
#include <span>
#include <tuple>
#include <variant>

#include "plimsoll/engine/markets/commodity/commodity_attribution.h"
#include "plimsoll/engine/markets/commodity/commodity_revaluation.h"
#include "plimsoll/engine/markets/commodity/commodity_stress.h"
#include "plimsoll/engine/markets/listed/listed_attribution.h"
#include "plimsoll/engine/markets/listed/listed_revaluation.h"
#include "plimsoll/engine/markets/listed/listed_stress.h"
#include "plimsoll/engine/markets/market_list.h"
#include "plimsoll/engine/markets/otc/otc_attribution.h"
#include "plimsoll/engine/markets/otc/otc_revaluation.h"
#include "plimsoll/engine/markets/otc/otc_stress.h"

// Registers the markets that Plimsoll margins, and joins their parts into one snapshot.
//
// Each subfolder is one market, behind the interface in common/market_interface.h. Code above this
// folder reaches them through AllMarkets, and does not ask which market it has. priced_deal.h finds
// the market of a deal or an asset.
namespace plimsoll {

// The first market holds the cash. It is also asked last about any name, and gives the error for a
// product, an asset or a shift that no market knows.
using AllMarkets = MarketList<OtcMarket, ListedMarket, CommodityMarket>;
using CashMarket = OtcMarket;
// A ledger keeps net positions by the instrument's name alone, so only one market can have them.
using PositionMarket = ListedMarket;

// A widening or a shift as it is stored: the place of its future or commodity, and the move.
struct MovedBound {
  // Throws out_of_range if the definition has nothing at that place.
  void ApplyTo(MarketDefinition& definition) const;

  uint32_t place = 0;
  std::variant<WidenedLimit, AppliedShift> move;
};

// A snapshot of all prices and risk parameters, with all that has been worked out from them in
// advance. It never changes, and any thread may use it. A change of market builds a new one.
class Market {
 public:
  using WorkspaceLease = WorkspacePool::Lease;

  // `extra` adds scenarios that no limit counts, for a backtest. `cleared_on` is the date of the
  // book's last clearing. Only a definition of stored format 1 or 2 needs it, since those did not
  // record what a clearing had settled.
  static absl::StatusOr<std::shared_ptr<const Market>> Build(
      MarketDefinition definition, std::span<const NamedScenario> extra = {},
      std::optional<Date> cleared_on = std::nullopt);
  // The snapshot of a definition that differs from this one's only in today's values. It reuses the
  // scenarios' changes and the fitted models.
  absl::StatusOr<std::shared_ptr<const Market>> WithValues(MarketDefinition next) const;
  // As WithValues, if only the prices and bounds of futures, options and commodities differ. It
  // shares this one's scenario vectors, and so is quick to build.
  absl::StatusOr<std::shared_ptr<const Market>> WithPrices(MarketDefinition next) const;

  Market(MarketDefinition definition, std::shared_ptr<const OtcMarket> otc,
         std::shared_ptr<const ScenarioGrid> grid);
  Market(const Market&) = delete;
  Market& operator=(const Market&) = delete;
  ~Market() = default;

  const MarketDefinition& definition() const { return definition_; }
  uint64_t version() const { return definition_.version; }
  const MarketData& data() const { return definition_.data; }
  const Scenarios& scenarios() const { return otc_->scenarios(); }
  const Layout& layout() const { return otc_->layout(); }

  AllMarkets::Parts parts() const { return {*otc_, listed_, commodity_}; }
  // These are for a market's own commands, and for showing its figures.
  const OtcMarket& otc() const { return *otc_; }
  const ListedMarket& listed() const { return listed_; }
  const CommodityMarket& commodity() const { return commodity_; }

  // A lease must not outlive the snapshot.
  WorkspaceLease LeaseWorkspace() const { return otc_->LeaseWorkspace(); }

  bool SharesVectorsWith(const Market& other) const { return otc_ == other.otc_; }
  // Whether the same holdings could take more memory here than in the other snapshot.
  bool HasMoreScenariosThan(const Market& other) const {
    return otc_->bytes_of_vectors() > other.otc_->bytes_of_vectors() ||
           listed_.grid().length() > other.listed_.grid().length();
  }

 private:
  const std::shared_ptr<const OtcMarket> otc_;
  const MarketDefinition definition_;
  const ListedMarket listed_;
  const CommodityMarket commodity_;
};

}  // namespace plimsoll
