#include "server/daemon/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include <stdexcept>

namespace relocus::server {
namespace {

using prometheus::MetricType;

// Reads the gauges when they are asked for.
class Snapshot final : public prometheus::Collectable {
 public:
  explicit Snapshot(std::function<Gauges()> read) : read_(std::move(read)) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    const auto family = [](const char* name, const char* help, double value,
                           MetricType type = MetricType::Gauge) {
      prometheus::ClientMetric metric;
      metric.gauge.value = metric.counter.value = value;
      return prometheus::MetricFamily{name, help, type, {metric}};
    };
    const Gauges now = read_();
    return {family("relocus_jobs_running", "Jobs that run", now.load.running),
            family("relocus_jobs_waiting", "Jobs in the queue", now.load.waiting),
            family("relocus_memory_budget_bytes", "The memory budget", now.budget_bytes),
            family("relocus_memory_reserved_bytes", "The estimates of the admitted jobs",
                   now.load.reserved_bytes),
            family("relocus_memory_resident_bytes", "The memory in use", ResidentBytes()),
            family("relocus_log_lines_lost_total", "Lines that stderr was too slow for",
                   now.lost_log_lines, MetricType::Counter)};
  }

 private:
  const std::function<Gauges()> read_;
};

}  // namespace

struct Metrics::Parts {
  using Histograms = prometheus::Family<prometheus::Histogram>;
  Histograms& Declare(const char* name, const char* help) const {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(*registry);
  }

  const std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  prometheus::Family<prometheus::Counter>& calls = prometheus::BuildCounter()
                                                       .Name("relocus_calls_total")
                                                       .Help("Calls that have ended")
                                                       .Register(*registry);
  prometheus::Family<prometheus::Counter>& outcomes = prometheus::BuildCounter()
                                                          .Name("relocus_outcomes_total")
                                                          .Help("Searches that have ended")
                                                          .Register(*registry);
  Histograms& latency = Declare("relocus_call_seconds", "From a call's arrival to its answer");
  Histograms& queued = Declare("relocus_queue_seconds", "From a job's arrival to its start");
  Histograms& gap = Declare("relocus_gap", "The proven gap of each plan");
  std::shared_ptr<Snapshot> snapshot;
  std::unique_ptr<prometheus::Exposer> exposer;
};

Metrics::Metrics(const std::string& address, std::function<Gauges()> read_gauges)
    : parts_(std::make_unique<Parts>()) {
  parts_->snapshot = std::make_shared<Snapshot>(std::move(read_gauges));
  try {
    parts_->exposer = std::make_unique<prometheus::Exposer>(std::vector<std::string>{
        "listening_ports", address, "num_threads", "4", "request_timeout_ms", "2000"});
  } catch (const std::exception&) {
    throw std::runtime_error("--metrics: cannot listen on " + address);
  }
  parts_->exposer->RegisterCollectable(parts_->registry);
  parts_->exposer->RegisterCollectable(parts_->snapshot);
}

Metrics::~Metrics() = default;

int Metrics::port() const { return parts_->exposer->GetListeningPorts().at(0); }

void Metrics::Count(const CallRecord& call) {
  using Buckets = prometheus::Histogram::BucketBoundaries;
  static const Buckets kSeconds = {0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1,
                                   3,     10,    30,   100,  300, 1000};
  static const Buckets kGaps = {1e-6, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3};
  parts_->calls
      .Add({{"method", call.method}, {"code", absl::StatusCodeToString(call.status.code())}})
      .Increment();
  parts_->latency.Add({{"method", call.method}}, kSeconds).Observe(call.seconds);
  if (call.queued_seconds) parts_->queued.Add({}, kSeconds).Observe(*call.queued_seconds);
  if (!call.outcome.empty())
    parts_->outcomes
        .Add({{"problem", call.problem}, {"solver", call.solver}, {"outcome", call.outcome}})
        .Increment();
  if (call.gap) parts_->gap.Add({{"problem", call.problem}}, kGaps).Observe(*call.gap);
}

}  // namespace relocus::server
