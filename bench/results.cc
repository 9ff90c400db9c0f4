#include "plimsoll/bench/results.h"

#include <sys/resource.h>

#include <algorithm>

#include "plimsoll/clients/report/text_table.h"
#include "plimsoll/engine/core/status.h"
#include "plimsoll/server/json/json_writer.h"

namespace plimsoll {

Timing::Timing(std::vector<double> microseconds) : samples(microseconds.size()) {
  PLIMSOLL_CHECK(samples > 0);
  std::ranges::sort(microseconds);
  p50 = microseconds[samples / 2];
  p99 = microseconds[samples * 99 / 100];
  p999 = microseconds[samples * 999 / 1000];
}

double PeakMebibytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

void Results::Note(std::string name, std::string text) {
  notes_.emplace_back(std::move(name), std::move(text));
}

void Results::Figure(std::string name, double value) {
  figures_.emplace_back(std::move(name), value);
}

double Results::Time(std::string name, std::vector<double> microseconds) {
  return timings_.emplace_back(std::move(name), Timing(std::move(microseconds))).second.p50;
}

void Results::AtLoad(const std::string& path, size_t per_second, std::vector<double> microseconds) {
  Time(fmt::format("{}_at_{}_a_second", path, per_second), std::move(microseconds));
  curve_.push_back({path, per_second, timings_.back().second});
}

void Results::AtLeast(std::string name, double ratio, double target) {
  ratios_.push_back({std::move(name), ratio, fmt::format("at least {}", target), ratio >= target});
}

void Results::AtMost(std::string name, double ratio, double target) {
  ratios_.push_back({std::move(name), ratio, fmt::format("at most {}", target), ratio <= target});
}

std::string Results::ToText() const {
  const auto fixed = [](double value) { return fmt::format("{:.2f}", value); };
  std::string text;
  for (const auto& [name, note] : notes_) text += fmt::format("{}: {}\n", name, note);
  TextTable timings({"microseconds", "samples", "p50", "p99", "p99.9"}, 1);
  for (const auto& [name, timing] : timings_) {
    timings.AddRow({name, std::to_string(timing.samples), fixed(timing.p50), fixed(timing.p99),
                    fixed(timing.p999)});
  }
  text += "\n" + timings.ToString();
  TextTable figures({"figure", "value"}, 1);
  for (const auto& [name, value] : figures_) figures.AddRow({name, fixed(value)});
  if (!figures_.empty()) text += "\n" + figures.ToString();
  TextTable ratios({"ratio", "target", "value"}, 2);
  for (const Ratio& ratio : ratios_) {
    ratios.AddRow({ratio.name, ratio.target, fixed(ratio.value), ratio.met ? "met" : "MISSED"});
  }
  if (!ratios_.empty()) text += "\n" + ratios.ToString();
  return text;
}

std::string Results::ToJson() const {
  JsonWriter json;
  for (const auto& [name, note] : notes_) json.Field(name, note);
  json.Object("ratios", [&] {
    for (const Ratio& ratio : ratios_) json.Field(ratio.name, ratio.value);
  });
  json.Object("microseconds", [&] {
    for (const auto& entry : timings_) {
      json.Object(entry.first, [&] {
        json.Field("samples", entry.second.samples);
        json.Field("p50", entry.second.p50);
        json.Field("p99", entry.second.p99);
        json.Field("p99.9", entry.second.p999);
      });
    }
  });
  json.Object("figures", [&] {
    for (const auto& [name, value] : figures_) json.Field(name, value);
  });
  return json.Finish();
}

}  // namespace plimsoll
