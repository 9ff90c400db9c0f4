#include "plimsoll/engine/accounts/corrections.h"

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/interventions.h"
#include "plimsoll/engine/accounts/reposting.h"
#include "plimsoll/engine/accounts/trades.h"
#include "plimsoll/engine/markets/listed/section_settlement.h"

namespace plimsoll {
namespace {

// Works out what one correction does to its account, and what it pays.
class TradeCorrector {
 public:
  // `right` is empty if the trade is cancelled.
  TradeCorrector(const AccountHandle& account, const TradeState& trade,
                 std::optional<ResolvedTerms> right)
      : account_(account),
        trade_(trade),
        deal_(trade.booked.deal),
        wrong_(trade.Terms()),
        rebooked_{trade.booked.id, right} {}

  absl::StatusOr<InterventionFact> Plan(const Correction& correction) {
    const bool nets = FormOf(deal_).nets_into_position;
    if (nets) PLIMSOLL_TRY(CheckIsSameInstrument());
    if (rebooked_.terms) PLIMSOLL_TRY(Revalue(*rebooked_.terms));
    if (nets && !trade_.held) PLIMSOLL_TRY(PutPositionRight());
    if (!nets) PLIMSOLL_TRY(PutPaymentsRight());
    PLIMSOLL_ASSIGN(Amounts posted, PlanPostings(account_, cash_));
    const Rebooking rebooking{
        .account = correction.account, .trades = {rebooked_}, .carried = carried_};
    return InterventionFact{correction, {rebooking}, std::move(posted), HouseAccount::kClearing};
  }

 private:
  absl::Status CheckIsSameInstrument() const {
    if (trade_.held || CheckFill(account_.market(), deal_, wrong_).ok()) return absl::OkStatus();
    return absl::FailedPreconditionError(
        fmt::format("trade_id: is in a {} that has expired, and whose name has been listed anew; "
                    "adjust the balance instead",
                    Quote(deal_.instrument)));
  }

  // A trade that a clearing has marked to market is paid the change in its value at once.
  absl::Status Revalue(ResolvedTerms& right) {
    PLIMSOLL_ASSIGN(const Ticks npv, NpvOn(account_, deal_, right, "notional"));
    rebooked_.npv = ToMoney(npv);
    if (!deal_.margin && !wrong_.settled_margin) return absl::OkStatus();
    Decimal margin = VariationMarginOf(deal_, wrong_);
    if (wrong_.cleared && trade_.held) {
      // The wrong and the right trade hold the same margin here. So the difference between what
      // ending them would pay is the difference between their values.
      right.settled_margin = margin;
      PLIMSOLL_ASSIGN(const CashValue before, CashOnEnding(account_, deal_, wrong_, std::nullopt));
      PLIMSOLL_ASSIGN(const CashValue after, CashOnEnding(account_, deal_, right, std::nullopt));
      AddAmount(after.currency, after.amount - before.amount, cash_);
      margin = margin + after.amount - before.amount;
    }
    right.settled_margin = margin;
    return absl::OkStatus();
  }

  absl::StatusOr<Amounts> PaidAt(const ResolvedTerms& terms) const {
    TradeHistory history{trade_.booked.resolved, terms, !trade_.held};
    history.booked.notional = terms.notional;
    history.booked.level = terms.level;
    absl::StatusOr<Amounts> paid = PaidOn(account_.market(), deal_, history, account_.workspace());
    PLIMSOLL_TRY(At("trade_id: what it has paid cannot be worked out", paid.status()));
    return paid;
  }

  absl::Status PutPaymentsRight() {
    PLIMSOLL_ASSIGN(const Amounts paid, PaidAt(wrong_));
    for (const auto& [asset, amount] : paid) AddAmount(asset, -amount, cash_);
    if (rebooked_.terms) {
      PLIMSOLL_ASSIGN(const Amounts owed, PaidAt(*rebooked_.terms));
      for (const auto& [asset, amount] : owed) AddAmount(asset, amount, cash_);
    } else {
      PLIMSOLL_ASSIGN(const CashValue margin, CashOnEnding(account_, deal_, wrong_, Decimal()));
      AddAmount(margin.currency, margin.amount, cash_);
    }
    return absl::OkStatus();
  }

  absl::Status PutPositionRight() {
    NetPosition change = -AfterTrade({}, deal_, wrong_);
    if (rebooked_.terms) change = AfterTrade(change, deal_, *rebooked_.terms);
    NetPositions carried;
    for (const auto& [instrument, position] : account_.ledger().state().positions)
      carried.emplace(instrument, position.carried);
    const Market& market = account_.market();
    absl::StatusOr<SettledSection> settled =
        SettleLateChange(deal_.instrument, change, carried, market.listed().grid());
    PLIMSOLL_TRY(At("trade_id", settled.status()));
    for (const SettledSection::Payment& payment : settled->payments)
      AddAmount(market.data().currencies[MarketData::kBaseCurrency].name, payment.amount, cash_);
    carried_ = std::move(settled->carried);
    return absl::OkStatus();
  }

  const AccountHandle& account_;
  const TradeState& trade_;
  const Deal& deal_;
  const ResolvedTerms wrong_;
  RebookedTrade rebooked_;
  NetPositions carried_;
  Amounts cash_;
};

absl::StatusOr<std::optional<ResolvedTerms>> RightTerms(const TradeState& trade,
                                                        const Correction& correction) {
  if (!correction.notional && !correction.price) return std::nullopt;
  const Deal& deal = trade.booked.deal;
  const ProductForm& form = FormOf(deal);
  if (correction.price && !deal.rate && !deal.price && form.price != PriceKind::kQuoted)
    return BadInput("price: the trade has no price or rate; cancel it, and book it again");
  PLIMSOLL_ASSIGN(const ResolvedTerms terms,
                  AmendedTerms(form, deal, trade.Terms(), correction.notional, correction.price));
  return terms;
}

}  // namespace

absl::StatusOr<PostingResult> CorrectTrade(const AccountHandle& account,
                                           const Correction& correction) {
  PLIMSOLL_ASSIGN(const InterventionFact* before, FindRetry(account, correction));
  if (before != nullptr) return ResultOfPosting(account, *before, true);
  PLIMSOLL_ASSIGN(const TradeState* trade, FindTrade(account.ledger(), correction.trade));
  if (account.ledger().WasEndedByCommand(*trade)) {
    return absl::FailedPreconditionError(
        fmt::format("trade_id: {} has ended already: it was cancelled, terminated, closed out or "
                    "transferred",
                    Quote(correction.trade.text())));
  }
  // The trade's terms no longer say what its ended part has paid, or was paid for ending.
  if (trade->partly_ended) {
    return absl::FailedPreconditionError(fmt::format(
        "trade_id: a part of {} has been ended; end the rest, and adjust the balance instead",
        Quote(correction.trade.text())));
  }
  PLIMSOLL_ASSIGN(const std::optional<ResolvedTerms> right, RightTerms(*trade, correction));
  PLIMSOLL_ASSIGN(const InterventionFact fact,
                  TradeCorrector(account, *trade, right).Plan(correction));
  PLIMSOLL_TRY(RecordAndRepost(account, fact, "trade_id"));
  return ResultOfPosting(account, fact, false);
}

absl::StatusOr<TradeEndResult> CancelTrade(const AccountHandle& account,
                                           const TradeCancellation& cancellation) {
  const auto& [name, id, trade_id] = cancellation;
  const Ledger& ledger = account.ledger();
  const TradeState* trade = ledger.Find(trade_id);
  const bool is_netted = trade != nullptr && !trade->held &&
                         FormOf(trade->booked.deal).nets_into_position &&
                         ledger.Recall<TradeEndFact>(id) == nullptr;
  // The trade itself may have been forgotten by the time of a retry.
  const auto* before = ledger.Recall<InterventionFact>(id);
  const auto* corrected = before != nullptr ? std::get_if<Correction>(&before->command) : nullptr;
  const bool was_netted = trade == nullptr && corrected != nullptr && corrected->trade == trade_id;
  if (!is_netted && !was_netted) return EndTrade(account, {name, id, trade_id, Decimal()});
  PLIMSOLL_ASSIGN(const PostingResult result, CorrectTrade(account, {name, id, trade_id}));
  return TradeEndResult{account.market().data().currencies[MarketData::kBaseCurrency].name,
                        result.posted.empty() ? Decimal() : result.posted.front().amount,
                        result.limit,
                        result.margin_call,
                        result.repeated,
                        result.market_version};
}

}  // namespace plimsoll
