#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"

namespace plimsoll {

// How a request came in.
enum class Transport : uint8_t { kGrpc, kGateway, kHttp };

constexpr Names<Transport, 3> NamesOf(Transport /*tag*/) {
  return {
      {{Transport::kGrpc, "grpc"}, {Transport::kGateway, "gateway"}, {Transport::kHttp, "http"}}};
}

// What is timed: a trading command, or an answer's wait for the disk.
enum class Step : uint8_t { kCheck, kPlace, kAmend, kCancel, kFill, kTrade, kEndTrade, kSettle };

constexpr Names<Step, 8> NamesOf(Step /*tag*/) {
  return {{{Step::kCheck, "check"},
           {Step::kPlace, "place"},
           {Step::kAmend, "amend"},
           {Step::kCancel, "cancel"},
           {Step::kFill, "fill"},
           {Step::kTrade, "trade"},
           {Step::kEndTrade, "end_trade"},
           {Step::kSettle, "settle"}}};
}

// A server's counters and histograms. Thread-safe, and counting allocates nothing.
class Metrics {
 public:
  struct Latency {
    Transport transport;
    Step step;
    std::vector<uint64_t>
        counts;  // up to each bound, from the one before; and then beyond the last
  };
  struct Reading {
    std::string name;  // after "plimsoll_"
    std::string help;
    double value = 0;
    // A label's name and value, if several readings in a row share the name.
    std::optional<std::pair<std::string, std::string>> label;
  };

  static const std::vector<double>& Bounds();  // in seconds

  Metrics();
  Metrics(const Metrics&) = delete;
  Metrics& operator=(const Metrics&) = delete;
  ~Metrics();

  void CountRequest(Transport transport, absl::StatusCode outcome);
  void CountDecision(Reason reason);
  void Time(Transport transport, Step step, std::chrono::nanoseconds taken);

  std::vector<Latency> Latencies() const;  // of the steps that have been taken
  // In Prometheus's text format, with these as gauges.
  std::string ToText(std::span<const Reading> readings) const;

 private:
  struct Series;
  std::unique_ptr<Series> series_;
};

// Runs `work`, and times it if there are metrics.
template <typename Work>
auto TimeStep(Metrics* metrics, Transport transport, Step step, const Work& work) {
  if (metrics == nullptr) return work();
  const auto start = std::chrono::steady_clock::now();
  auto result = work();
  metrics->Time(transport, step, std::chrono::steady_clock::now() - start);
  return result;
}

}  // namespace plimsoll
