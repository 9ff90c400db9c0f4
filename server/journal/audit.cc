#include "plimsoll/server/journal/audit.h"

#include <fmt/ranges.h>

#include "plimsoll/server/journal/history.h"
#include "plimsoll/server/journal/recovery.h"

#include "plimsoll/engine/markets/priced_deal.h"

namespace plimsoll {
namespace {

constexpr size_t kLongestDetail = 3'000;  // so that a page of entries fits in a message

// An action with its id, and its details as "name=value name=value".
struct Deed {
  template <typename T>
  Deed& With(std::string_view name, const T& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) With(name, *value);
    } else if constexpr (std::is_enum_v<T>) {
      With(name, NameOf(value));
    } else if constexpr (requires { value.ToString(); }) {
      With(name, value.ToString());
    } else if constexpr (std::is_same_v<T, Money>) {
      With(name, value.amount());
    } else if constexpr (requires { value.text(); }) {
      With(name, value.text());
    } else if (const std::string text = fmt::format("{}", value); !text.empty()) {
      detail += fmt::format("{}{}={}", detail.empty() ? "" : " ", name, text);
    }
    return *this;
  }

  Deed& With(const Deal& deal) {
    detail += (detail.empty() ? "" : " ") + ToString(deal);
    return *this;
  }

  Deed& With(const Decision& decision) {
    return With("accepted", decision.accepted)
        .With("reason", decision.reason)
        .With("limit_after", decision.limit_after);
  }

  Deed& With(const ShiftTarget& target) {
    return With("commodity", target.commodity)
        .With("kind", target.kind)
        .With("side", target.side)
        .With("days", target.days);
  }

  std::string action;
  std::string id;
  std::string detail;
};

Deed DeedOf(const AccountTerms& terms) {
  return Deed{"define_account"}
      .With("parent", terms.parent)
      .With("allotment", terms.allotment)
      .With("price_advantage", terms.price_advantage);
}

Deed DeedOf(const CollateralFact& fact) {
  return Deed{"move_collateral", fact.move.id.text()}
      .With("accepted", fact.accepted)
      .With("reason", fact.reason)
      .With("asset", fact.move.asset)
      .With("amount", fact.move.amount);
}

Deed DeedOf(const TradeFact& fact) {
  return Deed{fact.order.empty() ? "book_trade" : "fill_order", fact.id.text()}
      .With("order", fact.order)
      .With(WithTerms(fact.deal, fact.resolved))
      .With("value", fact.npv);
}

Deed DeedOf(const OrderFact& fact) {
  return Deed{"place_order", fact.id.text()}
      .With(fact.decision)
      .With(WithTerms(fact.deal, fact.resolved));
}

Deed DeedOf(const OrderChangeFact& fact) {
  const Amendment& change = fact.change;
  if (!change.notional && !change.price) {
    return Deed{"cancel_order", change.id.text()}
        .With("order", change.order)
        .With("cancelled", fact.cancelled_notional);
  }
  return Deed{"amend_order", change.id.text()}
      .With("order", change.order)
      .With(fact.decision)
      .With("notional", change.notional)
      .With("price", change.price);
}

Deed DeedOf(const TradeEndFact& fact) {
  const Termination& end = fact.termination;
  return Deed{"end_trade", end.id.text()}
      .With("trade", end.trade)
      .With("payment", end.payment)
      .With("asset", fact.asset)
      .With("amount", fact.amount);
}

Deed DeedOf(const RestrictionFact& fact) {
  return Deed{"restrict_code", fact.restriction.id.text()}
      .With("trading", fact.restriction.trading)
      .With("cancelled_orders", fact.cancelled.size());
}

Deed DeedOf(ForgetFact /*fact*/) { return {}; }

Deed DeedOf(const MarketLog::Session& session) {
  Deed deed{session.clearing ? "run_clearing" : "update_market"};
  deed.With("as_of", session.result.as_of)
      .With("market_version", session.result.market_version)
      .With("new_files", session.fingerprint.has_value());
  if (session.change.reset_values) deed.With("reset_values", true);
  // Before the values, so that a long list of them cannot crowd it out.
  if (session.change.force)
    deed.With("force", true)
        .With("forced", fmt::format("{}", fmt::join(session.result.forced, " | ")));
  for (const auto& [factor, value] : session.change.values) deed.With(factor, value);
  return deed;
}

Deed DeedOf(const MarketLog::Widened& widened) {
  return Deed{"widen_limit"}
      .With("future", widened.widening.future)
      .With("lower_limit", widened.result.lower_limit)
      .With("upper_limit", widened.result.upper_limit);
}

Deed DeedOf(const MarketLog::Shifted& /*shifted*/) { return {}; }  // its event says it all

std::pair<AccountId, Deed> DeedOfMove(const MoveFact& fact) {
  if (const auto* departure = std::get_if<Departure>(&fact))
    return {departure->code, Deed{"send_code", departure->id}.With("to", departure->to)};
  if (const auto* release = std::get_if<Release>(&fact))
    return {release->code, {release->returns ? "take_code_back" : "release_code"}};
  const auto& arrival = std::get<Arrival>(fact);
  if (arrival.transfer == nullptr || arrival.transfer->codes.empty())
    return {{}, Deed{"refuse_code", arrival.id}.With("reason", arrival.refusal)};
  return {arrival.transfer->tree().id(kCodeNode), {"receive_code", arrival.id}};
}

Deed DeedOf(const RevaluedCode& code) {
  Amounts net;
  size_t cancelled = 0;
  for (const RevaluationFact& fact : code.facts) {
    cancelled += fact.cancelled_orders.size();
    for (const StatementLine& line : fact.lines) net[line.asset] = net[line.asset] + line.amount;
  }
  const std::string& fault = code.condition.fault;
  const bool settles = !code.limits.empty() && fault.empty();
  Deed deed{settles ? "settle" : "revalue"};
  for (const auto& [asset, amount] : net) deed.With(asset, amount);
  deed.With("cancelled_orders", cancelled);
  return settles ? deed.With("limit", code.limits.front().parts.limit) : deed.With("fault", fault);
}

}  // namespace

absl::Status DescribeRecord(uint64_t sequence, const JournalRecord& record,
                            const AccountId& account, const TakeEntry& take) {
  const BookChange& change = record.change;
  const std::string market_id = change.market ? change.market->id.text() : "";
  const auto give = [&](const AccountId& code, const AccountId& about, const auto& describe) {
    if (!account.empty() && account != code && account != about) return absl::OkStatus();
    const Deed deed = describe();
    if (deed.action.empty()) return absl::OkStatus();
    return take({sequence, record.time, record.caller, code, about, deed.action,
                 deed.id.empty() ? market_id : deed.id,
                 std::string(CutTo(deed.detail, kLongestDetail))});
  };
  const auto of_held = [](const auto& variant) {
    return
        [&variant] { return std::visit([](const auto& held) { return DeedOf(held); }, variant); };
  };

  for (const CodeFacts& code : change.codes) {
    for (const auto& [about, fact] : code.facts)
      PLIMSOLL_TRY(give(code.code, about, of_held(fact)));
  }
  if (change.market) {
    if (change.market->entry) PLIMSOLL_TRY(give({}, {}, of_held(*change.market->entry)));
    for (const std::shared_ptr<const RevaluedCode>& code : change.market->revalued) {
      if (code == nullptr || (code->code.empty() && code->limits.empty()))
        return absl::DataLossError("a change of market names no code");
      const AccountId& name = code->Code();
      PLIMSOLL_TRY(give(name, name, [&] { return DeedOf(*code); }));
    }
  }
  if (change.move) {
    const std::pair<AccountId, Deed> move = DeedOfMove(*change.move);
    PLIMSOLL_TRY(give(move.first, move.first, [&] { return move.second; }));
  }
  for (const ShiftEvent& event : change.shifts) {
    PLIMSOLL_TRY(give({}, {}, [&] {
      return Deed{fmt::format("shift_{}", NameOf(event.stage))}
          .With(event.target)
          .With("size", event.size);
    }));
  }
  if (const auto& set = change.automatic_shifts) {
    PLIMSOLL_TRY(give({}, {}, [&] {
      return Deed{"set_automatic_shifts"}
          .With("commodity", set->first)
          .With("automatic", set->second);
    }));
  }
  return change.forgets_market_ids ? give({}, {}, [] { return Deed{"forget_old_ids"}; })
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
  const absl::StatusOr<Examined> examined = Examine(locked, ThisBoot());
  PLIMSOLL_TRY(locked.Explain(examined.status()));
  return ReadAudit(examined->database.View(), query, take);
}

}  // namespace plimsoll
