// Finds the largest order that would be accepted. A trade-out order is judged by its fill, so a
// size may pass where a smaller one does not, and plain bisection could miss it. The search
// therefore comes down from the top in steps of an eighth, and bisects only the last step.

#include "plimsoll/engine/inquiry/code_holdings.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/engine/orders/orders.h"

namespace plimsoll {
namespace {

absl::StatusOr<Deal> AtSize(Deal deal, Decimal size) {
  if (deal.other_notional &&
      (IsSet(deal.convention) || FormOf(deal).Takes(Fields({"other_notional"})))) {
    if (!deal.notional)
      return BadInput("notional: is needed, to keep other_notional in step with it");
    PLIMSOLL_TRY(CheckPositive("notional", *deal.notional));
    PLIMSOLL_TRY(CheckPositive("other_notional", *deal.other_notional));
    const double other =
        deal.other_notional->ToDouble() / deal.notional->ToDouble() * size.ToDouble();
    deal.other_notional = Decimal::FromDouble(other);
    if (!deal.other_notional || *deal.other_notional > kLargestNumber)
      return At("other_notional", TooLarge());
  }
  deal.*FormOf(deal).size.member = size;
  return deal;
}

class SizeSearch {
 public:
  SizeSearch(SettlementCode& account, Node node, const SizeQuery& query)
      : account_(account),
        node_(node),
        query_(query),
        workspace_(account.market().LeaseWorkspace()) {}

  absl::StatusOr<LargestSize> Run() {
    Int128 failing = MostSteps() + 1;
    Int128 passing = MostSteps();
    for (; passing > 0; passing = passing * 7 / 8) {
      PLIMSOLL_ASSIGN(const bool passes, Passes(passing));
      if (passes) break;
      failing = passing;
    }
    while (failing - passing > 1) {
      const Int128 middle = (passing + failing) / 2;
      PLIMSOLL_ASSIGN(const bool passes, Passes(middle));
      (passes ? passing : failing) = middle;
    }
    LargestSize found{.size = SizeOf(passing), .market_version = account_.market().version()};
    PLIMSOLL_ASSIGN(found.refusal, Decide(failing, Figures::kAll));
    if (passing == 0) return found;
    PLIMSOLL_ASSIGN(found.decision, Decide(passing, Figures::kAll));
    PLIMSOLL_ASSIGN(const Deal deal, AtSize(query_.deal, found.size));
    found.other_notional = deal.other_notional;
    return found;
  }

 private:
  Int128 MostSteps() const {
    return FormOf(query_.deal).size.largest.nanos() / query_.step.nanos();
  }
  Decimal SizeOf(Int128 steps) const { return Decimal::FromNanos(steps * query_.step.nanos()); }

  // Decides an order of so many steps. The result is empty if the book cannot hold that much.
  absl::StatusOr<std::optional<Decision>> Decide(Int128 steps, Figures figures) {
    if (steps > MostSteps()) return std::nullopt;
    const absl::StatusOr<Deal> deal = AtSize(query_.deal, SizeOf(steps));
    const absl::StatusOr<Decision> decision =
        deal.ok() ? CheckOrder({account_, node_, *workspace_}, *deal, figures) : deal.status();
    if (absl::IsOutOfRange(decision.status())) return std::nullopt;
    PLIMSOLL_TRY(decision.status());
    return *decision;
  }

  absl::StatusOr<bool> Passes(Int128 steps) {
    PLIMSOLL_ASSIGN(const std::optional<Decision> decision, Decide(steps, Figures::kDecision));
    return decision && decision->accepted;
  }

  SettlementCode& account_;
  const Node node_;
  const SizeQuery& query_;
  const Market::WorkspaceLease workspace_;
};

}  // namespace

absl::StatusOr<LargestSize> FindLargestSize(const Book& book, const SizeQuery& query) {
  PLIMSOLL_TRY(CheckPositive("step", query.step));
  PLIMSOLL_ASSIGN(const Deal smallest, AtSize(query.deal, query.step));
  PLIMSOLL_TRY(CheckDeal(book, smallest));
  PLIMSOLL_ASSIGN(const CodeView code, BookView(book).RequireCodeOf(query.account));
  PLIMSOLL_ASSIGN(SettlementCode copy, ExcerptOf(code));
  return SizeSearch(copy, copy.tree().Find(query.account).value_or(kCodeNode), query).Run();
}

}  // namespace plimsoll
