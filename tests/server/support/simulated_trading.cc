#include "plimsoll/tests/server/support/simulated_trading.h"

namespace plimsoll {
namespace {

Decimal Exactly(double value) { return Must(Decimal::FromDouble(value)); }

bool PaysInterest(const PlainDeal& deal) {
  return deal.product == Product::kIrs || deal.product == Product::kFra;
}

bool HoldsTrade(const Book& book, const std::string& code, const std::string& id) {
  return std::ranges::count(Must(book.ListPositions(AccountId(code))).trades, TradeId(id),
                            &Positions::HeldTrade::id) > 0;
}

}  // namespace

PlainDeal SimulatedTrading::DrawListed() {
  std::vector<std::string> live;
  for (const auto& [name, contract] : house_.contracts) {
    if (!contract.final_price) live.push_back(name);
  }
  const std::string& name =
      live.at(static_cast<size_t>(dice_.From(0, static_cast<int>(live.size()) - 1)));
  const bool is_future = house_.contracts.at(name).future.empty();
  return {.product = Product::kListed,
          .price = (is_future ? house_.prices.at("listed." + name) : 0) + dice_.From(1, 20),
          .instrument = name};
}

PlainDeal SimulatedTrading::DrawDeal() {
  const Date near = house_.today() + dice_.From(1, 12);
  const Date far = near + dice_.From(7, 20);
  const double dollar = house_.prices.at("fx.USD") + dice_.From(-3, 3);
  const double wheat = house_.prices.at("commodity.WHEAT");
  const std::string csa = dice_.Pick({"RUB", "USD"});
  switch (dice_.From(0, 9)) {
    case 0:
      return {Product::kFxForward, {near}, dollar, 0, csa};
    case 1:
      return {
          Product::kFxSwap, {dice_.OneIn(2) ? house_.today() : near, far}, dollar, dollar + 1, csa};
    case 2:
      return {Product::kFxOption, {near}, 2, dollar, csa};
    case 3:
      return {Product::kIrs, {near, near + 7, near + 14, near + 21}, 12, 0, csa};
    case 4:
      return {Product::kCommodityForward, {near}, wheat + dice_.From(-5, 5)};
    case 5:
      return {Product::kCommoditySwap, {near, far}, wheat, wheat + 0.5};
    case 6:
      return {Product::kFra, {near, far}, 6, 0, csa};
    case 7:
      return {.product = Product::kIrs,
              .dates = {near, near + 7, near + 14, near + 21},
              .price = 12,
              .csa = csa,
              .averaged = true};
    default:
      return DrawListed();
  }
}

Deal SimulatedTrading::OrderFor(const PlainDeal& deal, bool buys, int size) {
  Deal order{.product = deal.product, .side = buys ? Side::kBuy : Side::kSell};
  if (deal.dates.size() > 1) order.start = deal.dates.front();
  if (!deal.dates.empty()) order.end = deal.dates.back();
  (PaysInterest(deal) ? order.rate : order.price) = Exactly(deal.price);
  if (deal.dates.size() == 2 && !PaysInterest(deal)) order.far_price = Exactly(deal.second_price);
  if (!(OtcFormOf(order) != nullptr)) {
    order.instrument = FormOf(order).nets_into_position ? deal.instrument : "WHEAT";
    order.quantity = Decimal(size);
    return order;
  }
  order.currency = "USD";
  order.notional = Decimal(size);
  order.csa = deal.csa;
  if (dice_.OneIn(5)) order.margin = Decimal(-1'000'000);  // It must have no effect.
  if (deal.dates.front() == house_.today()) order.unsettled_from = Tenor();
  if (deal.product == Product::kFxOption) {
    order.type = OptionType::kCall;
    order.strike = Exactly(deal.second_price);
  } else if (PaysInterest(deal)) {
    order.side = buys ? Side::kReceive : Side::kPay;
    order.currency = "RUB";
    order.index = deal.averaged ? "" : "WEEK";
  }
  if (deal.on_weekdays) order.calendar = "WEEKDAYS";
  if (deal.averaged) {
    order.product.reset();
    order.convention = "AVERAGE";
  }
  return order;
}

void SimulatedTrading::Match() {
  PlainDeal drawn = DrawDeal();
  drawn.on_weekdays = PaysInterest(drawn) && dice_.OneIn(4);
  const PlainDeal& deal = house_.Agree(std::move(drawn));
  const int first = dice_.From(0, 3);
  const std::string buyer(1, static_cast<char>('A' + first));
  const std::string seller(1, static_cast<char>('A' + ((first + dice_.From(1, 3)) % 4)));
  const std::string id = fmt::format("o{}", ++ids_);
  const int lot = PaysInterest(deal) ? 100'000 : 10;
  int lots = dice_.From(1, 9);
  // At a month's end a date can move back to today or before it, and then no order can stand.
  const bool can_stand = deal.product == Product::kIrs || deal.days.empty() ||
                         deal.days.front() >= std::min(deal.dates.front(), house_.today() + 1);
  for (const std::string& code : {buyer, seller}) {
    const Decision decision = Must(book_.primary().PlaceOrder(
        {AccountId(code), OrderId(id), OrderFor(deal, code == buyer, lots * lot)}));
    CAPTURE(id, NameOf(deal.product), NameOf(decision.reason));
    REQUIRE(decision.accepted == can_stand);
  }
  if (!can_stand) return;
  ++events_[deal.averaged ? "averaged swap" : std::string(NameOf(deal.product))];
  events_["own calendar"] += deal.on_weekdays ? 1 : 0;
  while (lots > 0 && !dice_.OneIn(5)) {
    const int filled = dice_.From(1, lots);
    events_["partial fill"] += filled < lots ? 1 : 0;
    Execute(id, deal, buyer, seller, filled * lot);
    lots -= filled;
  }
  if (dice_.OneIn(2)) return;
  Must(book_.primary().CancelOrder({AccountId(buyer), RequestId(id), OrderId(id)}));
  ++events_["cancelled order"];
}

void SimulatedTrading::Execute(const std::string& order, const PlainDeal& deal,
                               const std::string& buyer, const std::string& seller, int size) {
  PlainExecution& execution = house_.executions.emplace_back(PlainExecution{
      fmt::format("t{}", ++ids_), &deal, static_cast<double>(size), {buyer}, {seller}});
  for (PlainTrade* trade : {&execution.buyer, &execution.seller}) {
    waiting_.push_back(
        {{AccountId(trade->code), TradeId(execution.id), OrderId(order), Decimal(size)},
         trade,
         house_.today(),
         house_.today() + (dice_.OneIn(3) ? dice_.From(1, 30) : 0)});
  }
}

void SimulatedTrading::ReportFills(bool all) {
  for (auto report = waiting_.begin(); report != waiting_.end();) {
    if (!all && report->due_on > house_.today()) {
      ++report;
      continue;
    }
    REQUIRE_FALSE(Must(book_.primary().FillOrder(report->fill)).repeated);
    report->trade->booked = true;
    events_["late fill"] += report->matched_on < house_.today() ? 1 : 0;
    sent_.push_back(report->fill);
    report = waiting_.erase(report);
  }
}

void SimulatedTrading::RepeatFill() {
  if (sent_.empty()) return;
  const auto again = static_cast<size_t>(dice_.From(0, static_cast<int>(sent_.size()) - 1));
  REQUIRE(Must(book_.primary().FillOrder(sent_[again])).repeated);
  ++events_["repeated fill"];
}

// Both sides end together, and only once both have been paid the same flows.
void SimulatedTrading::EndExecution() {
  Book& book = book_.primary();
  const auto can_end = [&](const PlainExecution& one) {
    return dice_.OneIn(4) && !one.just_corrected &&
           one.buyer.flows.size() == one.seller.flows.size() &&
           std::ranges::equal(
               one.buyer.flows, one.seller.flows,
               [](const auto& got, const auto& paid) { return got.second == -paid.second; }) &&
           HoldsTrade(book, one.buyer.code, one.buyer.id_prefix + one.id) &&
           HoldsTrade(book, one.seller.code, one.seller.id_prefix + one.id);
  };
  const auto found = std::find_if(house_.executions.rbegin(), house_.executions.rend(), can_end);
  if (found == house_.executions.rend()) return;
  const Product product = found->deal->product;
  const bool cancels = product == Product::kListed || dice_.OneIn(3);
  std::optional<double> payment = cancels ? 0 : dice_.From(-500, 500);
  if (!cancels && OtcFormOf({.product = product}) != nullptr && dice_.OneIn(2)) payment.reset();
  for (const auto& [side, sign] : {std::pair{&found->buyer, 1}, {&found->seller, -1}}) {
    const TradeCancellation trade{AccountId(side->code), RequestId(found->id),
                                  TradeId(side->id_prefix + found->id)};
    Must(cancels ? book.CancelTrade(trade)
                 : book.TerminateTrade(
                       {trade.account, trade.id, trade.trade,
                        payment ? std::optional(Exactly(sign * *payment)) : std::nullopt}));
  }
  house_.End(*found, payment);
  ++events_[cancels ? "cancelled trade" : "termination"];
}

PlainExecution* SimulatedTrading::PickUntouched() {
  const auto found = std::find_if(house_.executions.rbegin(), house_.executions.rend(),
                                  [&](const PlainExecution& one) {
                                    return dice_.OneIn(8) && one.buyer.booked &&
                                           one.seller.booked && !one.ended && !one.rebooked;
                                  });
  return found != house_.executions.rend() ? &*found : nullptr;
}

void SimulatedTrading::TransferTrade() {
  PlainExecution* execution = PickUntouched();
  if (execution == nullptr) return;
  PlainTrade& side = dice_.OneIn(2) ? execution->buyer : execution->seller;
  const std::string to = dice_.Pick({"A", "B", "C", "D"});
  if (to == execution->buyer.code || to == execution->seller.code ||
      !HoldsTrade(book_.primary(), side.code, execution->id))
    return;
  const int roubles = dice_.From(1, 5'000);
  const TransferResult result =
      Must(book_.primary().TransferHoldings({.account = AccountId(side.code),
                                             .id = RequestId(execution->id),
                                             .to = AccountId(to),
                                             .trades = {TradeId(execution->id)},
                                             .collateral = {{"RUB", Decimal(roubles)}}}));
  REQUIRE(result.accepted);
  house_.transferred[side.code]["RUB"] -= roubles;
  house_.transferred[to]["RUB"] += roubles;
  ++events_[side.cleared ? "transfer after a session" : "transfer"];
  house_.Transfer(*execution, side, to);
}

void SimulatedTrading::CorrectExecution() {
  PlainExecution* execution = PickUntouched();
  if (execution == nullptr) return;
  const PlainDeal& deal = *execution->deal;
  // The files may have dropped an expired contract.
  if (deal.product == Product::kListed && house_.contracts.at(deal.instrument).final_price) return;
  const bool cancels = dice_.OneIn(3);
  const double size = cancels ? 0 : execution->size * dice_.From(1, 6) / 2;
  // The model cannot say what a new price does to margin in dollars before the next session.
  const bool reprices = !cancels && deal.csa == "RUB" && dice_.OneIn(2);
  const double price = deal.price + (reprices ? 1 : 0);
  const bool is_held = HoldsTrade(book_.primary(), execution->buyer.code, execution->id);
  for (const std::string& code : {execution->buyer.code, execution->seller.code}) {
    Correction correction{AccountId(code), RequestId(execution->id), TradeId(execution->id)};
    if (!cancels) correction.notional = Exactly(size);
    if (reprices) correction.price = Exactly(price);
    Must(book_.primary().CorrectTrade(correction));
  }
  house_.Correct(*execution, size, price);
  ++events_[is_held ? "correction" : "correction of a netted or matured trade"];
}

}  // namespace plimsoll
