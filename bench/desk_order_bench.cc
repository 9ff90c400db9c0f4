#include <algorithm>
#include <numeric>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/code_sums.h"
#include "plimsoll/bench/read_floor.h"
#include "plimsoll/bench/stream_read.h"

namespace plimsoll {
namespace {

constexpr size_t kDeskTurns = 7;
constexpr size_t kChecksInDeskTurn = 3'500;
constexpr size_t kChangesInDeskTurn = 2'100;

using ByKind = std::array<std::vector<double>, kDeskKinds>;

double Mean(const std::vector<double>& samples) {
  return std::accumulate(samples.begin(), samples.end(), 0.0) / static_cast<double>(samples.size());
}

// Gives the code's limit with one more order, from a new exposure in which every holding is priced
// in every scenario. The code must hold only cash and over-the-counter deals.
absl::StatusOr<Money> LimitPricedInFull(const DeskLoad& load, const Order& order) {
  const OtcMarket& market = load.market->otc();
  const Market::WorkspaceLease workspace = market.LeaseWorkspace();
  const Holdings holdings = HeldCode(*load.book, order.account).tree().ToHoldings();
  OtcExposure exposure(market);
  const auto post = [&](const Instrument& instrument, Decimal size, Decimal level, HeldAs held_as) {
    PLIMSOLL_ASSIGN(const Contribution whole, instrument.At(size, level));
    exposure.Post(whole, held_as, Direction::kOn);
    return absl::OkStatus();
  };
  for (const auto& [name, balance] : holdings.balances) {
    PLIMSOLL_ASSIGN(const Asset* asset, FindAsset(*load.market, name));
    PLIMSOLL_TRY(post(market.pricer().OneOf(asset->place), balance, {}, HeldAs::kCollateral));
  }
  for (const HeldDeal& held : holdings.accounts.front().deals) {
    PLIMSOLL_ASSIGN(const Instrument instrument,
                    market.pricer().Price(*held.deal, held.resolved, workspace->pricing));
    PLIMSOLL_TRY(post(instrument, held.resolved.notional, held.resolved.level, held.held_as()));
  }
  PLIMSOLL_ASSIGN(const Priced added, market.pricer().PriceNew(order.deal, workspace->pricing));
  PLIMSOLL_TRY(
      post(added.instrument, added.resolved.notional, added.resolved.level, HeldAs::kOrder));
  return exposure.Limit(*workspace);
}

class DeskOrderBench {
 public:
  explicit DeskOrderBench(DeskLoad& load) : load_(load) {
    // Reading a code's own vector would post its open orders, so the floor reads a stand-in.
    for (size_t code = 0; code < load.codes.size(); ++code) {
      const std::span vector(stand_ins_.emplace_back(load.market->otc().NewVector()).get(),
                             load.market->layout().kept_length);
      std::iota(vector.begin(), vector.end(), static_cast<Ticks>(code));
    }
  }

  absl::Status RunTurn() {
    PLIMSOLL_TRY(TimeChecks());
    PLIMSOLL_TRY(TimeFloor());
    return TimeChanges();
  }

  void Report(Results& results) const {
    double slowest_check = 0;
    double slowest_change = 0;
    for (const auto& [kind, name] : NamesOf(DeskKind{})) {
      const auto i = static_cast<size_t>(kind);
      slowest_check =
          std::max(slowest_check, results.Time(fmt::format("{}_check", name), checks_[i]));
      results.Time(fmt::format("{}_place", name), places_[i]);
      results.Time(fmt::format("{}_cancel", name), cancels_[i]);
      const double mean = (Mean(places_[i]) + Mean(cancels_[i])) / 2;
      results.Figure(fmt::format("{}_place_and_cancel_mean", name), mean);
      slowest_change = std::max(slowest_change, mean);
    }
    results.Time("any_check_all_figures", all_figures_);
    results.Time("any_amend", amendments_);
    results.Time("market_maker_check", maker_checks_);
    results.Time("market_maker_place_or_cancel", maker_changes_);
    const double read = results.Time("stream_read", stream_);
    results.AtMost("any_check_vs_stream", slowest_check / read, 2);
    results.AtMost("any_place_vs_stream", slowest_change / read, 5);
  }

 private:
  struct Drawn {
    DeskLoad::Code* code;
    DeskKind kind;
    Order order;
  };

  absl::StatusOr<std::vector<Drawn>> Draw(size_t count) {
    std::vector<Drawn> drawn;
    for (size_t i = 0; i < count; ++i) {
      DeskLoad::Code& code = load_.codes[random_.Below(load_.codes.size())];
      const auto kind = static_cast<DeskKind>(i % kDeskKinds);
      PLIMSOLL_ASSIGN(Order order, load_.DrawOrder(kind, code, random_));
      drawn.push_back({&code, kind, std::move(order)});
    }
    return drawn;
  }

  absl::Status TimeChecks() {
    PLIMSOLL_ASSIGN(const std::vector<Drawn> drawn, Draw(kChecksInDeskTurn));
    std::vector<Decision> decisions;
    decisions.reserve(drawn.size());
    for (const Drawn& one : drawn) {
      std::vector<double>& times = checks_[static_cast<size_t>(one.kind)];
      PLIMSOLL_ASSIGN(decisions.emplace_back(), Timed(times, [&] {
                        return load_.book->CheckOrder(one.order, Figures::kDecision);
                      }));
      if (one.code->makes_markets) maker_checks_.push_back(times.back());
    }
    for (const Drawn& one : std::span(drawn).first(drawn.size() / 10))
      PLIMSOLL_TRY(Timed(all_figures_, [&] { return load_.book->CheckOrder(one.order); }).status());
    for (size_t i = 0; i < kDeskKinds; ++i) {
      PLIMSOLL_ASSIGN(const Money plain, LimitPricedInFull(load_, drawn[i].order));
      if (plain != decisions[i].limit_after)
        return absl::InternalError("an order priced in full gives another limit");
    }
    return absl::OkStatus();
  }

  absl::Status TimeFloor() {
    std::vector<Order> orders(kChecksInTurn);
    for (Order& order : orders) {
      do {
        order = {load_.codes.front().id,
                 {},
                 load_.standard_deals[random_.Below(load_.standard_deals.size())]};
      } while (order.deal.index != "RUB3M" && !order.deal.price);
    }
    PLIMSOLL_ASSIGN(const std::vector<CheckedVectors> all, FindVectors(load_, orders));
    for (const CheckedVectors& one : all) {
      const std::span code(stand_ins_[random_.Below(stand_ins_.size())].get(),
                           load_.market->layout().kept_length);
      const auto& terms = one.order.changes.terms;
      Timed(stream_, [&] { return StreamRead(code, terms[0].changes, terms[1].changes); });
    }
    return absl::OkStatus();
  }

  // Each step places an order on one code, and cancels an order drawn at random on another. No
  // code's count of orders drifts, since it is each code's turn for one and then for the other.
  absl::Status TimeChanges() {
    PLIMSOLL_ASSIGN(const std::vector<Drawn> drawn, Draw(kChangesInDeskTurn));
    for (size_t i = 0; i < drawn.size(); ++i) {
      PLIMSOLL_TRY(Place(drawn[i]));
      PLIMSOLL_TRY(Cancel(*drawn[(i + (drawn.size() / 2)) % drawn.size()].code));
    }
    for (const Drawn& one : std::span(drawn).first(drawn.size() / 10))
      PLIMSOLL_TRY(Amend(*one.code));
    return absl::OkStatus();
  }

  absl::Status Place(const Drawn& one) {
    std::vector<double>& times = places_[static_cast<size_t>(one.kind)];
    PLIMSOLL_ASSIGN(const Decision decision, Timed(times, [&] {
                      return load_.book->PlaceOrder(one.order, Figures::kDecision);
                    }));
    if (one.code->makes_markets) maker_changes_.push_back(times.back());
    one.code->open.push_back({one.order.id, one.kind, one.order.deal.notional.value_or(Decimal())});
    return decision.accepted ? absl::OkStatus() : absl::InternalError("an order was refused");
  }

  absl::Status Cancel(DeskLoad::Code& code) {
    std::swap(code.open[random_.Below(code.open.size())], code.open.back());
    const Cancellation cancellation{code.id, RequestId(code.open.back().id.text()),
                                    code.open.back().id};
    std::vector<double>& times = cancels_[static_cast<size_t>(code.open.back().kind)];
    PLIMSOLL_TRY(Timed(times, [&] { return load_.book->CancelOrder(cancellation); }).status());
    if (code.makes_markets) maker_changes_.push_back(times.back());
    code.open.pop_back();
    return absl::OkStatus();
  }

  absl::Status Amend(DeskLoad::Code& code) {
    DeskLoad::OpenOrder& order = code.open[random_.Below(code.open.size())];
    order.notional = Decimal::FromNanos(order.notional.nanos() * 11 / 10);
    const Amendment amendment{code.id, RequestId(fmt::format("amend{}", amendments_.size())),
                              order.id, order.notional};
    return Timed(amendments_, [&] { return load_.book->AmendOrder(amendment, Figures::kDecision); })
        .status();
  }

  DeskLoad& load_;
  Dice random_{12};
  std::vector<VectorPool::Vector<Ticks>> stand_ins_;
  ByKind checks_;
  ByKind places_;
  ByKind cancels_;
  std::vector<double> all_figures_;
  std::vector<double> amendments_;
  std::vector<double> maker_checks_;
  std::vector<double> maker_changes_;
  std::vector<double> stream_;
};

}  // namespace

absl::Status BenchDeskOrders(DeskLoad& load, Results& results) {
  DeskOrderBench bench(load);
  for (size_t turn = 0; turn < kDeskTurns; ++turn) PLIMSOLL_TRY(bench.RunTurn());
  bench.Report(results);
  return absl::OkStatus();
}

}  // namespace plimsoll
