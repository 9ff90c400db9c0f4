#include "plimsoll/clients/cli/models/backtest_chart.h"

#include <algorithm>
#include <cmath>

#include "plimsoll/clients/cli/models/backtest_report.h"
#include "plimsoll/clients/report/quoting.h"

namespace plimsoll {
namespace {

constexpr double kLeft = 56;
constexpr double kRight = 970;
constexpr double kTop = 12;
constexpr double kBottom = 312;

std::string ShortAmount(double amount) {
  for (const auto& [size, letter] : {std::pair{1e12, "T"}, {1e9, "B"}, {1e6, "M"}, {1e3, "k"}}) {
    if (amount >= size) return fmt::format("{:g}{}", amount / size, letter);
  }
  return fmt::format("{:g}", amount);
}

// The scale is logarithmic: a crisis would otherwise flatten every calm year.
class Chart {
 public:
  Chart(const std::vector<Date>& dates, const MarginTrack& combined) : dates_(dates) {
    high_ = 1.2 *
            std::max({std::ranges::max(combined.margins), std::ranges::max(combined.losses), 1.0});
    low_ = std::clamp(std::ranges::min(combined.margins) / 5, high_ / 1e4, high_ / 10);
  }

  double X(Date date) const {
    const int span = std::max(1, dates_.back() - dates_.front());
    return kLeft + ((kRight - kLeft) * (date - dates_.front()) / span);
  }

  double Y(double amount) const {
    return kBottom -
           ((kBottom - kTop) * std::log(std::max(amount, low_) / low_) / std::log(high_ / low_));
  }

  std::string Axes() const {
    std::string svg;
    for (auto power = static_cast<int>(std::floor(std::log10(low_))); std::pow(10, power) < high_;
         ++power) {
      for (const double digit : {1, 2, 5}) {
        const double amount = digit * std::pow(10, power);
        if (amount < low_ || amount > high_) continue;
        svg += fmt::format(
            R"(<path class="grid" d="M{0} {2:.1f}H{1}"/><text x="{3}" y="{2:.1f}" dy="4" text-anchor="end">{4}</text>)",
            kLeft, kRight, Y(amount), kLeft - 6, ShortAmount(amount));
      }
    }
    for (const auto& [date, label] : DateTicks()) {
      svg += fmt::format(
          R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4}</text>)",
          X(date), kTop, kBottom + 4, kBottom + 18, label);
    }
    return svg;
  }

  std::string Losses(const MarginTrack& track) const {
    std::string path;
    for (size_t day = 0; day < dates_.size(); ++day) {
      if (track.losses[day] <= low_) continue;
      path += fmt::format("M{:.1f} {}V{:.1f}", X(dates_[day]), kBottom, Y(track.losses[day]));
    }
    const double width =
        std::clamp((kRight - kLeft) / static_cast<double>(2 * dates_.size()), 0.6, 8.0);
    return fmt::format(R"(<path class="loss" stroke-width="{:.1f}" d="{}"/>)", width, path);
  }

  std::string Margin(const MarginTrack& track) const {
    std::string points;
    for (size_t day = 0; day < dates_.size(); ++day) {
      points += fmt::format("{:.1f},{:.1f} ", X(dates_[day]), Y(track.margins[day]));
    }
    return fmt::format(R"(<polyline class="{}" points="{}"/>)", track.name, points);
  }

  std::string Exceptions(const MarginTrack& track) const {
    std::string svg;
    for (const size_t day : track.ExceptionDays()) {
      svg += fmt::format(
          R"(<circle class="exception" cx="{:.1f}" cy="{:.1f}" r="3.5"><title>{}: loss {}, margin {}</title></circle>)",
          X(dates_[day]), Y(track.losses[day]), dates_[day].ToString(),
          FormatAmount(track.losses[day]), FormatAmount(track.margins[day]));
    }
    return svg;
  }

 private:
  // The axis marks the first days of months or of years, a dozen at most.
  std::vector<std::pair<Date, std::string>> DateTicks() const {
    const int months = (dates_.back() - dates_.front()) / 30;
    if (months < 2)
      return {{dates_.front(), dates_.front().ToString()},
              {dates_.back(), dates_.back().ToString()}};
    int step = 12 * (1 + (months / 144));
    for (const int finer : {6, 3, 1}) step = months <= 12 * finer ? finer : step;
    std::vector<std::pair<Date, std::string>> ticks;
    const Date new_year =
        Date::FromCivil(dates_.front().ToCivil().year, 1, 1).value_or(dates_.front());
    for (Date date = new_year; date <= dates_.back(); date = date + Tenor::Months(step)) {
      if (date >= dates_.front())
        ticks.emplace_back(date, date.ToString().substr(0, step < 12 ? 7 : 4));
    }
    return ticks;
  }

  const std::vector<Date>& dates_;
  double low_;
  double high_;
};

}  // namespace

std::string BacktestChart(const std::vector<Date>& dates, const AccountBacktest& account) {
  const MarginTrack& combined = account.tracks.back();
  const Chart chart(dates, combined);
  std::string svg = fmt::format(
      R"(<svg viewBox="0 0 1010 336" role="img" aria-label="Margin and the loss that followed, for {}">)",
      HtmlText(account.account.text()));
  svg += chart.Axes() + chart.Losses(combined);
  for (const MarginTrack& track : account.tracks) svg += chart.Margin(track);
  return svg + chart.Exceptions(combined) + "</svg>\n";
}

}  // namespace plimsoll
