#include "plimsoll/tests/support/workload.h"

#include "plimsoll/tests/support/checks.h"
#include "plimsoll/tests/support/markets.h"

namespace plimsoll {
namespace {

constexpr size_t kWorkloadRows = 70;

void Shorten(std::shared_ptr<const Series>& series) {
  if (series == nullptr) return;
  const std::span<const Observation> last = series->observations().last(kWorkloadRows);
  std::vector<Observation> rows(last.begin(), last.end());
  for (int day = 1; day <= 40; ++day) {
    const Date date = last.back().date + day;
    if (!date.IsWeekend())
      rows.push_back({date, last[kWorkloadRows - 1 - static_cast<size_t>(day)].value});
  }
  series = std::make_shared<Series>("history", std::move(rows));
}

}  // namespace

MarketDefinition WorkloadDefinition() {
  MarketDefinition definition = SampleDefinition();
  for (Factor& factor : definition.data.factors) Shorten(factor.history);
  for (RateIndex& index : definition.data.indices) Shorten(index.fixings);
  if (auto& historical = definition.risk.historical) {
    historical->scenarios = 50;
    historical->stress.clear();
  }
  if (auto& fhs = definition.risk.fhs) {
    fhs->scenarios = 301;
    fhs->window = 50;
    for (FactorSettings& factor : fhs->factors) factor.floor_window = 0;
  }
  definition.notes.clear();
  return definition;
}

std::unique_ptr<Book> WorkloadBook() {
  static const std::shared_ptr<const Market> kMarket = Must(Market::Build(WorkloadDefinition()));
  return std::make_unique<Book>(kMarket);
}

Command CodeScript::Opening() const {
  const AccountId broker(code_.text() + "/B");
  return BookRows{
      .collateral = {{"", {code_, RequestId("first"), "RUB", Decimal(900'000'000)}}},
      .account_terms = {
          {"", {code_}}, {"", {broker, code_}}, {"", {section_, broker, Decimal(30'000'000)}}}};
}

Order CodeScript::Draw(const std::string& id, bool seasoned) {
  const int market = dice_.From(0, 4);
  if (market < 2) return {code_, OrderId(id), RandomDeal(dice_, seasoned)};
  if (market == 2) return {code_, OrderId(id), RandomCommodityDeal(dice_)};
  return {dice_.OneIn(2) ? code_ : section_, OrderId(id), RandomListedDeal(dice_)};
}

Command CodeScript::ChangeOrder(const std::string& id) {
  const Order& order =
      orders_[orders_.size() -
              static_cast<size_t>(dice_.From(1, std::min(5, static_cast<int>(orders_.size()))))];
  const Decimal whole = Must(order.deal.notional ? order.deal.notional : order.deal.quantity);
  const Decimal size = Decimal::FromNanos((whole.nanos() * dice_.From(1, 130) / 100) + 1);
  if (dice_.OneIn(3)) return Cancellation{order.account, RequestId(id), order.id};
  if (dice_.OneIn(2)) return Amendment{order.account, RequestId(id), order.id, size};
  return Fill{order.account, TradeId(id), order.id, size};
}

Command CodeScript::Intervene(const RequestId& id) {
  if (!std::exchange(has_partner_, true))
    return AccountTerms{.account = partner_, .member = code_.text(), .group = "AFFILIATES"};
  const Order& trade =
      trades_[trades_.size() -
              static_cast<size_t>(dice_.From(1, std::min(3, static_cast<int>(trades_.size()))))];
  const TradeId trade_id(trade.id.text());
  switch (dice_.From(0, 7)) {
    case 0:
      return Adjustment{
          code_,
          id,
          {{"RUB", dice_.Hundredths(1, 900'000)}, {"USD", -dice_.Hundredths(1, 9'000)}},
          "a fee"};
    case 1:
      return MassCancellation{dice_.OneIn(2) ? code_ : section_, id};
    case 2:
      return Correction{trade.account, id, trade_id};
    case 3:
      return Correction{trade.account, id, trade_id, Decimal(dice_.From(1, 50))};
    case 4:
      return Transfer{.account = trade.account,
                      .id = id,
                      .to = partner_,
                      .trades = {trade_id},
                      .force = dice_.OneIn(2)};
    case 5:
      return Transfer{.account = partner_,
                      .id = id,
                      .to = code_,
                      .all_trades = true,
                      .all_collateral = true,
                      .force = true};
    default:
      return Transfer{.account = dice_.OneIn(2) ? code_ : section_,
                      .id = id,
                      .to = partner_,
                      .all_trades = true,
                      .collateral = {{"RUB", dice_.Hundredths(1, 900'000'000)}},
                      .force = true};
  }
}

Command CodeScript::Next() {
  if (steps_++ == 0) return Opening();
  const std::string id = std::to_string(steps_);
  if (!trades_.empty() && dice_.OneIn(7)) return Intervene(RequestId(id));
  const int kind = dice_.From(0, 29);
  if (kind == 0)
    return AccountTerms{section_, AccountId(code_.text() + "/B"),
                        dice_.Hundredths(1, 2'000'000'000), dice_.OneIn(2)};
  if (kind == 1) {
    return Restriction{code_, RequestId(id),
                       dice_.Pick({Trading::kOpen, Trading::kOpen, Trading::kOpen,
                                   Trading::kTradeOutOnly, Trading::kSuspended}),
                       dice_.OneIn(2)};
  }
  if (kind < 4)
    return CollateralMove{code_, RequestId(id), dice_.Pick({"RUB", "USD", "WHEAT"}),
                          dice_.Hundredths(-100'000, 900'000)};
  if (kind < 6 && !trades_.empty())
    return Termination{trades_.back().account, RequestId(id), TradeId(trades_.back().id.text())};
  if (kind < 11) {
    trades_.push_back(Draw(id, dice_.OneIn(4)));
    Trade trade{trades_.back().account, TradeId(id), trades_.back().deal};
    if (kind < 10) return trade;
    return BookRows{.trades = {{"", trade}}, .orders = {{"", Draw(id, false)}}};
  }
  if (kind >= 20 && !orders_.empty()) return ChangeOrder(id);
  return orders_.emplace_back(Draw(id, false));
}

Update MarketScript::NextUpdate() {
  return {{RequestId(fmt::format("m{}", ++steps_)),
           std::nullopt,
           {{"fx.USD", dice_.Hundredths(6'200, 6'400)}}}};
}

Clearing MarketScript::NextClearing() {
  today_ = JointCalendar(Calendar()).AddBusinessDays(today_, 1);
  return {{RequestId(), today_, {{"listed.USD-SEP", Decimal(dice_.From(64'500, 65'500))}}}};
}

Command MarketScript::Next() {
  const RequestId id(fmt::format("m{}", ++steps_));
  const Bound side = dice_.Pick({Bound::kLower, Bound::kUpper});
  switch (dice_.From(0, 5)) {
    case 0:
      return NextUpdate();
    case 1:
      return NextClearing();
    case 2:
      return Widening{id, dice_.Pick({"USD-SEP", "OIL-SEP"}), side};
    case 3:
      return BoundShift{id, {"WHEAT", dice_.Pick({ShiftKind::kPrice, ShiftKind::kSwap}), side, 30}};
    case 4:
      return AutomaticShifts{dice_.OneIn(2)};
    default:
      return BestQuotes{"WHEAT", ShiftKind::kPrice, 30, Decimal(dice_.From(15'700, 15'950))};
  }
}

std::vector<Command> MixedCommands(uint64_t seed, size_t count) {
  Dice dice(seed);
  std::vector<CodeScript> codes = {{"A", seed + 1}, {"B", seed + 2}, {"Счёт", seed + 3}};
  MarketScript market(seed + 4);
  std::vector<Command> commands;
  while (commands.size() < count) {
    commands.push_back(dice.OneIn(12) ? market.Next()
                                      : codes[static_cast<size_t>(dice.From(0, 2))].Next());
  }
  return commands;
}

}  // namespace plimsoll
