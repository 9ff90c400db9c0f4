#pragma once

#include <ranges>

#include "plimsoll/engine/book/book_state.h"
#include "plimsoll/server/journal/stored_market.h"

// How facts, and the state that they add up to, are stored.
namespace plimsoll::codec {

template <>
struct Stored<Par> {
  static auto Fields(Par /*par*/) { return std::tuple<>(); }
};

template <>
struct Stored<Deal> {
  static auto Fields(auto& deal) {
#define PLIMSOLL_TIE_FIELD(type, name) std::tie(deal.name),
    return std::tuple_cat(PLIMSOLL_DEAL_FIELDS(PLIMSOLL_TIE_FIELD) std::tuple<>());
#undef PLIMSOLL_TIE_FIELD
  }
};
PLIMSOLL_STORED(ResolvedTerms, start, end, notional, level, settled_margin, cleared, near_delivered,
                settled_through, calendar_changes_seen, roll_ignored, coupons_settled_through,
                from_convention, good_until);
PLIMSOLL_STORED(NetPosition, quantity, cost, average_price);

PLIMSOLL_STORED(AccountTerms, account, parent, allotment, price_advantage, member, group,
                keep_price_advantage);
PLIMSOLL_STORED(CollateralMove, account, id, asset, amount);
PLIMSOLL_STORED(Amendment, account, id, order, notional, price);
PLIMSOLL_STORED(Termination, account, id, trade, payment, notional);
PLIMSOLL_STORED(Restriction, account, id, trading, cancel_orders);
PLIMSOLL_STORED(MassCancellation, account, id, instrument, session);
PLIMSOLL_STORED(Adjustment, account, id, amounts, reason);
PLIMSOLL_STORED(Correction, account, id, trade, notional, price);
PLIMSOLL_STORED(Transfer, account, id, to, all_trades, trades, positions, all_collateral,
                collateral, dry_run, force);
PLIMSOLL_STORED(CloseOut, account, id, to, prices, payments, dry_run, force);
PLIMSOLL_STORED(AccountClosure, account, id);
PLIMSOLL_STORED(FutureListing, instrument, underlying, expiry, settlement_price, limit, tick,
                tick_value, min_margin, fx_addon, model, smile);
PLIMSOLL_STORED(OptionListing, instrument, future, type, strike, expiry, style, volatility,
                settlement_price);
PLIMSOLL_STORED(MarketChange, id, as_of, values, dry_run, force, reset_values, futures, options);
PLIMSOLL_STORED(Widening, id, future, side, limit);
PLIMSOLL_STORED(ShiftTarget, commodity, kind, side, days);
PLIMSOLL_STORED(BoundShift, id, target, size);

PLIMSOLL_STORED(Decision, accepted, reason, limit_after, reserved, limit_if_filled, standalone,
                repeated, market_version);
PLIMSOLL_STORED(LimitParts, limit, value, historical, fhs, hypothetical, event, concentration,
                listed_margin, listed_cash, commodity_margin, commodity_value);
PLIMSOLL_STORED(CashCall, asset, amount);
PLIMSOLL_STORED(AccountLimit, account, parts, limit_without_orders, margin_call, market_version,
                level, parent, allotment, trading, cash_calls, fault, member, group);

// Without its plan, since a dry run is never stored.
template <>
struct Stored<MarketResult> {
  static auto Fields(auto& result) {
    return std::tie(result.market_version, result.as_of, result.warnings, result.repeated,
                    result.forced);
  }
};
PLIMSOLL_STORED(WideningResult, lower_limit, upper_limit, settlement_price, repeated,
                market_version);
PLIMSOLL_STORED(ShiftEvent, sequence, stage, target, size, market_version);
PLIMSOLL_STORED(StatementLine, trade, date, kind, asset, amount, section, instrument);
PLIMSOLL_STORED(Statement::Balance, asset, opening, closing);
PLIMSOLL_STORED(Statement, as_of, limit, balances, lines, cancelled_orders);

PLIMSOLL_STORED(CollateralFact, move, accepted, reason, against);
PLIMSOLL_STORED(TradeFact, id, deal, resolved, npv, order, fill_price, flag, transferred_from);
PLIMSOLL_STORED(OrderFact, id, deal, resolved, decision, trade_out, good_until, session,
                ends_with_session);
PLIMSOLL_STORED(OrderChangeFact, change, decision, cancelled_notional, trade_out);
PLIMSOLL_STORED(RebookedTrade, id, terms, npv);
PLIMSOLL_STORED(TradeEndFact, termination, asset, amount, against, rest);
PLIMSOLL_STORED(Rebooking, account, cancelled_orders, trades, new_trades, carried, closes,
                given_up);
PLIMSOLL_STORED(InterventionFact, command, accounts, posted, against, renamed, forced, contracts);
PLIMSOLL_STORED(MovedHoldings, market_version, trades, carried, balances);
PLIMSOLL_STORED(BookCancellation, command, cancelled_orders);

// Without what is outstanding, which is worked out for each answer.
template <>
struct Stored<CallRecord> {
  static auto Fields(auto& call) {
    return std::tie(call.account, call.number, call.asset, call.amount, call.time, call.deadline,
                    call.overdue, call.outcome, call.ended_at);
  }
};

PLIMSOLL_STORED(CallsFact, calls, restricted);
PLIMSOLL_STORED(CallLog, open, ended, ended_count);
PLIMSOLL_STORED(AccountConditions, restricted, closed);
PLIMSOLL_STORED(RestrictionFact, restriction, cancelled);
PLIMSOLL_STORED(RevaluationFact::Revalued, id, resolved, npv, held);
PLIMSOLL_STORED(RevaluationFact, trades, cancelled_orders, lines, carried, arrears, two_sided);
PLIMSOLL_STORED(CodeCondition, fault, unsettled_since, penalties_paid_until);
PLIMSOLL_STORED(RevaluedCode, facts, limits, code, condition);

template <>
struct Stored<ForgetFact> {
  static auto Fields(ForgetFact /*fact*/) { return std::tuple<>(); }
};

PLIMSOLL_STORED(MarketLog::Session, change, fingerprint, clearing, result);
PLIMSOLL_STORED(MarketLog::Widened, widening, result);
PLIMSOLL_STORED(MarketLog::Shifted, shift, result);
PLIMSOLL_STORED(CodeFacts, code, facts);
PLIMSOLL_STORED(MovedBound, place, move);
PLIMSOLL_STORED(ChangedValues::FactorValue, value, cleared, quote);
PLIMSOLL_STORED(ChangedValues, futures, options, commodities, factors, bonds, rates, prices);
PLIMSOLL_STORED(MarketFact, id, entry, market, revalued);
PLIMSOLL_STORED(Departure, code, id, to);
PLIMSOLL_STORED(Arrival, id, transfer, refusal);
PLIMSOLL_STORED(Release, code, returns);
PLIMSOLL_STORED(BookChange, codes, market, shifts, automatic_shifts, forgets_market_ids, move,
                cancellation);

// Without its value, which is the market's doing.
template <>
struct Stored<TradeState> {
  static auto Fields(auto& trade) {
    return std::tie(trade.booked, trade.resolved, trade.held, trade.aged, trade.taken_off,
                    trade.partly_ended);
  }
};

template <typename Kind>
struct Stored<Remembered<Kind>> {
  static auto Fields(auto& kept) { return std::tie(kept.fact, kept.aged); }
};

PLIMSOLL_STORED(OrderState, placed, resolved, filled, open, aged);
PLIMSOLL_STORED(PositionState, carried, trades, now);
// It is stored as a plain map is, wherever its entries are.
template <typename Id, typename Entry>
struct Stored<ArchivedMap<Id, Entry>> {
  static void Put(Writer& out, const ArchivedMap<Id, Entry>& map) {
    if (map.archived() == 0) return out.Put(map.in_memory());
    out.Put(map.in_memory().size() + map.archived());
    out.PutLong([&map](const Sink& sink) {
      std::string bytes;
      map.ForEachInOrder([&](const Entry& entry) {
        bytes.clear();
        Writer(bytes).PutFields(IdOf(entry), entry);
        sink(bytes);
      });
    });
  }

  static void Get(Reader& in, ArchivedMap<Id, Entry>& map) {
    for (auto left = in.Take<size_t>(); left > 0; --left) {
      auto [id, entry] = in.Take<std::pair<Id, Entry>>();
      Expect(IdOf(entry) == id, "an order is under another's id");
      map.Add(std::move(entry));
      if (in.archive() != nullptr) map.MoveTo(*in.archive(), 1);
    }
  }
};

// The first three kinds of remembered facts are stored in the middle. Any later kind comes at the
// end, where a field that is added changes no old bytes.
template <>
struct Stored<LedgerState> {
  static auto Fields(auto& state) {
    return std::apply(
        [&](auto& moves, auto& ends, auto& restrictions, auto&... later) {
          return std::tie(state.balances, state.arrears, state.positions, moves,
                          state.order_changes, ends, restrictions, state.trades, state.orders,
                          state.trade_outs, state.house, later...);
        },
        state.remembered);
  }
};

// Each code is its accounts in the order of their opening, what it may do, its condition, the
// conditions of its accounts, and its calls.
template <>
struct Stored<std::map<AccountId, AccountTree>> {
  static void Put(Writer& out, const std::map<AccountId, AccountTree>& codes) {
    const CallLog no_calls;
    out.Put(codes.size());
    for (const auto& [code, tree] : codes) {
      std::vector<std::pair<AccountTerms, const LedgerState&>> accounts;
      accounts.reserve(tree.size());
      for (Node node = 0; node < tree.size(); ++node)
        accounts.emplace_back(tree.TermsOf(node), tree.ledger(node).state());
      out.PutFields(accounts, tree.restriction(), tree.condition(), tree.Conditions(),
                    out.purpose() == Purpose::kHash ? no_calls : tree.calls());
    }
  }

  static void Get(Reader& in, std::map<AccountId, AccountTree>& codes) {
    for (auto left = in.Take<size_t>(); left > 0; --left) {
      auto [accounts, restriction, condition, conditions, calls] =
          in.Take<std::tuple<std::vector<std::pair<AccountTerms, LedgerState>>, Trading,
                             CodeCondition, AccountConditions, CallLog>>();
      Expect(!accounts.empty(), "a code has no account");
      AccountTree tree(accounts.front().first.account);
      tree.Restore(restriction, std::move(condition));
      for (auto& [terms, ledger] : accounts) {
        Expect(tree.Fits(terms), "an account is out of place");
        tree.Restore(tree.Define(terms), std::move(ledger));
      }
      const auto is_here = [&](Node node) { return node < tree.size(); };
      Expect(std::ranges::all_of(conditions.closed, is_here) &&
                 std::ranges::all_of(std::views::keys(conditions.restricted), is_here),
             "a condition is of no account");
      tree.Restore(conditions, calls.NextNumber() == 1
                                   ? nullptr
                                   : std::make_shared<const CallLog>(std::move(calls)));
      codes.emplace(accounts.front().first.account, std::move(tree));
    }
  }
};

PLIMSOLL_STORED(MarketLog, entries, last_clearing, aged);
PLIMSOLL_STORED(ShiftLog, proposals, automatic, events);
PLIMSOLL_STORED(CodeTransfer, id, to, as_of, market_version, codes, statements, unrecorded_until);
PLIMSOLL_STORED(MoveLog, leaving, last_id, last_refusal);
PLIMSOLL_STORED(CancellationLog, entries);
PLIMSOLL_STORED(BookState, market, codes, market_log, shifts, statements, moves, cancellations);

}  // namespace plimsoll::codec
