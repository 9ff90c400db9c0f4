#include "plimsoll/engine/markets/listed/listed_revaluation.h"

#include "plimsoll/engine/markets/common/rebuilt_orders.h"
#include "plimsoll/engine/markets/listed/section_settlement.h"

namespace plimsoll {

size_t ListedRevaluation::PutTrades(std::span<const AccountHoldings> accounts,
                                    Workspace& /*workspace*/, RevaluationReport& report) {
  Clear();
  for (Node node = 0; node < accounts.size(); ++node) {
    const absl::Status status = PutPositions(accounts[node], report.facts[node], report.code());
    if (!status.ok())
      report.faults.Add(node == kCodeNode ? "listed" : Quote(accounts[node].account.text()),
                        status);
  }
  return 0;
}

void ListedRevaluation::PutOrders(std::span<const AccountHoldings> accounts, Workspace& workspace,
                                  RevaluationReport& report) {
  PostOpenOrders(*market_, occasion_, accounts, workspace, exposure_, report);
}

absl::Status ListedRevaluation::PutPositions(const AccountHoldings& account, RevaluationFact& fact,
                                             RevaluationFact& code) {
  const MarketData& data = market_->data();
  if (occasion_ == Occasion::kClearing) {
    PLIMSOLL_ASSIGN(SettledSection settled,
                    SettleSection(account.positions, running_->grid(), market_->grid()));
    for (SettledSection::Payment& payment : settled.payments) {
      code.lines.push_back({.date = data.as_of,
                            .kind = payment.kind,
                            .asset = data.currencies[MarketData::kBaseCurrency].name,
                            .amount = payment.amount,
                            .section = account.account,
                            .instrument = std::move(payment.instrument)});
    }
    fact.carried = std::move(settled.carried);
  }
  for (const auto& [name, position] : fact.carried ? *fact.carried : account.positions) {
    PLIMSOLL_ASSIGN(const Contract* contract, market_->grid().Require(name));
    if (contract->expired && !contract->settled) {
      return absl::FailedPreconditionError(
          fmt::format("position in {}: only a clearing can end it", Quote(name)));
    }
    if (!exposure_.sums().SetPosition(account.subaccount, *contract, position))
      return At("position in " + Quote(name), TooLarge());
  }
  return absl::OkStatus();
}

}  // namespace plimsoll
