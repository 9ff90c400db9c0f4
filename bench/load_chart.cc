#include "plimsoll/bench/load_chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace plimsoll {
namespace {

// An axis from 10^first to 10^last, drawn between the coordinates `from` and `to`.
struct LogAxis {
  double At(double value) const {
    return from + ((to - from) * (std::log10(value) - first) / (last - first));
  }

  int first;
  int last;
  double from;
  double to;
};

LogAxis AxisOver(double least, double most, double from, double to) {
  return {static_cast<int>(std::floor(std::log10(least))),
          static_cast<int>(std::floor(std::log10(most))) + 1, from, to};
}

std::string Caption(double x, double y, std::string_view anchor, std::string_view text,
                    std::string_view colour = "#333") {
  return fmt::format(R"(<text x="{:.0f}" y="{:.0f}" text-anchor="{}" fill="{}">{}</text>)"
                     "\n",
                     x, y, anchor, colour, text);
}

std::string GridOf(const LogAxis& x, const LogAxis& y) {
  std::string svg;
  for (int power = x.first; power <= x.last; ++power) {
    const double value = std::pow(10, power);
    svg += fmt::format(R"(<path d="M{:.0f} {}V{}" stroke="#ddd"/>)", x.At(value), y.from, y.to);
    svg += Caption(x.At(value), y.from + 18, "middle", fmt::format("{:.0f}", value));
  }
  for (int power = y.first; power <= y.last; ++power) {
    const double value = std::pow(10, power);
    svg += fmt::format(R"(<path d="M{} {:.0f}H{}" stroke="#ddd"/>)", x.from, y.At(value), x.to);
    svg += Caption(x.from - 8, y.At(value) + 4, "end", fmt::format("{:.0f}", value));
  }
  return svg + Caption((x.from + x.to) / 2, y.from + 40, "middle", "checks offered a second") +
         Caption(x.from, y.to - 12, "start", "microseconds from when each was due");
}

}  // namespace

std::string LoadChart(std::span<const LoadPoint> curve) {
  const auto [slowest, fastest] = std::ranges::minmax(curve, {}, &LoadPoint::per_second);
  const double least = std::ranges::min(curve, {}, [](const LoadPoint& point) {
                         return point.timing.p50;
                       }).timing.p50;
  const double most = std::ranges::max(curve, {}, [](const LoadPoint& point) {
                        return point.timing.p999;
                      }).timing.p999;
  const LogAxis x = AxisOver(static_cast<double>(slowest.per_second),
                             static_cast<double>(fastest.per_second), 70, 560);
  const LogAxis y = AxisOver(least, most, 310, 30);
  std::string svg =
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 360" font-family="sans-serif" font-size="13">)"
      R"(<rect width="720" height="360" fill="#fff"/>)"
      "\n" +
      GridOf(x, y);
  std::map<std::string, std::vector<LoadPoint>> paths;
  for (const LoadPoint& point : curve) paths[point.path].push_back(point);
  struct Line {
    const char* name;
    double Timing::* value;
    const char* dashes;
  };
  double legend = y.to;
  for (const auto& [path, points] : paths) {
    const char* colour = path == "gateway" ? "#0b62a4" : "#b4500a";
    for (const Line& line : {Line{"p99.9", &Timing::p999, "2 3"},
                             {"p99", &Timing::p99, "7 3"},
                             {"p50", &Timing::p50, "none"}}) {
      legend += 20;
      std::string steps = fmt::format("M575 {}h28", legend - 4);
      for (const LoadPoint& point : points) {
        steps += fmt::format("{}{:.1f} {:.1f}", &point == &points.front() ? 'M' : 'L',
                             x.At(static_cast<double>(point.per_second)),
                             y.At(point.timing.*line.value));
      }
      svg += fmt::format(
          R"(<path d="{}" fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{}"/>)", steps,
          colour, line.dashes);
      svg += Caption(610, legend, "start", fmt::format("{} {}", path, line.name), colour);
    }
  }
  return svg + "</svg>\n";
}

}  // namespace plimsoll
