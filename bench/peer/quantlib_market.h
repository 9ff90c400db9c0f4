#pragma once

#include <ql/indexes/iborindex.hpp>
#include <ql/settings.hpp>
#include <ql/termstructures/volatility/equityfx/blackvariancecurve.hpp>
#include <ql/termstructures/yield/discountcurve.hpp>
#include <ql/termstructures/yield/zerocurve.hpp>
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/time/daycounters/actualactual.hpp>
#include <ql/time/daycounters/thirty360.hpp>

#include <map>

#include "plimsoll/engine/markets/market.h"

// Our market in QuantLib's terms.
namespace plimsoll {

namespace ql = QuantLib;

inline ql::Date ToPeer(Date date) {
  const Date::Civil civil = date.ToCivil();
  return {civil.day, static_cast<ql::Month>(civil.month), civil.year};
}

inline ql::Period ToPeer(Tenor tenor) {
  // A QuantLib calendar counts a period of days as business days, so whole weeks go as weeks.
  if (tenor.unit == Tenor::Unit::kDays && tenor.count % 7 == 0) return {tenor.count / 7, ql::Weeks};
  return {tenor.count, tenor.unit == Tenor::Unit::kDays ? ql::Days : ql::Months};
}

inline ql::DayCounter ToPeer(DayCount day_count) {
  if (day_count == DayCount::kActual360) return ql::Actual360();
  if (day_count == DayCount::kActualActualIsda) return ql::ActualActual(ql::ActualActual::ISDA);
  if (day_count == DayCount::kThirtyE360) return ql::Thirty360(ql::Thirty360::European);
  if (day_count == DayCount::kThirty360) return ql::Thirty360(ql::Thirty360::BondBasis);
  return ql::Actual365Fixed();
}

// Our list of business days, under QuantLib's rules for moving dates.
class PeerCalendar : public ql::Calendar {
 public:
  // `owner` is a currency or a named calendar.
  template <typename Owner>
    requires requires(Owner owner) { owner.calendar; }
  explicit PeerCalendar(const Owner& owner) {
    impl_ = ql::ext::make_shared<Days>(owner.name, owner.calendar);
  }

 private:
  class Days : public ql::Calendar::WesternImpl {
   public:
    Days(std::string name, std::shared_ptr<const plimsoll::Calendar> days)
        : name_(std::move(name)), days_(std::move(days)) {}
    std::string name() const override { return name_; }
    bool isBusinessDay(const ql::Date& date) const override {
      return days_->IsBusinessDay(Date::FromDays(static_cast<int>(date - epoch_)));
    }

   private:
    std::string name_;
    std::shared_ptr<const plimsoll::Calendar> days_;
    ql::Date epoch_{1, ql::January, 1970};
  };
};

class PeerMarket {
 public:
  explicit PeerMarket(const Market& market) : market_(market), data_(market.data()) {
    ql::Settings::instance().evaluationDate() = ToPeer(data_.as_of);
  }
  PeerMarket(const PeerMarket&) = delete;
  PeerMarket& operator=(const PeerMarket&) = delete;
  ~PeerMarket() { ql::IndexManager::instance().clearHistories(); }

  const MarketData& data() const { return data_; }
  ql::Handle<ql::YieldTermStructure> CurveAt(CurveId id) { return curves_[id]; }

  const Currency& CurrencyNamed(const std::string& name) const {
    return data_.currencies[name.empty() ? 0 : FindByName(data_.currencies, name, "").value()];
  }

  ql::Handle<ql::YieldTermStructure> Discount(const Currency& currency, const std::string& csa) {
    const auto special = currency.discount_under_csa.find(
        static_cast<CurrencyId>(&CurrencyNamed(csa) - data_.currencies.data()));
    return curves_[special != currency.discount_under_csa.end() ? special->second
                                                                : currency.discount.value_or(0)];
  }

  double Volatility(const Currency& currency, const ql::Date& expiry) const {
    std::vector<ql::Date> dates;
    std::vector<double> volatilities;
    for (const Pillar& pillar : currency.volatility) {
      dates.push_back(ToPeer(data_.as_of) + ToPeer(pillar.tenor));
      volatilities.push_back(Level(pillar.factor));
    }
    return ql::BlackVarianceCurve(ToPeer(data_.as_of), dates, volatilities, ql::Actual365Fixed(),
                                  false)
        .blackVol(expiry, 1, true);
  }

  double Rate(const Currency& currency) const { return currency.fx ? Level(*currency.fx) : 1; }

  ql::ext::shared_ptr<ql::IborIndex> Index(const std::string& name) {
    const RateIndex& ours = data_.indices[FindByName(data_.indices, name, "").value()];
    const PeerCalendar calendar(data_.currencies[ours.currency]);
    ql::ext::shared_ptr<ql::IborIndex> index =
        ours.overnight
            ? ql::ext::make_shared<ql::OvernightIndex>(name, 0, ql::Currency(), calendar,
                                                       ToPeer(ours.day_count), curves_[ours.curve])
            : ql::ext::make_shared<ql::IborIndex>(
                  name, ToPeer(ours.tenor), ours.fixing_days, ql::Currency(), calendar,
                  ql::ModifiedFollowing, false, ToPeer(ours.day_count), curves_[ours.curve]);
    if (ours.fixings && index->timeSeries().empty()) {
      ql::TimeSeries<double> fixings;
      for (const Observation& fixing : ours.fixings->UpTo(data_.as_of - (ours.overnight ? 1 : 0))) {
        fixings[ToPeer(fixing.date)] = fixing.value;
      }
      ql::IndexManager::instance().setHistory(index->name(), fixings);
    }
    return index;
  }

  // Rebuilds only the curves that have been asked for.
  void MoveTo(size_t scenario) {
    const bool moves = std::exchange(scenario_, scenario) != scenario;
    for (auto& [id, handle] : curves_) {
      if (moves || handle.empty()) handle.linkTo(BuildCurve(data_.curves[id]));
    }
  }

 private:
  double Level(FactorId factor) const { return market_.scenarios().levels[factor][scenario_]; }

  ql::ext::shared_ptr<ql::YieldTermStructure> BuildCurve(const Curve& curve) const {
    const ql::Date today = ToPeer(data_.as_of);
    const ql::DayCounter years = ql::Actual365Fixed();
    std::vector<ql::Date> dates = {today};
    std::vector<double> rates = {0};
    for (const Pillar& pillar : curve.pillars) {
      dates.push_back(today + ToPeer(pillar.tenor));
      const ql::InterestRate quote(
          Level(pillar.factor), years,
          curve.compounding == Compounding::kContinuous ? ql::Continuous : ql::Compounded,
          curve.compounding == Compounding::kSemiannual ? ql::Semiannual : ql::Annual);
      rates.push_back(quote.equivalentRate(ql::Continuous, ql::NoFrequency, 1).rate());
    }
    // The values are flat before the first pillar and after the last.
    rates.front() = rates[1];
    dates.push_back(ql::Date::maxDate());
    rates.push_back(rates.back());
    if (curve.interpolation == Interpolation::kLinear)
      return ql::ext::make_shared<ql::ZeroCurve>(dates, rates, years);
    std::vector<double> discounts(dates.size());
    for (size_t i = 0; i < dates.size(); ++i)
      discounts[i] = std::exp(-rates[i] * years.yearFraction(today, dates[i]));
    return ql::ext::make_shared<ql::DiscountCurve>(dates, discounts, years);
  }

  const Market& market_;
  const MarketData& data_;
  size_t scenario_ = 0;
  std::map<CurveId, ql::RelinkableHandle<ql::YieldTermStructure>> curves_;
};

}  // namespace plimsoll
