#include <map>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/plain_check.h"
#include "plimsoll/bench/read_floor.h"

namespace plimsoll {
namespace {

PlainCheck::Code AsDoubles(const Book& book, const AccountId& id, const Exposure& exposure) {
  PlainCheck::Code code{book.GetLimit(id)->parts.value.ToDouble()};
  for (const Ticks change : exposure.changes()) code.changes.push_back(ToMoney(change).ToDouble());
  code.changes.shrink_to_fit();
  for (const Exposure::Volume& volume : exposure.volumes()) {
    code.volumes.push_back(ToMoney(volume.held).ToDouble());
  }
  return code;
}

class CheckBench {
 public:
  explicit CheckBench(const ReferenceLoad& load) : load_(load), plain_(load.market->layout()) {}

  absl::Status RunTurn(std::span<const Order> orders) {
    PLIMSOLL_ASSIGN(const std::vector<CheckedVectors> vectors, FindVectors(load_, orders));
    // The plain check is given its code in doubles for nothing.
    std::vector<const PlainCheck::Code*> codes;
    codes.reserve(orders.size());
    for (size_t i = 0; i < orders.size(); ++i) {
      PlainCheck::Code& code = codes_[orders[i].account];
      if (code.changes.empty()) code = AsDoubles(*load_.book, orders[i].account, *vectors[i].code);
      codes.push_back(&code);
    }
    std::vector<double> limits;
    limits.reserve(orders.size());
    for (const Order& order : orders) {
      PLIMSOLL_ASSIGN(const Decision decision, Timed(ours_, [&] {
                        return load_.book->CheckOrder(order, Figures::kDecision);
                      }));
      limits.push_back(decision.limit_after.value_or(Money()).ToDouble());
    }
    for (size_t i = 0; i < orders.size(); ++i) {
      const double limit =
          Timed(eigen_, [&] { return plain_.LimitAfter(*codes[i], vectors[i].order); });
      if (!(std::abs(limit - limits[i]) < 0.01)) {
        return absl::InternalError(
            fmt::format("the plain check gives {}, ours {}", limit, limits[i]));
      }
    }
    PLIMSOLL_TRY(TimeReads(vectors, stream_));
    for (const Order& order : orders) {
      PLIMSOLL_TRY(Timed(all_figures_, [&] { return load_.book->CheckOrder(order); }).status());
    }
    return absl::OkStatus();
  }

  void Report(Results& results) const {
    const double ours = results.Time("check", ours_);
    results.Time("check_all_figures", all_figures_);
    results.AtLeast("check_vs_eigen", results.Time("eigen_check", eigen_) / ours, 8);
    results.AtMost("check_vs_stream", ours / results.Time("stream_read", stream_), 2.5);
  }

 private:
  const ReferenceLoad& load_;
  PlainCheck plain_;
  std::map<AccountId, PlainCheck::Code> codes_;
  std::vector<double> ours_;
  std::vector<double> all_figures_;
  std::vector<double> eigen_;
  std::vector<double> stream_;
};

}  // namespace

absl::Status BenchCheck(const ReferenceLoad& load, std::span<const Order> orders,
                        Results& results) {
  CheckBench bench(load);
  for (size_t first = 0; first < orders.size(); first += kChecksInTurn) {
    PLIMSOLL_TRY(
        bench.RunTurn(orders.subspan(first, std::min(kChecksInTurn, orders.size() - first))));
  }
  bench.Report(results);
  return absl::OkStatus();
}

absl::Status BenchOrderLife(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results) {
  Book& book = *load.book;
  const std::vector<AccountLimit> before = book.ListLimits();
  std::vector<double> places;
  std::vector<double> cancels;
  for (const Order& order : orders) {
    PLIMSOLL_TRY(
        Timed(places, [&] { return book.PlaceOrder(order, Figures::kDecision); }).status());
  }
  for (const Order& order : orders) {
    const Cancellation cancellation{order.account, RequestId(order.id.text()), order.id};
    PLIMSOLL_TRY(Timed(cancels, [&] { return book.CancelOrder(cancellation); }).status());
  }
  if (book.ListLimits() != before) return absl::InternalError("cancels did not restore the limits");
  results.Time("place", places);
  results.Time("cancel", cancels);
  return absl::OkStatus();
}

}  // namespace plimsoll
