// Checks of listed and commodity orders, and a widening.

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/bench/code_sums.h"
#include "plimsoll/bench/exchange_load.h"
#include "plimsoll/bench/read_floor.h"
#include "plimsoll/engine/clearing/revaluation.h"

namespace plimsoll {
namespace {

constexpr size_t kSections = 10'000;
constexpr size_t kOrdersVerified = 200;

struct OrderFlow {
  std::string name;
  std::vector<Order> orders;
  std::vector<double> microseconds;
};

// With the order open, a code that is built from nothing must have the limit that the check gave.
absl::Status VerifyByRebuild(Book& book, const Order& order) {
  PLIMSOLL_ASSIGN(const Decision checked, book.CheckOrder(order, Figures::kDecision));
  PLIMSOLL_TRY(book.PlaceOrder(order, Figures::kDecision).status());
  const SettlementCode& account = HeldCode(book, order.account);
  std::shared_ptr<const Market> market = BookView(book).market();
  Revaluation from_nothing(market, nullptr, Occasion::kRestore);
  from_nothing.CatchUp(account.tree().ToHoldings());
  PLIMSOLL_TRY(from_nothing.faults().ToStatus());
  Portfolio rebuilt(*market);
  from_nothing.SwapWith(market, rebuilt);
  if (checked.accepted && checked.limit_after != rebuilt.Limit(*market->LeaseWorkspace())) {
    return absl::InternalError("a check and a rebuild give different limits");
  }
  return book.CancelOrder({order.account, RequestId(order.id.text()), order.id}).status();
}

// Each flow follows a turn of reads, which leaves nothing of its codes in the caches.
absl::Status TimeTurn(const ReferenceLoad& load, std::span<const Order> floor_orders, size_t first,
                      OrderFlow& flow, std::vector<double>& reads) {
  const size_t count = std::min(kChecksInTurn, floor_orders.size() - first);
  PLIMSOLL_ASSIGN(const auto vectors, FindVectors(load, floor_orders.subspan(first, count)));
  PLIMSOLL_TRY(TimeReads(vectors, reads));
  for (const Order& order : std::span(flow.orders).subspan(first, count)) {
    PLIMSOLL_ASSIGN(const Decision decision, Timed(flow.microseconds, [&] {
                      return load.book->CheckOrder(order, Figures::kDecision);
                    }));
    if (!decision.limit_after) return absl::InternalError("an order was refused unweighed");
  }
  return absl::OkStatus();
}

absl::Status TimeWidening(const ReferenceLoad& load, Results& results) {
  ListedData listed = load.market->data().listed;
  PLIMSOLL_TRY(Widen(listed.futures.front(), Bound::kUpper, std::nullopt));
  std::vector<bool> first(listed.futures.size());
  first.front() = true;
  std::vector<double> grids;
  for (int repeat = 0; repeat < 5; ++repeat) {
    PLIMSOLL_TRY(Timed(grids, [&] {
                   return load.market->listed().grid().WithGroups(listed, first);
                 }).status());
  }
  results.Figure("widened_grid_milliseconds", Timing(grids).p50 / 1'000);
  const Stopwatch whole;
  PLIMSOLL_TRY(
      load.book->WidenLimit({RequestId("widening"), listed.futures.front().name}).status());
  results.Figure("widening_milliseconds", whole.Seconds() * 1'000);
  return absl::OkStatus();
}

}  // namespace

absl::Status BenchExchanges(const ReferenceLoad& load, std::span<const Order> orders,
                            Results& results) {
  std::vector<AccountId> all;
  for (const AccountLimit& limit : load.book->ListLimits()) all.push_back(limit.account);
  const std::span<const AccountId> codes = all;
  Dice random(11);
  // The same number of sections each time, in ever fewer codes.
  std::array<OrderFlow, 4> flows = {
      OrderFlow{"listed_check"}, OrderFlow{"listed_check_10x_sections"},
      OrderFlow{"listed_check_1000x_sections"}, OrderFlow{"commodity_check"}};
  const auto add = [&](size_t count, const std::string& tag) {
    return AddSections(load, codes.first(count), tag, kSections / count, orders.size(), random);
  };
  PLIMSOLL_ASSIGN(flows[0].orders, add(codes.size(), "a"));
  PLIMSOLL_ASSIGN(flows[1].orders, add(codes.size() / 10, "b"));
  PLIMSOLL_ASSIGN(flows[2].orders, add(codes.size() / 1'000, "c"));
  PLIMSOLL_ASSIGN(flows[3].orders, AddCommodityTrades(load, codes, orders.size(), random));

  std::vector<double> reads;
  for (size_t first = 0; first < orders.size(); first += kChecksInTurn) {
    for (OrderFlow& flow : flows) PLIMSOLL_TRY(TimeTurn(load, orders, first, flow, reads));
  }
  for (size_t i = 0; i < kOrdersVerified; ++i) {
    PLIMSOLL_TRY(
        VerifyByRebuild(*load.book, (i % 2 == 0 ? flows.front() : flows.back()).orders[i]));
  }
  for (const OrderFlow& flow : flows) results.Time(flow.name, flow.microseconds);
  results.AtMost(
      "listed_vs_stream",
      Timing(flows[0].microseconds).p50 / results.Time("stream_read_beside_listed", reads), 0.25);
  return TimeWidening(load, results);
}

}  // namespace plimsoll
