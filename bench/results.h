#pragma once

#include <chrono>
#include <string>
#include <utility>
#include <vector>

namespace plimsoll {

class Stopwatch {
 public:
  double Seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// Calls `work`, adds its time to `microseconds`, and returns what it gave.
template <typename Work>
auto Timed(std::vector<double>& microseconds, const Work& work) {
  const Stopwatch stopwatch;
  auto result = work();
  const double seconds = stopwatch.Seconds();
  microseconds.push_back(1e6 * seconds);
  return result;
}

// The percentiles of some samples, in microseconds. There must be at least one sample.
struct Timing {
  explicit Timing(std::vector<double> microseconds);

  size_t samples = 0;
  double p50 = 0;
  double p99 = 0;
  double p999 = 0;
};

// The process's peak resident memory so far.
double PeakMebibytes();

// The latency of one transport, named by `path`, at one offered load.
struct LoadPoint {
  std::string path;
  size_t per_second;
  Timing timing;
};

// What a run has measured, in the order that it was added.
class Results {
 public:
  void Note(std::string name, std::string text);
  void Figure(std::string name, double value);
  // Records the samples' percentiles, and returns their median.
  double Time(std::string name, std::vector<double> microseconds);
  void AtLoad(const std::string& path, size_t per_second, std::vector<double> microseconds);
  // These two record a ratio, and whether it meets its target.
  void AtLeast(std::string name, double ratio, double target);
  void AtMost(std::string name, double ratio, double target);

  const std::vector<LoadPoint>& curve() const { return curve_; }
  std::string ToText() const;
  std::string ToJson() const;

 private:
  struct Ratio {
    std::string name;
    double value;
    std::string target;
    bool met;
  };

  std::vector<std::pair<std::string, std::string>> notes_;
  std::vector<std::pair<std::string, double>> figures_;
  std::vector<std::pair<std::string, Timing>> timings_;
  std::vector<Ratio> ratios_;
  std::vector<LoadPoint> curve_;
};

}  // namespace plimsoll
