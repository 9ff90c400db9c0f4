#pragma once

#include <chrono>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "plimsoll/engine/ledger/answers.h"

// This folder counts requests and decisions, and times commands, for Prometheus and the monitor.
namespace plimsoll {

// How a request came in. The metrics call this label "way".
enum class Transport : uint8_t { kGrpc, kGateway, kHttp };

constexpr Names<Transport, 3> NamesOf(Transport /*tag*/) {
  return {
      {{Transport::kGrpc, "grpc"}, {Transport::kGateway, "gateway"}, {Transport::kHttp, "http"}}};
}

// What is timed: a trading command, or with kSettle an answer's wait for the journal.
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
    // counts[i] is for times above Bounds()[i - 1] and up to Bounds()[i]. The last is for the rest.
    std::vector<uint64_t> counts;
  };
  // The present value of a gauge.
  struct Reading {
    std::string name;  // It is exported with "plimsoll_" in front.
    std::string help;
    double value = 0;
    // Consecutive readings with one name are told apart by this label's name and value.
    std::optional<std::pair<std::string, std::string>> label;
  };

  // The upper bounds of the histograms' buckets, in seconds.
  static const std::vector<double>& Bounds();

  Metrics();
  Metrics(const Metrics&) = delete;
  Metrics& operator=(const Metrics&) = delete;
  ~Metrics();

  void CountRequest(Transport transport, absl::StatusCode outcome);
  void CountDecision(Reason reason);
  void CountFill(std::optional<FillFlag> flag);  // Only a flagged fill is counted.
  void Time(Transport transport, Step step, std::chrono::nanoseconds taken);

  std::vector<Latency> Latencies() const;  // Leaves out the steps that have never been timed.
  // Returns all the metrics in Prometheus's text format, followed by `readings` as gauges.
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
