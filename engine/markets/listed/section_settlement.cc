#include "plimsoll/engine/markets/listed/section_settlement.h"

#include "plimsoll/engine/markets/common/amounts.h"
#include "plimsoll/engine/markets/listed/listed_items.h"

namespace plimsoll {
namespace {

class SectionSettler {
 public:
  SectionSettler(const ScenarioGrid& last, const ScenarioGrid& next) : last_(last), next_(next) {}

  absl::Status Settle(const std::string& name, const NetPosition& position) {
    const ScenarioGrid& grid = next_.Find(name) != nullptr ? next_ : last_;
    PLIMSOLL_ASSIGN(const Contract* contract, grid.Require(name));
    const bool ends_as_option = contract->kind != ContractKind::kFuture && contract->settled;
    // An expired option is written off, and what it was worth comes back through its future.
    const Decimal price = ends_as_option ? Decimal() : CarryingPrice(*contract);
    const bool premium = contract->kind == ContractKind::kPremiumOption;
    PLIMSOLL_TRY(Pay(name, premium ? Payout::kPremium : Payout::kVariationMargin,
                     UnsettledTicks(*contract, position, price)));
    if (contract->futures_on_exercise == 0) return Carry(*contract, position.quantity);

    const Contract& future = grid.contracts()[contract->group];
    const Decimal settlement = future.prices.settlement_price;
    const Decimal quantity = contract->call ? position.quantity : -position.quantity;
    PLIMSOLL_TRY(
        Pay(name, Payout::kExercise,
            UnsettledTicks(future, NetPosition::Carried(quantity, contract->strike), settlement)));
    return Carry(future, quantity);
  }

  SettledSection Finish() { return std::move(settled_); }

 private:
  absl::Status Pay(const std::string& instrument, Payout kind, double ticks) {
    PLIMSOLL_ASSIGN(const Decimal amount, ToCash(ticks / kTicksPerUnit));
    if (amount != Decimal()) settled_.payments.push_back({instrument, kind, amount});
    return absl::OkStatus();
  }

  absl::Status Carry(const Contract& contract, Decimal quantity) {
    if (quantity == Decimal() || contract.settled) return absl::OkStatus();
    if (next_.Find(contract.name) == nullptr) {
      return absl::FailedPreconditionError(
          fmt::format("the new market does not list {}, which runs to {}", Quote(contract.name),
                      contract.expiry.ToString()));
    }
    NetPosition& carried = settled_.carried[contract.name];
    carried = NetPosition::Carried(carried.quantity + quantity, CarryingPrice(contract));
    if (carried.quantity == Decimal()) settled_.carried.erase(contract.name);
    return absl::OkStatus();
  }

  const ScenarioGrid& last_;
  const ScenarioGrid& next_;
  SettledSection settled_;
};

}  // namespace

absl::StatusOr<SettledSection> SettleSection(const NetPositions& positions,
                                             const ScenarioGrid& last, const ScenarioGrid& next) {
  SectionSettler settler(last, next);
  for (const auto& [name, position] : positions) {
    if (const absl::Status status = settler.Settle(name, position); !status.ok()) {
      return At("position in " + Quote(name), status);
    }
  }
  return settler.Finish();
}

absl::StatusOr<SettledSection> SettleLateChange(const std::string& instrument,
                                                const NetPosition& change,
                                                const NetPositions& carried,
                                                const ScenarioGrid& grid) {
  PLIMSOLL_ASSIGN(SettledSection settled, SettleSection({{instrument, change}}, grid, grid));
  for (auto& [name, position] : settled.carried) {
    const auto held = carried.find(name);
    if (held == carried.end()) continue;
    // SettleSection has paid the change up to today's price. A carried position shows the last
    // clearing's price, so the move since then is taken back, and left for the next clearing.
    if (held->second.quantity != Decimal()) {
      position = NetPosition::Carried(position.quantity, held->second.average_price);
      PLIMSOLL_ASSIGN(const Contract* contract, grid.Require(name));
      PLIMSOLL_ASSIGN(
          const Decimal since,
          ToCash(UnsettledTicks(*contract, position, CarryingPrice(*contract)) / kTicksPerUnit));
      settled.payments.push_back({name, Payout::kVariationMargin, -since});
    }
    position = held->second.Plus(position);
  }
  return settled;
}

}  // namespace plimsoll
