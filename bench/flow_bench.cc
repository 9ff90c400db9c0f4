#include <map>
#include <numeric>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/code_sums.h"
#include "plimsoll/bench/plain_check.h"
#include "plimsoll/bench/read_floor.h"

namespace plimsoll {
namespace {

using Step = PlainCheck::Step;

class FlowBench {
 public:
  FlowBench(const ReferenceLoad& load, std::string name)
      : load_(load), book_(*load.book), name_(std::move(name)), plain_(load.market->layout()) {}

  absl::Status Prepare(size_t standing, size_t steps) {
    PLIMSOLL_ASSIGN(orders_, load_.DrawOrders(standing + steps, random_));
    for (Order& order : orders_) order.id = OrderId(name_ + order.id.text());
    PLIMSOLL_ASSIGN(vectors_, FindVectors(load_, orders_));
    for (; placed_ < standing; ++placed_) {
      PLIMSOLL_ASSIGN(const Decision decision,
                      book_.PlaceOrder(orders_[placed_], Figures::kDecision));
      if (decision.accepted) open_.push_back(placed_);
    }
    for (const Order& order : orders_) {
      if (!codes_.contains(order.account))
        codes_[order.account] = PlainCheck::CodeOf(book_, order.account);
    }
    return absl::OkStatus();
  }

  absl::Status RunTurn() {
    std::vector<Taken> taken;
    taken.reserve(kChecksInTurn);
    while (taken.size() < kChecksInTurn) {
      PLIMSOLL_ASSIGN(taken.emplace_back(), TakeStep());
    }
    for (const Taken& step : taken) {
      PlainCheck::Code& code = codes_[orders_[step.order].account];
      const Contribution& order = vectors_[step.order].order;
      const double limit = Timed(theirs_, [&] {
        return step.refused ? plain_.LimitAfter(code, order) : plain_.Apply(code, order, step.kind);
      });
      if (!(std::abs(limit - step.limit.ToDouble()) < 0.01)) {
        return absl::InternalError(
            fmt::format("the plain flow gives {}, ours {}", limit, step.limit.ToDouble()));
      }
    }
    return absl::OkStatus();
  }

  // Returns the plain check's total time divided by the engine's.
  absl::StatusOr<double> Finish(Results& results) {
    for (const size_t order : open_)
      PLIMSOLL_TRY(book_.CancelOrder(CancellationOf(orders_[order])).status());
    // Work that the engine has deferred is counted in its time too.
    const Stopwatch catching_up;
    for (const auto& [id, code] : codes_)
      HeldCode(book_, id).portfolio().exposure<OtcMarket>().changes();
    double total = 1e6 * catching_up.Seconds();
    for (const auto& [kind, word] :
         {std::pair{Step::kPlace, "place"}, {Step::kCancel, "cancel"}, {Step::kFill, "fill"}}) {
      total = std::accumulate(ours_[kind].begin(), ours_[kind].end(), total);
      results.Time(name_ + word, ours_[kind]);
    }
    results.Figure(name_ + "mean_microseconds", total / static_cast<double>(theirs_.size()));
    return std::accumulate(theirs_.begin(), theirs_.end(), 0.0) / total;
  }

 private:
  struct Taken {
    Step kind = Step::kPlace;
    size_t order = 0;
    Money limit;
    bool refused = false;
  };

  static Cancellation CancellationOf(const Order& order) {
    return {order.account, RequestId(order.id.text()), order.id};
  }

  absl::StatusOr<Taken> TakeStep() {
    const size_t draw = random_.Below(10);
    if (draw < 5 || open_.empty()) {
      const Order& order = orders_.at(placed_);
      PLIMSOLL_ASSIGN(const Decision decision, Timed(ours_[Step::kPlace], [&] {
                        return book_.PlaceOrder(order, Figures::kDecision);
                      }));
      if (decision.accepted) open_.push_back(placed_);
      return Taken{Step::kPlace, placed_++, decision.limit_after.value_or(Money()),
                   !decision.accepted};
    }
    std::swap(open_[random_.Below(open_.size())], open_.back());
    const size_t chosen = open_.back();
    open_.pop_back();
    const Order& order = orders_[chosen];
    if (draw < 9) {
      const Cancellation cancellation = CancellationOf(order);
      PLIMSOLL_ASSIGN(const CancelResult result,
                      Timed(ours_[Step::kCancel], [&] { return book_.CancelOrder(cancellation); }));
      return Taken{Step::kCancel, chosen, result.limit};
    }
    const Fill fill{order.account, TradeId(order.id.text()), order.id,
                    order.deal.notional.value_or(Decimal())};
    PLIMSOLL_ASSIGN(const TradeResult result,
                    Timed(ours_[Step::kFill], [&] { return book_.FillOrder(fill); }));
    return Taken{Step::kFill, chosen, result.limit};
  }

  const ReferenceLoad& load_;
  Book& book_;
  const std::string name_;
  PlainCheck plain_;
  Dice random_{12};
  std::vector<Order> orders_;
  std::vector<CheckedVectors> vectors_;
  size_t placed_ = 0;
  std::vector<size_t> open_;
  std::map<AccountId, PlainCheck::Code> codes_;
  std::map<Step, std::vector<double>> ours_;
  std::vector<double> theirs_;
};

absl::StatusOr<double> RunFlow(const ReferenceLoad& load, const std::string& name, size_t standing,
                               size_t steps, Results& results) {
  FlowBench bench(load, name);
  PLIMSOLL_TRY(bench.Prepare(standing, steps));
  for (size_t done = 0; done < steps; done += kChecksInTurn) PLIMSOLL_TRY(bench.RunTurn());
  return bench.Finish(results);
}

}  // namespace

absl::Status BenchFlow(const ReferenceLoad& load, bool quick, Results& results) {
  const size_t codes = LoadSize().codes;
  PLIMSOLL_ASSIGN(const double usual,
                  RunFlow(load, "flow_", 5 * codes, quick ? 40'000 : 100'000, results));
  results.AtLeast("mixed_vs_eigen", usual, 10);
  if (quick) return absl::OkStatus();
  PLIMSOLL_ASSIGN(const double crowded,
                  RunFlow(load, "crowded_flow_", 50 * codes, 100'000, results));
  results.Figure("crowded_flow_vs_eigen", crowded);
  return absl::OkStatus();
}

}  // namespace plimsoll
