#include <future>

#include "plimsoll/bench/benchmarks.h"
#include "plimsoll/engine/book/book_state.h"

namespace plimsoll {
namespace {

constexpr size_t kControlTurns = 8;
constexpr size_t kOrdersToCancel = 10'000;

// The bands are wide, since an order that a control refuses is never measured, and so is quick.
OrderControls EveryControl() {
  OrderControls controls{.check_ticks = true};
  for (const auto& [product, name] : NamesOf(Product{})) {
    controls.largest_orders[product] = Decimal(1'000'000'000'000'000);
    if (product == Product::kIrs || product == Product::kFra) {
      controls.rate_bands[product] = Decimal(20);
    } else if (OtcFormOf({.product = product}) != nullptr) {
      controls.value_bands[product] = 1;
    }
  }
  return controls;
}

absl::StatusOr<std::vector<Order>> DrawOfEachKind(DeskLoad& load, size_t count, Dice& random) {
  std::vector<Order> orders(count);
  for (size_t i = 0; i < count; ++i) {
    PLIMSOLL_ASSIGN(orders[i], load.DrawOrder(static_cast<DeskKind>(i % kDeskKinds),
                                              load.codes[random.Below(load.codes.size())], random));
  }
  return orders;
}

absl::StatusOr<std::vector<Decision>> TimeChecksOn(const Book& book, std::span<const Order> orders,
                                                   std::vector<double>& times) {
  std::vector<Decision> decisions(orders.size());
  for (size_t i = 0; i < orders.size(); ++i) {
    PLIMSOLL_ASSIGN(decisions[i],
                    Timed(times, [&] { return book.CheckOrder(orders[i], Figures::kDecision); }));
  }
  return decisions;
}

// The plain book comes first in `books`.
absl::Status CompareChecks(DeskLoad& load, const std::array<const Book*, 2>& books,
                           Results& results) {
  Dice random(19);
  std::array<std::vector<double>, 2> times;
  for (size_t turn = 0; turn < kControlTurns; ++turn) {
    PLIMSOLL_ASSIGN(const std::vector<Order> orders, DrawOfEachKind(load, kChecksInTurn, random));
    std::array<std::vector<Decision>, 2> decisions;
    for (const size_t side : {turn % 2, 1 - (turn % 2)}) {
      PLIMSOLL_ASSIGN(decisions[side], TimeChecksOn(*books[side], orders, times[side]));
    }
    if (decisions[0] != decisions[1])
      return absl::InternalError("a control has changed a decision");
  }
  const double plain = results.Time("plain_check", times[0]);
  results.AtMost("controlled_vs_plain", results.Time("controlled_check", times[1]) / plain, 1.1);
  return absl::OkStatus();
}

// Places the orders on one code, with `prefix` added to their ids.
absl::StatusOr<std::vector<Cancellation>> PlaceAllOn(Book& book, const AccountId& code,
                                                     std::span<const Order> orders,
                                                     std::string_view prefix) {
  std::vector<Cancellation> cancellations;
  for (Order order : orders) {
    order.account = code;
    order.id = OrderId(fmt::format("{}{}", prefix, order.id.text()));
    order.session = "bench";
    PLIMSOLL_ASSIGN(const Decision decision, book.PlaceOrder(order, Figures::kDecision));
    if (!decision.accepted) return absl::InternalError("an order was refused");
    cancellations.push_back({code, RequestId(order.id.text()), order.id});
  }
  return cancellations;
}

// Each side ends by reading the limit, so neither can leave work for later.
absl::Status CompareCancellations(DeskLoad& load, Book& book, Results& results) {
  Dice random(20);
  PLIMSOLL_ASSIGN(const std::vector<Order> orders, DrawOfEachKind(load, kOrdersToCancel, random));
  const AccountId& code = load.codes.back().id;
  PLIMSOLL_TRY(
      book.MoveCollateral({code, RequestId("room"), "RUB", Decimal(10'000'000'000'000)}).status());
  std::vector<double> one_by_one;
  PLIMSOLL_ASSIGN(const std::vector<Cancellation> each, PlaceAllOn(book, code, orders, "each"));
  PLIMSOLL_ASSIGN(const AccountLimit expected,
                  Timed(one_by_one, [&]() -> absl::StatusOr<AccountLimit> {
                    for (const Cancellation& one : each)
                      PLIMSOLL_TRY(book.CancelOrder(one).status());
                    return book.GetLimit(code);
                  }));
  std::vector<double> at_once;
  PLIMSOLL_TRY(PlaceAllOn(book, code, orders, "all").status());
  PLIMSOLL_ASSIGN(
      const AccountLimit found, Timed(at_once, [&]() -> absl::StatusOr<AccountLimit> {
        PLIMSOLL_TRY(book.CancelOrders({.id = RequestId("all"), .session = "bench"}).status());
        return book.GetLimit(code);
      }));
  if (found != expected) return absl::InternalError("a mass cancellation leaves another limit");
  const double singly = results.Time("cancel_10000_one_by_one", one_by_one);
  results.AtMost("mass_cancel_vs_one_by_one",
                 results.Time("cancel_10000_at_once", at_once) / singly, 0.2);
  return absl::OkStatus();
}

}  // namespace

absl::Status BenchControls(DeskLoad& load, BookState state, Results& results) {
  // Both sides are rebuilt, since a book's history changes how much a check can prune.
  std::future<absl::StatusOr<std::unique_ptr<Book>>> rebuilding =
      std::async(std::launch::async, RebuildBook, state, BookOptions());
  state.market.controls.orders = EveryControl();
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> controlled, RebuildBook(std::move(state), {}));
  PLIMSOLL_ASSIGN(const std::unique_ptr<Book> plain, rebuilding.get());
  PLIMSOLL_TRY(CompareChecks(load, {plain.get(), controlled.get()}, results));
  return CompareCancellations(load, *plain, results);
}

}  // namespace plimsoll
