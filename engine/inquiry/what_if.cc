// A basket runs through the very commands that would make it real, on a copy of its code.

#include "plimsoll/engine/accounts/collateral.h"
#include "plimsoll/engine/accounts/trades.h"
#include "plimsoll/engine/inquiry/code_holdings.h"
#include "plimsoll/engine/inquiry/inquiries.h"
#include "plimsoll/engine/ledger/id_rules.h"
#include "plimsoll/engine/orders/order_changes.h"

namespace plimsoll {
namespace {

// Calls visit(command) for each in its turn, and gathers the errors under the commands' places.
template <typename Visit>
absl::Status ForEachCommand(const Basket& basket, const Visit& visit) {
  Faults faults;
  const auto through = [&](std::string_view list, const auto& entries) {
    for (size_t i = 0; i < entries.size(); ++i) {
      if constexpr (requires { entries[i].origin; }) {
        faults.Add(At(LabelOfRow(entries[i].origin, list, i), visit(entries[i].command)));
      } else {
        faults.Add(At(LabelOfRow("", list, i), visit(entries[i])));
      }
    }
  };
  through("order_cancellations", basket.order_cancellations);
  through("trade_cancellations", basket.trade_cancellations);
  through("trades", basket.trades);
  through("collateral", basket.collateral);
  return faults.ToStatus();
}

// Finds the errors that need no code's lock, and notes which ids the copy of the code must include.
struct BasketCheck {
  absl::Status operator()(const Cancellation& cancellation) const {
    WantedOf(cancellation.account).orders.push_back(cancellation.order);
    return CheckId("order_id", cancellation.order.text());
  }
  absl::Status operator()(const TradeCancellation& cancellation) const {
    WantedOf(cancellation.account).trades.push_back(cancellation.trade);
    return CheckId("trade_id", cancellation.trade.text());
  }
  absl::Status operator()(const Trade& trade) const { return CheckDeal(book, trade.deal); }
  absl::Status operator()(const CollateralMove& move) const {
    return At("asset", FindAsset(*BookView(book).market(), move.asset).status());
  }

  Wanted& WantedOf(const AccountId& account) const {
    return wanted[account.empty() ? basket.account : account];
  }

  const Book& book;
  const Basket& basket;
  std::map<AccountId, Wanted>& wanted;
};

class BasketRun {
 public:
  BasketRun(SettlementCode& account, Node node)
      : account_(account), node_(node), workspace_(account.market().LeaseWorkspace()) {}

  absl::StatusOr<WhatIfResult> Run(const Basket& basket) {
    result_.before = CodeLimits(account_, *workspace_).Of(node_);
    PLIMSOLL_TRY(ForEachCommand(basket, [this](const auto& command) { return Try(command); }));
    result_.after = CodeLimits(account_, *workspace_).Of(node_);
    return std::move(result_);
  }

 private:
  template <typename Command>
  absl::Status Try(Command command) {
    const AccountTree& tree = account_.tree();
    // The error is the same whether or not another code has the account, which a member must not
    // learn.
    const std::optional<Node> found = command.account.empty() ? node_ : tree.Find(command.account);
    if (!found || tree.terms(*found).closed)
      return BadInput("account: {} is not in the code that is asked about",
                      Quote(command.account.text()));
    // Collateral is the code's, also when a section is asked about.
    const Node node =
        std::is_same_v<Command, CollateralMove> && command.account.empty() ? kCodeNode : *found;
    command.account = tree.id(node);
    do {
      command.id = decltype(command.id)(std::to_string(++ids_));
    } while (tree.ledger(node).Find(TradeId(command.id.text())) != nullptr);
    return Apply({account_, node, *workspace_}, command);
  }

  static absl::Status Apply(const AccountHandle& account, const Cancellation& cancellation) {
    return CancelOrder(account, cancellation).status();
  }

  static absl::Status Apply(const AccountHandle& account, const TradeCancellation& one) {
    return EndTrade(account, {one.account, one.id, one.trade, Decimal()}).status();
  }

  absl::Status Apply(const AccountHandle& account, const Trade& trade) {
    PLIMSOLL_ASSIGN(const BookedTrade booked, BookTrade(account, trade));
    result_.trade_values.push_back(booked.value);
    return absl::OkStatus();
  }

  absl::Status Apply(const AccountHandle& account, const CollateralMove& move) {
    PLIMSOLL_ASSIGN(result_.collateral.emplace_back(), MoveCollateral(account, move));
    return absl::OkStatus();
  }

  SettlementCode& account_;
  const Node node_;
  const Market::WorkspaceLease workspace_;
  uint64_t ids_ = 0;
  WhatIfResult result_;
};

}  // namespace

absl::StatusOr<WhatIfResult> WhatIf(const Book& book, const Basket& basket) {
  PLIMSOLL_TRY(Basket::CheckSize(basket.size()));
  const BookView view(book);
  std::map<AccountId, Wanted> wanted;
  PLIMSOLL_TRY(ForEachCommand(basket, BasketCheck{book, basket, wanted}));

  std::optional<CodeView> code;
  if (!basket.account.empty()) {
    PLIMSOLL_ASSIGN(code, view.RequireCodeOf(basket.account));
  }
  PLIMSOLL_ASSIGN(SettlementCode copy,
                  code ? ExcerptOf(*code, wanted)
                       : SettlementCode(AccountTree(AccountId()), view.market(), {}));
  return BasketRun(copy, copy.tree().Find(basket.account).value_or(kCodeNode)).Run(basket);
}

}  // namespace plimsoll
