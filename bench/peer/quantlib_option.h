#pragma once

#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/vanilla/analyticeuropeanengine.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>

#include <array>

#include "plimsoll/bench/peer/quantlib_market.h"

namespace plimsoll {

// An FX option on QuantLib's analytic engine, over four quotes: the quickest way that it has.
class PeerOption {
 public:
  // The exchange rate; then, to expiry, both continuous zero rates (foreign first) and the
  // volatility.
  using Inputs = std::array<double, 4>;

  PeerOption(bool call, double strike, const ql::Date& expiry)
      : option_(ql::ext::make_shared<ql::PlainVanillaPayoff>(
                    call ? ql::Option::Call : ql::Option::Put, strike),
                ql::ext::make_shared<ql::EuropeanExercise>(expiry)) {
    for (auto& quote : quotes_) quote = ql::ext::make_shared<ql::SimpleQuote>();
    const ql::Date today = ql::Settings::instance().evaluationDate();
    const auto quote = [&](size_t i) { return ql::Handle<ql::Quote>(quotes_.at(i)); };
    const auto curve = [&](size_t i) {
      return ql::Handle<ql::YieldTermStructure>(
          ql::ext::make_shared<ql::FlatForward>(today, quote(i), ql::Actual365Fixed()));
    };
    const ql::Handle<ql::BlackVolTermStructure> volatility(
        ql::ext::make_shared<ql::BlackConstantVol>(today, ql::NullCalendar(), quote(3),
                                                   ql::Actual365Fixed()));
    option_.setPricingEngine(ql::ext::make_shared<ql::AnalyticEuropeanEngine>(
        ql::ext::make_shared<ql::GarmanKohlagenProcess>(quote(0), curve(1), curve(2), volatility)));
  }

  double Value(const Inputs& inputs) {
    for (size_t i = 0; i < inputs.size(); ++i) quotes_.at(i)->setValue(inputs.at(i));
    return option_.NPV();
  }

 private:
  std::array<ql::ext::shared_ptr<ql::SimpleQuote>, 4> quotes_;
  ql::VanillaOption option_;
};

}  // namespace plimsoll
