#pragma once

#include "plimsoll/engine/scenario/settings.h"
#include "plimsoll/server/journal/stored_values.h"

// How a market is stored: as it was read, histories and all, so that a restart reads no file.
namespace plimsoll::codec {

PLIMSOLL_STORED(Observation, date, value);

template <>
struct Stored<std::shared_ptr<const Series>> {
  static void Put(Writer& out, const std::shared_ptr<const Series>& series) {
    out.Put(series != nullptr);
    if (series) out.PutFields(series->source(), series->observations());
  }
  static void Get(Reader& in, std::shared_ptr<const Series>& series) {
    series = nullptr;
    if (!in.Take<bool>()) return;
    auto [source, observations] = in.Take<std::pair<std::string, std::vector<Observation>>>();
    Expect(std::ranges::adjacent_find(observations, std::greater_equal(), &Observation::date) ==
               observations.end(),
           "a history is out of order");
    series = std::make_shared<Series>(std::move(source), std::move(observations));
  }
};

// By its days and not by its name, since another QuantLib may know other holidays.
template <>
struct Stored<std::shared_ptr<const Calendar>> {
  static void Put(Writer& out, const std::shared_ptr<const Calendar>& calendar) {
    out.Put(calendar->exceptions());
  }
  static void Get(Reader& in, std::shared_ptr<const Calendar>& calendar) {
    std::vector<Date> holidays;
    std::vector<Date> working_days;
    for (const Date day : in.Take<std::vector<Date>>()) {
      Expect(day.IsSupported(), "a holiday is out of range");
      (day.IsWeekend() ? working_days : holidays).push_back(day);
    }
    calendar = holidays.empty() && working_days.empty()
                   ? std::make_shared<Calendar>()
                   : std::make_shared<Calendar>(std::nullopt, holidays, working_days);
  }
};

PLIMSOLL_STORED(Factor, name, kind, change, value, history, max_jump, cleared, proxy);
PLIMSOLL_STORED(ParQuote, kind, series, convention, csa);
PLIMSOLL_STORED(QuoteConventions, calendar, start_days, deposit_day_count, swap_day_count,
                swap_frequency, against);
PLIMSOLL_STORED(Pillar, tenor, factor, quote);
PLIMSOLL_STORED(Curve, name, compounding, pillars, conventions, interpolation);
PLIMSOLL_STORED(Currency, name, fx, discount, calendar, collateral, discount_under_csa, volatility,
                penalty_rate, overdraft_rate, exercise_rates, last_known_year);
PLIMSOLL_STORED(NamedCalendar, name, calendar, last_known_year);
PLIMSOLL_STORED(FormerCalendars, until, by_owner);
PLIMSOLL_STORED(CouponTerms, day_count, fixing_days, overnight, averaging);
PLIMSOLL_STORED(FormerFixings, until, index, values, terms);
PLIMSOLL_STORED(RateIndex, name, currency, curve, tenor, day_count, fixing_days, fixings, overnight,
                calendar, last_known_year, averaging);

template <>
struct Stored<Convention> {
  static auto Fields(auto& convention) {
#define PLIMSOLL_TIE_TERM(type, name) , convention.name
    return std::tie(convention.name, convention.start_days,
                    convention.tenors PLIMSOLL_CONVENTION_TERMS(PLIMSOLL_TIE_TERM));
#undef PLIMSOLL_TIE_TERM
  }
};

PLIMSOLL_STORED(Smile, s, a, b, c, d, e);
PLIMSOLL_STORED(WidenedLimit, side, price);
PLIMSOLL_STORED(Future, name, underlying, expiry, settlement_price, limit, tick, tick_value,
                min_margin, fx_addon, model, smile, widenings, settled, is_added);
PLIMSOLL_STORED(ListedOption, name, future, call, strike, expiry, style, volatility,
                settlement_price, final_price, is_added);
PLIMSOLL_STORED(ListedData, price_points, volatility_multipliers, spreads, futures, options,
                short_option_minimum);

PLIMSOLL_STORED(Bond, name, origin, currency, curve, face, coupon, period, maturity, price, haircut,
                spread, redeemed);

PLIMSOLL_STORED(KeyTerm, days, swap, risk);
PLIMSOLL_STORED(AppliedShift, kind, side, days, size);
PLIMSOLL_STORED(Commodity, name, price, margin_rates, concentration_limits, x, swapx, w, swapw,
                shift, penalty_rate, terms, shifts);

PLIMSOLL_STORED(MarketData, as_of, max_stale_days, dates, factors, curves, currencies, indices,
                listed, commodities, former_calendars, unrecorded_until, former_fixings, relisted,
                calendars, conventions, bonds);

template <typename Number>
struct Stored<LiveValue<Number>> {
  static auto Fields(auto& live) {
    auto& [date, value, in_files, observed, files_unknown] = live;
    return std::tie(date, value, in_files, observed, files_unknown);
  }
};

PLIMSOLL_STORED(LiveObservation, value, in_files);
PLIMSOLL_STORED(LiveValues, rates, prices, histories);

PLIMSOLL_STORED(Orders, first, second);
PLIMSOLL_STORED(ModelForm, variance, arma, order, constant, distribution, lambda);
PLIMSOLL_STORED(VolatilityModel, variance, mean, ar, ma, omega, alpha, alpha_down, beta, theta,
                gamma, shape);
PLIMSOLL_STORED(FactorSettings, form, model, fallback, max_volatility_change, max_volatility,
                min_volatility, floor_window, min_move);
PLIMSOLL_STORED(MeasureSettings, measure, confidence);
PLIMSOLL_STORED(SimulationSettings, scenarios, horizon, measure, groups, combine);
PLIMSOLL_STORED(Period, first, last);

template <typename Set>
auto& SharedPart(Set& set) {
  return static_cast<
      std::conditional_t<std::is_const_v<Set>, const SimulationSettings, SimulationSettings>&>(set);
}

template <>
struct Stored<HistoricalSettings> {
  static auto Fields(auto& set) { return std::tie(SharedPart(set), set.stress); }
};

template <>
struct Stored<FhsSettings> {
  static auto Fields(auto& set) {
    return std::tie(SharedPart(set), set.window, set.seed, set.residuals_until, set.factors);
  }
};

PLIMSOLL_STORED(Shift, factor, kind, size);
PLIMSOLL_STORED(NamedScenario, name, shifts);
PLIMSOLL_STORED(HypotheticalSettings, measure, scenarios);
PLIMSOLL_STORED(ConcentrationLevel, above, rate);
PLIMSOLL_STORED(ConcentrationSettings, name, factors, levels);
PLIMSOLL_STORED(RiskSettings, historical, fhs, hypothetical, event_terms, event_basis,
                concentrations);
PLIMSOLL_STORED(StandardTenors, swaps, forwards);
PLIMSOLL_STORED(SpeedSettings, standard, cache_bytes);
PLIMSOLL_STORED(OrderControls, value_bands, rate_bands, largest_orders, check_ticks);
PLIMSOLL_STORED(Controls, largest_moves, longest_step_days, orders, open_accounts);
PLIMSOLL_STORED(CallSettings, margin_deadline_seconds, cash_deadline_seconds, when_overdue);
PLIMSOLL_STORED(MarketDefinition, data, risk, speed, notes, fingerprint, version, controls, live,
                calls, saved_stresses);

}  // namespace plimsoll::codec
