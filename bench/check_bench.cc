#include <map>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/plain_check.h"
#include "plimsoll/bench/read_floor.h"

namespace plimsoll {
namespace {

class CheckBench {
 public:
  explicit CheckBench(const ReferenceLoad& load) : load_(load), plain_(load.market->layout()) {}

  absl::Status RunTurn(std::span<const Order> orders) {
    PLIMSOLL_ASSIGN(const std::vector<CheckedVectors> vectors, FindVectors(load_, orders));
    // Converting a code to doubles for the plain check is not timed.
    std::vector<const PlainCheck::Code*> codes;
    codes.reserve(orders.size());
    for (const Order& order : orders) {
      PlainCheck::Code& code = codes_[order.account];
      if (code.changes.empty()) code = PlainCheck::CodeOf(*load_.book, order.account);
      codes.push_back(&code);
    }
    std::vector<double> limits;
    limits.reserve(orders.size());
    for (const Order& order : orders) {
      const auto [rough, exact] = Passes();
      PLIMSOLL_ASSIGN(const Decision decision, Timed(ours_, [&] {
                        return load_.book->CheckOrder(order, Figures::kDecision);
                      }));
      limits.push_back(decision.limit_after.value_or(Money()).ToDouble());
      if (Passes().second > exact) {
        ++exact_passes_;
      } else if (Passes().first > rough) {
        ++rough_passes_;
      }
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
    const double read = results.Time("stream_read", stream_);
    results.AtLeast("check_vs_eigen", results.Time("eigen_check", eigen_) / ours, 40);
    results.AtMost("check_vs_stream", ours / read, 0.5);
    results.AtMost("check_p99_vs_stream", Timing(ours_).p99 / read, 4);
    const double percent = 100 / static_cast<double>(ours_.size());
    results.Figure("percent_with_a_rough_pass", rough_passes_ * percent);
    results.Figure("percent_with_an_exact_pass", exact_passes_ * percent);
  }

 private:
  // With one thread, every call is lent the same workspace.
  std::pair<uint64_t, uint64_t> Passes() const {
    const Market::WorkspaceLease workspace = load_.market->LeaseWorkspace();
    return {workspace->rough_passes, workspace->exact_passes};
  }

  const ReferenceLoad& load_;
  PlainCheck plain_;

  double rough_passes_ = 0;
  double exact_passes_ = 0;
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

}  // namespace plimsoll
