#pragma once

#include <variant>
#include <vector>

#include "plimsoll/engine/book/book.h"
#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/tests/support/random_deals.h"

// Seeded commands of every kind that changes a book. They do not depend on the answers, so two
// books can be given the same, and each is safe to send twice.
namespace plimsoll {

struct Update {
  MarketChange change;
};
struct Clearing {
  MarketChange change;
};
struct AutomaticShifts {
  bool on = false;
};

using Command =
    std::variant<AccountTerms, CollateralMove, Trade, Order, Amendment, Cancellation, Fill,
                 Termination, Restriction, BookRows, Update, Clearing, Widening, BoundShift,
                 BestQuotes, AutomaticShifts, Adjustment, Correction, Transfer, MassCancellation>;

// The sample, with a short history that runs on for forty days past its date.
MarketDefinition WorkloadDefinition();
std::unique_ptr<Book> WorkloadBook();

// For one code, with a broker and a section. The first opens and funds it. Its transfers go to a
// second code of its own, so that no two scripts depend on each other.
class CodeScript {
 public:
  CodeScript(const std::string& code, uint64_t seed)
      : code_(code), section_(code + "/S"), partner_(code + "/P"), dice_(seed) {}

  Command Next();

 private:
  Command Opening() const;
  Order Draw(const std::string& id, bool seasoned);
  Command ChangeOrder(const std::string& id);
  Command Intervene(const RequestId& id);

  AccountId code_;
  AccountId section_;
  AccountId partner_;
  bool has_partner_ = false;
  Dice dice_;
  int steps_ = 0;
  std::vector<Order> orders_;
  std::vector<Order> trades_;
};

class MarketScript {
 public:
  explicit MarketScript(uint64_t seed) : dice_(seed) {}

  Command Next();
  Update NextUpdate();
  Clearing NextClearing();

 private:
  Dice dice_;
  int steps_ = 0;
  Date today_ = WorkloadDefinition().data.as_of;
};

// Three codes' commands and the market's, interleaved.
std::vector<Command> MixedCommands(uint64_t seed, size_t count);

inline std::string GistOf(const Decision& decision) {
  return fmt::format("{} {}", NameOf(decision.reason),
                     decision.limit_after.value_or(Money()).amount().ToString());
}

inline std::string GistOf(const TransferResult& result) {
  return fmt::format("{} {} {} {}", result.accepted, result.trades, result.positions,
                     result.sender.after.parts.limit.amount().ToString());
}

inline std::string GistOf(const MassCancelResult& result) {
  return std::to_string(result.cancelled_orders);
}

template <typename Result>
std::string GistOf(const Result& result) {
  if constexpr (requires { result.limit; }) return result.limit.amount().ToString();
  return "";
}

// To a book or a client. Gives the part of the answer that a prompt retry would repeat. Bad input
// is such an answer too.
template <typename Target>
absl::StatusOr<std::string> Send(Target& target, const Command& command) {
  const auto call = [&]<typename T>(const T& one) {
    if constexpr (std::is_same_v<T, AccountTerms>) return target.DefineAccount(one);
    if constexpr (std::is_same_v<T, CollateralMove>) return target.MoveCollateral(one);
    if constexpr (std::is_same_v<T, Trade>) return target.BookTrade(one);
    if constexpr (std::is_same_v<T, Order>) return target.PlaceOrder(one);
    if constexpr (std::is_same_v<T, Amendment>) return target.AmendOrder(one);
    if constexpr (std::is_same_v<T, Cancellation>) return target.CancelOrder(one);
    if constexpr (std::is_same_v<T, Fill>) return target.FillOrder(one);
    if constexpr (std::is_same_v<T, Termination>) return target.TerminateTrade(one);
    if constexpr (std::is_same_v<T, Restriction>) return target.RestrictCode(one);
    if constexpr (std::is_same_v<T, Adjustment>) return target.AdjustBalances(one);
    if constexpr (std::is_same_v<T, Correction>) return target.CorrectTrade(one);
    if constexpr (std::is_same_v<T, Transfer>) return target.TransferHoldings(one);
    if constexpr (std::is_same_v<T, MassCancellation>) return target.CancelOrders(one);
    if constexpr (std::is_same_v<T, BookRows>) return target.Load(one);
    if constexpr (std::is_same_v<T, Update>) return target.UpdateMarket(one.change);
    if constexpr (std::is_same_v<T, Clearing>) return target.RunClearing(one.change);
    if constexpr (std::is_same_v<T, Widening>) return target.WidenLimit(one);
    if constexpr (std::is_same_v<T, BoundShift>) return target.ShiftBounds(one);
    if constexpr (std::is_same_v<T, BestQuotes>) return target.ReportQuotes(one);
    if constexpr (std::is_same_v<T, AutomaticShifts>) {
      const absl::Status set = target.SetAutomaticShifts("WHEAT", one.on);
      return set.ok() ? absl::StatusOr<bool>(true) : set;
    }
  };
  return std::visit(
      [&](const auto& one) -> absl::StatusOr<std::string> {
        const auto result = call(one);
        if (result.ok()) return GistOf(*result);
        if (IsBadInput(result.status()))
          return fmt::format("error: {}", MessageOf(result.status()));
        return result.status();
      },
      command);
}

}  // namespace plimsoll
