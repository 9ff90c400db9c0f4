#include "plimsoll/server/metrics/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include <map>

namespace plimsoll {
namespace {

constexpr std::array<const char*, 5> kOutcomes = {"ok", "bad_input", "denied", "limited", "failed"};

size_t OutcomeOf(absl::StatusCode code) {
  // A stream ends as cancelled when its reader leaves, which is no failure.
  if (code == absl::StatusCode::kOk || code == absl::StatusCode::kCancelled) return 0;
  if (code == absl::StatusCode::kUnauthenticated || code == absl::StatusCode::kPermissionDenied)
    return 2;
  if (code == absl::StatusCode::kResourceExhausted) return 3;
  return IsBadInput(absl::Status(code, "")) ? 1 : 4;
}

}  // namespace

struct Metrics::Series {
  prometheus::Registry registry;
  std::map<std::pair<Transport, size_t>, prometheus::Counter*> requests;
  std::map<Reason, prometheus::Counter*> decisions;
  std::map<FillFlag, prometheus::Counter*> flagged_fills;
  std::map<std::pair<Transport, Step>, prometheus::Histogram*> latencies;
};

const std::vector<double>& Metrics::Bounds() {
  static const std::vector<double> bounds = {1e-6, 2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4,
                                             2e-4, 5e-4, 1e-3, 2e-3, 5e-3, 0.01, 0.02,
                                             0.05, 0.1,  0.2,  0.5,  1};
  return bounds;
}

Metrics::Metrics() : series_(std::make_unique<Series>()) {
  auto& requests = prometheus::BuildCounter()
                       .Name("plimsoll_requests_total")
                       .Help("Calls, frames and HTTP requests that have ended. A refusal is ok.")
                       .Register(series_->registry);
  auto& decisions = prometheus::BuildCounter()
                        .Name("plimsoll_decisions_total")
                        .Help("Answers to checks, orders and amendments.")
                        .Register(series_->registry);
  auto& latencies =
      prometheus::BuildHistogram()
          .Name("plimsoll_step_seconds")
          .Help("Time in the engine and the journal's write; for settle, the wait for the disk.")
          .Register(series_->registry);
  for (const auto& [transport, transport_name] : NamesOf(Transport{})) {
    const std::string name(transport_name);
    for (size_t outcome = 0; outcome < kOutcomes.size(); ++outcome)
      series_->requests[{transport, outcome}] =
          &requests.Add({{"way", name}, {"outcome", kOutcomes[outcome]}});
    if (transport == Transport::kHttp) continue;
    for (const auto& [step, step_name] : NamesOf(Step{}))
      series_->latencies[{transport, step}] =
          &latencies.Add({{"way", name}, {"step", std::string(step_name)}}, Bounds());
  }
  for (const auto& [reason, name] : NamesOf(Reason{})) {
    const char* accepted = reason < Reason::kInsufficientLimit ? "true" : "false";
    series_->decisions[reason] =
        &decisions.Add({{"reason", std::string(name)}, {"accepted", accepted}});
  }
  auto& fills = prometheus::BuildCounter()
                    .Name("plimsoll_flagged_fills_total")
                    .Help("Fills of orders that were cancelled, refused or already full.")
                    .Register(series_->registry);
  for (const auto& [flag, name] : NamesOf(FillFlag{}))
    series_->flagged_fills[flag] = &fills.Add({{"flag", std::string(name)}});
}

Metrics::~Metrics() = default;

void Metrics::CountRequest(Transport transport, absl::StatusCode outcome) {
  series_->requests.at({transport, OutcomeOf(outcome)})->Increment();
}

void Metrics::CountDecision(Reason reason) {
  if (const auto found = series_->decisions.find(reason); found != series_->decisions.end())
    found->second->Increment();
}

void Metrics::CountFill(std::optional<FillFlag> flag) {
  if (flag) series_->flagged_fills.at(*flag)->Increment();
}

void Metrics::Time(Transport transport, Step step, std::chrono::nanoseconds taken) {
  series_->latencies.at({transport, step})->Observe(std::chrono::duration<double>(taken).count());
}

std::vector<Metrics::Latency> Metrics::Latencies() const {
  std::vector<Latency> latencies;
  for (const auto& [key, histogram] : series_->latencies) {
    Latency latency{key.first, key.second};
    uint64_t before = 0;
    for (const auto& bucket : histogram->Collect().histogram.bucket)
      latency.counts.push_back(bucket.cumulative_count -
                               std::exchange(before, bucket.cumulative_count));
    if (before > 0) latencies.push_back(std::move(latency));
  }
  return latencies;
}

std::string Metrics::ToText(std::span<const Reading> readings) const {
  std::vector<prometheus::MetricFamily> families = series_->registry.Collect();
  for (const Reading& reading : readings) {
    const std::string name = "plimsoll_" + reading.name;
    if (families.back().name != name)
      families.push_back({name, reading.help, prometheus::MetricType::Gauge, {}});
    prometheus::ClientMetric& metric = families.back().metric.emplace_back();
    metric.gauge.value = reading.value;
    if (reading.label) metric.label.push_back({reading.label->first, reading.label->second});
  }
  return prometheus::TextSerializer().Serialize(families);
}

}  // namespace plimsoll
