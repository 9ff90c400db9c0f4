#include <bit>
#include <map>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/plain_check.h"
#include "plimsoll/bench/stream_read.h"
#include "plimsoll/engine/book/account_table.h"

namespace plimsoll {
namespace {

// The sides take turns, so that a busy spell hits them alike. A turn reads far more than the
// caches hold, so none finds its codes warmed by another.
constexpr size_t kTurn = 2'000;

// What the baselines are given for nothing.
struct Prepared {
  std::span<const Ticks> vector;
  const PlainCheck::Code* code;
  Contribution order;
};

PlainCheck::Code AsDoubles(const Book& book, const AccountId& id, const Exposure& exposure) {
  PlainCheck::Code code{book.GetLimit(id)->parts.value.ToDouble()};
  for (const Ticks change : exposure.changes()) code.changes.push_back(ToMoney(change).ToDouble());
  code.changes.shrink_to_fit();
  for (const Exposure::Volume& volume : exposure.volumes()) {
    code.volumes.push_back(ToMoney(volume.held).ToDouble());
  }
  return code;
}

uint64_t PlainRead(const Prepared& prepared) {
  uint64_t all = 0;
  for (size_t s = 0; s < prepared.vector.size(); ++s) {
    all ^= static_cast<uint64_t>(prepared.vector[s]) ^
           std::bit_cast<uint64_t>(prepared.order.changes.terms[0].changes[s]) ^
           std::bit_cast<uint64_t>(prepared.order.changes.terms[1].changes[s]);
  }
  return all;
}

class CheckBench {
 public:
  explicit CheckBench(const ReferenceLoad& load) : load_(load), plain_(load.market->layout()) {}

  absl::Status RunTurn(std::span<const Order> orders) {
    PLIMSOLL_ASSIGN(const std::vector<Prepared> prepared, Prepare(orders));
    std::vector<double> limits;
    limits.reserve(orders.size());
    for (const Order& order : orders) {
      PLIMSOLL_ASSIGN(const Decision decision, Timed(ours_, [&] {
                        return load_.book->CheckOrder(order, Figures::kDecision);
                      }));
      limits.push_back(decision.limit_after.value_or(Money()).ToDouble());
    }
    for (size_t i = 0; i < prepared.size(); ++i) {
      const double limit =
          Timed(eigen_, [&] { return plain_.LimitAfter(*prepared[i].code, prepared[i].order); });
      if (!(std::abs(limit - limits[i]) < 0.01)) {
        return absl::InternalError(
            fmt::format("the plain check gives {}, ours {}", limit, limits[i]));
      }
    }
    uint64_t last_read = 0;
    for (const Prepared& one : prepared) {
      const auto& terms = one.order.changes.terms;
      last_read = Timed(stream_,
                        [&] { return StreamRead(one.vector, terms[0].changes, terms[1].changes); });
    }
    if (last_read != PlainRead(prepared.back())) return absl::InternalError("the read skips data");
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
  absl::StatusOr<std::vector<Prepared>> Prepare(std::span<const Order> orders) {
    const Market::WorkspaceLease workspace = load_.market->LeaseWorkspace();
    std::vector<Prepared> prepared;
    for (const Order& order : orders) {
      const Exposure& exposure = AccountsOf(*load_.book).Find(order.account)->account->exposure();
      PlainCheck::Code& code = codes_[order.account];
      if (code.changes.empty()) code = AsDoubles(*load_.book, order.account, exposure);
      // A standard order's vectors lie in the market, so they outlast the workspace.
      PLIMSOLL_ASSIGN(const Priced priced,
                      load_.market->pricer().PriceNew(order.deal, workspace->pricing));
      PLIMSOLL_ASSIGN(const Contribution contribution,
                      priced.instrument.At(priced.strike.notional, priced.strike.level));
      PLIMSOLL_CHECK(contribution.changes.count == 2);
      prepared.push_back({exposure.changes(), &code, contribution});
    }
    return prepared;
  }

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
  for (size_t first = 0; first < orders.size(); first += kTurn) {
    PLIMSOLL_TRY(bench.RunTurn(orders.subspan(first, std::min(kTurn, orders.size() - first))));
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
