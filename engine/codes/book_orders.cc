#include "plimsoll/engine/codes/book_orders.h"

#include <algorithm>

#include "plimsoll/engine/accounts/interventions.h"
#include "plimsoll/engine/codes/lookup.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/open_orders.h"

namespace plimsoll {
namespace {

absl::Status CheckNoCodeIsLeaving(const BookParts& book) {
  return book.moves.Get()->leaving.empty()
             ? absl::OkStatus()
             : absl::UnavailableError("a code is moving between shards; send it again");
}

absl::StatusOr<size_t> CancelInEveryCode(BookParts& book, const MassCancellation& cancellation) {
  PLIMSOLL_ASSIGN(const OrderFilter filter,
                  FilterFor(*book.market.Get(), cancellation.instrument, cancellation.session));
  size_t count = 0;
  // A code that returns from a refused move gets a new slot, so the list is read until it ends.
  size_t seen = 0;
  for (std::vector<CodeSlot*> slots; !(slots = book.codes.CodesAfter(seen)).empty();
       seen += slots.size()) {
    for (CodeSlot* slot : slots) {
      const Route code{slot};
      // Only a code that has such orders counts as changed, or waits for a change of market.
      if (code.Read([&](const AccountHandle& own) { return FindOpenOrders(own, filter); }).empty())
        continue;
      PLIMSOLL_ASSIGN(const size_t cancelled, code.Change([&](const AccountHandle& own) {
        return CancelMatching(own, filter, cancellation);
      }));
      count += cancelled;
    }
    PLIMSOLL_TRY(CheckNoCodeIsLeaving(book));
  }
  return count;
}

// The caller holds the log's mutex.
absl::StatusOr<std::optional<MassCancelResult>> EarlierResult(const BookParts& book,
                                                              const MassCancellation& now) {
  const auto found = book.cancellations.entries.find(now.id);
  if (found == book.cancellations.entries.end()) return std::nullopt;
  const BookCancellation& before = found->second.fact;
  PLIMSOLL_TRY(CheckRetry(now.id.text(), FirstDifference(before.command, now)));
  return MassCancelResult{before.cancelled_orders, true};
}

// The place in the sorted orders that a page token stands for.
struct OrderPlace {
  AccountId code;
  AccountId account;
  OrderId order;
};

absl::StatusOr<OrderPlace> ReadPageToken(const std::string& token) {
  if (token.empty()) return OrderPlace();
  if (std::ranges::count(token, '\n') != 2) return BadInput("page_token: is not from a page");
  const size_t first = token.find('\n');
  const size_t last = token.rfind('\n');
  return OrderPlace{AccountId(token.substr(0, first)),
                    AccountId(token.substr(first + 1, last - first - 1)),
                    OrderId(token.substr(last + 1))};
}

// The first `most` matching orders at or below the account that come after `after`.
std::vector<OrderStatus> FirstOrdersOf(const AccountHandle& account, const OrderFilter& filter,
                                       const OrderPlace& after, size_t most) {
  const AccountTree& tree = account.tree();
  const auto place_of = [&](const FoundOrder& found) {
    return std::tie(tree.id(kCodeNode), tree.id(found.node), found.order->placed.id);
  };
  std::vector<FoundOrder> found = FindOpenOrders(account, filter);
  std::erase_if(found, [&](const FoundOrder& one) {
    return place_of(one) <= std::tie(after.code, after.account, after.order);
  });
  const std::span first = std::span(found).first(std::min(most, found.size()));
  std::ranges::partial_sort(found, found.begin() + std::ssize(first), {}, place_of);
  std::vector<OrderStatus> orders;
  orders.reserve(first.size());
  for (const auto& [node, order] : first) orders.push_back(StatusOf(account.At(node), *order));
  return orders;
}

absl::StatusOr<std::vector<Route>> AccountsToList(const BookParts& book, const AccountId& account) {
  if (!account.empty()) {
    PLIMSOLL_ASSIGN(const Route route, RequireAccount(book, account));
    return std::vector{route};
  }
  PLIMSOLL_TRY(CheckNoCodeIsLeaving(book));
  std::vector<Route> codes;
  for (CodeSlot* slot : book.codes.Codes()) codes.push_back({slot});
  PLIMSOLL_TRY(CheckNoCodeIsLeaving(book));
  return codes;
}

}  // namespace

absl::StatusOr<MassCancelResult> CancelAcrossCodes(BookParts& book,
                                                   const MassCancellation& cancellation) {
  PLIMSOLL_TRY(CheckId("id", cancellation.id.text()));
  if (cancellation.instrument.empty() && cancellation.session.empty())
    return BadInput("account: a mass cancellation needs it, an instrument or a session");
  std::unique_lock lock(book.cancellations_mutex);
  PLIMSOLL_ASSIGN(const std::optional<MassCancelResult> before, EarlierResult(book, cancellation));
  if (before) return *before;
  lock.unlock();
  PLIMSOLL_ASSIGN(const size_t count, CancelInEveryCode(book, cancellation));
  lock.lock();
  const BookCancellation done{cancellation, count};
  PLIMSOLL_TRY(book.Keep({.cancellation = done}));
  book.cancellations.Add(done);
  return MassCancelResult{count};
}

absl::Status CancelLostSession(BookParts& book, const std::string& session) {
  PLIMSOLL_TRY(CheckId("session", session));
  return CancelInEveryCode(book, {.id = RequestId("(disconnect)"), .session = session}).status();
}

absl::StatusOr<OpenOrdersPage> ListOpenOrders(const BookParts& book, const OpenOrdersQuery& query) {
  if (query.page_size == 0 || query.page_size > OpenOrdersQuery::kLargestPage)
    return BadInput("page_size: must be from 1 to {}", OpenOrdersQuery::kLargestPage);
  PLIMSOLL_ASSIGN(const OrderPlace after, ReadPageToken(query.page_token));
  PLIMSOLL_ASSIGN(const OrderFilter filter,
                  FilterFor(*book.market.Get(), query.instrument, query.session));
  PLIMSOLL_ASSIGN(const std::vector<Route> accounts, AccountsToList(book, query.account));
  OpenOrdersPage page;
  std::vector<OrderStatus>& orders = page.orders;
  // One order more than fits shows whether there is another page.
  for (const Route& route : accounts) {
    if (route.slot->id < after.code) continue;
    PLIMSOLL_TRY(route.Read([&](const AccountHandle& account) {
      std::ranges::move(FirstOrdersOf(account, filter, after, query.page_size + 1 - orders.size()),
                        std::back_inserter(orders));
      return absl::OkStatus();
    }));
    if (orders.size() <= query.page_size) continue;
    orders.pop_back();
    page.next_page_token = PageTokenAfter(orders.back());
    break;
  }
  return page;
}

}  // namespace plimsoll
