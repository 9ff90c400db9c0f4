#include "plimsoll/server/journal/audit.h"

#include <fmt/ranges.h>

#include "plimsoll/server/journal/history.h"
#include "plimsoll/server/journal/recovery.h"

#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestDetail = 3'000;  // This bound lets a page of entries fit in a message.

// The part of an audit entry that depends on the kind of fact. With adds "key=value" to the detail,
// and skips empty values. An action with no name gives no entry.
struct AuditAction {
  template <typename T>
  AuditAction& With(std::string_view key, const T& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) With(key, *value);
    } else if constexpr (std::is_enum_v<T>) {
      With(key, NameOf(value));
    } else if constexpr (requires { value.ToString(); }) {
      With(key, value.ToString());
    } else if constexpr (std::is_same_v<T, Money>) {
      With(key, value.amount());
    } else if constexpr (requires { value.text(); }) {
      With(key, value.text());
    } else if (const std::string text = fmt::format("{}", value); !text.empty()) {
      detail += fmt::format("{}{}={}", detail.empty() ? "" : " ", key, text);
    }
    return *this;
  }

  AuditAction& With(const Deal& deal) {
    detail += (detail.empty() ? "" : " ") + ToString(deal);
    return *this;
  }

  AuditAction& With(const Decision& decision) {
    return With("accepted", decision.accepted)
        .With("reason", decision.reason)
        .With("limit_after", decision.limit_after);
  }

  AuditAction& With(const ShiftTarget& target) {
    return With("commodity", target.commodity)
        .With("kind", target.kind)
        .With("side", target.side)
        .With("days", target.days);
  }

  std::string name;
  std::string id;
  std::string detail;
};

AuditAction ActionOf(const AccountTerms& terms) {
  return AuditAction{"define_account"}
      .With("parent", terms.parent)
      .With("allotment", terms.allotment)
      .With("price_advantage", terms.price_advantage);
}

AuditAction ActionOf(const CollateralFact& fact) {
  return AuditAction{"move_collateral", fact.move.id.text()}
      .With("accepted", fact.accepted)
      .With("reason", fact.reason)
      .With("asset", fact.move.asset)
      .With("amount", fact.move.amount);
}

AuditAction ActionOf(const TradeFact& fact) {
  return AuditAction{fact.order.empty() ? "book_trade" : "fill_order", fact.id.text()}
      .With("order", fact.order)
      .With(WithTerms(fact.deal, fact.resolved))
      .With("value", fact.npv);
}

AuditAction ActionOf(const OrderFact& fact) {
  return AuditAction{"place_order", fact.id.text()}
      .With(fact.decision)
      .With(WithTerms(fact.deal, fact.resolved));
}

AuditAction ActionOf(const OrderChangeFact& fact) {
  const Amendment& change = fact.change;
  if (!change.notional && !change.price) {
    return AuditAction{"cancel_order", change.id.text()}
        .With("order", change.order)
        .With("cancelled", fact.cancelled_notional);
  }
  return AuditAction{"amend_order", change.id.text()}
      .With("order", change.order)
      .With(fact.decision)
      .With("notional", change.notional)
      .With("price", change.price);
}

AuditAction ActionOf(const TradeEndFact& fact) {
  const Termination& end = fact.termination;
  return AuditAction{"end_trade", end.id.text()}
      .With("trade", end.trade)
      .With("payment", end.payment)
      .With("asset", fact.asset)
      .With("amount", fact.amount);
}

AuditAction ActionOf(const RestrictionFact& fact) {
  return AuditAction{"restrict_code", fact.restriction.id.text()}
      .With("trading", fact.restriction.trading)
      .With("cancelled_orders", fact.cancelled.size());
}

AuditAction ActionOf(ForgetFact /*fact*/) { return {}; }

AuditAction ActionOf(const MarketLog::Session& session) {
  AuditAction action{session.clearing ? "run_clearing" : "update_market"};
  action.With("as_of", session.result.as_of)
      .With("market_version", session.result.market_version)
      .With("new_files", session.fingerprint.has_value());
  if (session.change.reset_values) action.With("reset_values", true);
  // This comes before the values, so that cutting a long detail short cannot hide it.
  if (session.change.force)
    action.With("force", true)
        .With("forced", fmt::format("{}", fmt::join(session.result.forced, " | ")));
  for (const auto& [factor, value] : session.change.values) action.With(factor, value);
  return action;
}

// A feed's values have no command to show, so this shows what they changed.
AuditAction ActionOf(const ChangedValues& changed) {
  AuditAction action{"set_prices"};
  for (const auto& [name, live] : changed.prices) {
    if (live) action.With(name, live->value);
  }
  for (const auto& [name, live] : changed.rates) {
    const bool is_price = name.starts_with("fx.") || name.starts_with(kCommodityPrefix);
    if (live) action.With(name, fmt::format("{:.12g}", live->value / (is_price ? 1 : kPercent)));
  }
  return action;
}

AuditAction ActionOf(const MarketLog::Widened& widened) {
  return AuditAction{"widen_limit"}
      .With("future", widened.widening.future)
      .With("lower_limit", widened.result.lower_limit)
      .With("upper_limit", widened.result.upper_limit);
}

// A shift gives no entry here, since DescribeRecord lists the ShiftEvent that comes with it.
AuditAction ActionOf(const MarketLog::Shifted& /*shifted*/) { return {}; }

std::pair<AccountId, AuditAction> ActionOfMove(const MoveFact& fact) {
  if (const auto* departure = std::get_if<Departure>(&fact))
    return {departure->code, AuditAction{"send_code", departure->id}.With("to", departure->to)};
  if (const auto* release = std::get_if<Release>(&fact))
    return {release->code, {release->returns ? "take_code_back" : "release_code"}};
  const auto& arrival = std::get<Arrival>(fact);
  if (arrival.transfer == nullptr || arrival.transfer->codes.empty())
    return {{}, AuditAction{"refuse_code", arrival.id}.With("reason", arrival.refusal)};
  return {arrival.transfer->tree().id(kCodeNode), {"receive_code", arrival.id}};
}

AuditAction ActionOf(const RevaluedCode& code) {
  Amounts net;
  size_t cancelled = 0;
  for (const RevaluationFact& fact : code.facts) {
    cancelled += fact.cancelled_orders.size();
    for (const StatementLine& line : fact.lines) net[line.asset] = net[line.asset] + line.amount;
  }
  const std::string& fault = code.condition.fault;
  const bool settles = !code.limits.empty() && fault.empty();
  AuditAction action{settles ? "settle" : "revalue"};
  for (const auto& [asset, amount] : net) action.With(asset, amount);
  action.With("cancelled_orders", cancelled);
  return settles ? action.With("limit", code.limits.front().parts.limit)
                 : action.With("fault", fault);
}

}  // namespace

absl::Status DescribeRecord(uint64_t sequence, const JournalRecord& record,
                            const AccountId& account, const TakeEntry& take) {
  const BookChange& change = record.change;
  const std::string market_id = change.market ? change.market->id.text() : "";
  const auto give = [&](const AccountId& code, const AccountId& about, const auto& describe) {
    if (!account.empty() && account != code && account != about) return absl::OkStatus();
    const AuditAction action = describe();
    if (action.name.empty()) return absl::OkStatus();
    return take({sequence, record.time, record.caller, code, about, action.name,
                 action.id.empty() ? market_id : action.id,
                 std::string(CutTo(action.detail, kLongestDetail))});
  };
  const auto of_held = [](const auto& variant) {
    return
        [&variant] { return std::visit([](const auto& held) { return ActionOf(held); }, variant); };
  };

  for (const CodeFacts& code : change.codes) {
    for (const auto& [about, fact] : code.facts)
      PLIMSOLL_TRY(give(code.code, about, of_held(fact)));
  }
  if (change.market) {
    if (change.market->entry) {
      PLIMSOLL_TRY(give({}, {}, of_held(*change.market->entry)));
    } else if (change.SetsPrices()) {
      const auto* changed = std::get_if<ChangedValues>(&change.market->market);
      PLIMSOLL_TRY(
          give({}, {}, [&] { return ActionOf(changed != nullptr ? *changed : ChangedValues()); }));
    }
    for (const std::shared_ptr<const RevaluedCode>& code : change.market->revalued) {
      if (code == nullptr || (code->code.empty() && code->limits.empty()))
        return absl::DataLossError("a change of market names no code");
      const AccountId& name = code->Code();
      PLIMSOLL_TRY(give(name, name, [&] { return ActionOf(*code); }));
    }
  }
  if (change.move) {
    const std::pair<AccountId, AuditAction> move = ActionOfMove(*change.move);
    PLIMSOLL_TRY(give(move.first, move.first, [&] { return move.second; }));
  }
  for (const ShiftEvent& event : change.shifts) {
    PLIMSOLL_TRY(give({}, {}, [&] {
      return AuditAction{fmt::format("shift_{}", NameOf(event.stage))}
          .With(event.target)
          .With("size", event.size);
    }));
  }
  if (const auto& set = change.automatic_shifts) {
    PLIMSOLL_TRY(give({}, {}, [&] {
      return AuditAction{"set_automatic_shifts"}
          .With("commodity", set->first)
          .With("automatic", set->second);
    }));
  }
  return change.forgets_market_ids ? give({}, {}, [] { return AuditAction{"forget_old_ids"}; })
                                   : absl::OkStatus();
}

absl::Status ReadAudit(DatabaseView view, const AuditQuery& query, const TakeEntry& take,
                       const std::function<bool()>& go_on) {
  if (query.from && query.to && *query.to < *query.from) return BadInput("to: is before from");
  PLIMSOLL_ASSIGN(const uint64_t first,
                  FirstSequenceFrom(view, query.from ? StartOf(*query.from) : UtcTime()));
  return view.Scan(kRecordPrefix, RecordKey(first),
                   [&](std::string_view key, std::string_view bytes) -> absl::StatusOr<bool> {
                     if (!go_on()) return absl::CancelledError();
                     PLIMSOLL_ASSIGN(const JournalRecord record, DecodeRecord(bytes));
                     if (query.to && record.time >= StartOf(*query.to + 1)) return false;
                     PLIMSOLL_TRY(DescribeRecord(SequenceOf(key), record, query.account, take));
                     return true;
                   });
}

absl::Status ReadAudit(const std::filesystem::path& folder, const AuditQuery& query,
                       const TakeEntry& take) {
  PLIMSOLL_ASSIGN(const DataFolder locked, DataFolder::Lock(folder, /*may_be_new=*/false));
  const absl::StatusOr<VerifiedDatabase> verified = OpenVerified(locked, ThisBoot());
  PLIMSOLL_TRY(locked.Explain(verified.status()));
  return ReadAudit(verified->database.View(), query, take);
}

}  // namespace plimsoll
