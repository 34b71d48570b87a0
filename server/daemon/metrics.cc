#include "server/daemon/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/summary.h>
#include <prometheus/text_serializer.h>

#include <stdexcept>

#include "relocus/v1/service.pb.h"

namespace relocus::server {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Histogram;
using prometheus::MetricType;

void AddGauges(const Gauges& now, std::vector<prometheus::MetricFamily>& families) {
  const auto add = [&](const char* name, const char* help, double value,
                       MetricType type = MetricType::Gauge) {
    prometheus::ClientMetric metric;
    metric.gauge.value = metric.counter.value = value;
    families.push_back({name, help, type, {metric}});
  };
  add("relocus_jobs_running", "Jobs that run", now.load.running);
  add("relocus_jobs_waiting", "Jobs in the queue", now.load.waiting);
  add("relocus_memory_budget_bytes", "The memory budget", now.budget_bytes);
  add("relocus_memory_reserved_bytes", "The estimates of the admitted jobs",
      now.load.reserved_bytes);
  add("relocus_memory_resident_bytes", "The memory in use", ResidentBytes());
  add("relocus_log_lines_lost_total", "Lines that stderr was too slow for", now.lost_log_lines,
      MetricType::Counter);
}

}  // namespace

// Each accessor makes its series if need be.
class Metrics::Parts {
 public:
  Counter& Calls(const std::string& method, absl::StatusCode code) {
    return calls_.Add({{"method", method}, {"code", absl::StatusCodeToString(code)}});
  }
  Counter& Outcomes(const std::string& problem, const std::string& solver,
                    const std::string& outcome) {
    return outcomes_.Add({{"problem", problem}, {"solver", solver}, {"outcome", outcome}});
  }
  Histogram& Latency(const std::string& method) {
    return latency_.Add({{"method", method}}, seconds_);
  }
  Histogram& Queued() { return queued_.Add({}, seconds_); }
  Histogram& Gap(const std::string& problem) { return gap_.Add({{"problem", problem}}, gaps_); }

  std::string Scrape(const Gauges& gauges) {
    const Clock::time_point start = Clock::now();
    std::vector<prometheus::MetricFamily> families = registry_.Collect();
    AddGauges(gauges, families);
    std::string text = prometheus::TextSerializer().Serialize(families);
    scrapes_.Increment();
    scraped_bytes_.Increment(text.size());
    scrape_time_.Observe(std::chrono::duration<double, std::micro>(Clock::now() - start).count());
    return text;
  }

 private:
  Family<Counter>& Counters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry_);
  }
  Family<Histogram>& Histograms(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(registry_);
  }

  const Histogram::BucketBoundaries seconds_ = {0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1,
                                                3,     10,    30,   100,  300, 1000};
  const Histogram::BucketBoundaries gaps_ = {1e-6, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3};
  prometheus::Registry registry_;
  Family<Counter>& calls_ = Counters("relocus_calls_total", "Calls that have ended");
  Family<Counter>& outcomes_ = Counters("relocus_outcomes_total", "Searches that have ended");
  Family<Histogram>& latency_ =
      Histograms("relocus_call_seconds", "From a call's arrival to its answer");
  Family<Histogram>& queued_ =
      Histograms("relocus_queue_seconds", "From a job's arrival to its start");
  Family<Histogram>& gap_ = Histograms("relocus_gap", "The proven gap of each plan");
  // These three bear the names that prometheus-cpp gives them.
  Counter& scrapes_ = Counters("exposer_scrapes_total", "Readings of this page").Add({});
  Counter& scraped_bytes_ = Counters("exposer_transferred_bytes_total", "Their bytes").Add({});
  prometheus::Summary& scrape_time_ =
      prometheus::BuildSummary()
          .Name("exposer_request_latencies")
          .Help("Their time, in microseconds")
          .Register(registry_)
          .Add({}, prometheus::Summary::Quantiles{{0.5, 0.05}, {0.9, 0.01}, {0.99, 0.001}});
};

Metrics::Metrics(const std::string& address, const Registry& solvers,
                 std::function<Gauges()> read_gauges)
    : parts_(std::make_unique<Parts>()) {
  const auto& service = *v1::SolveRequest::descriptor()->file()->FindServiceByName("SolverService");
  for (int i = 0; i < service.method_count(); ++i) {
    parts_->Latency(service.method(i)->name());
    for (int code = 0; code <= static_cast<int>(absl::StatusCode::kUnauthenticated); ++code)
      parts_->Calls(service.method(i)->name(), static_cast<absl::StatusCode>(code));
  }
  parts_->Queued();
  for (const auto& solver : solvers.solvers()) {
    const SolverInfo info = solver->info();
    parts_->Gap(info.problem);
    for (int outcome = v1::Outcome_MIN + 1; outcome <= v1::Outcome_MAX; ++outcome)
      parts_->Outcomes(info.problem, info.name, OutcomeWord(static_cast<v1::Outcome>(outcome)));
  }
  try {
    page_ = std::make_unique<HttpPage>(
        address, HttpPage::Content{
                     "/metrics", "text/plain; version=0.0.4; charset=utf-8",
                     [this, read = std::move(read_gauges)] { return parts_->Scrape(read()); }});
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(std::string("--metrics: ") + error.what());
  }
}

Metrics::~Metrics() = default;

int Metrics::port() const { return page_->port(); }

void Metrics::Count(const CallRecord& call) {
  parts_->Calls(call.method, call.status.code()).Increment();
  parts_->Latency(call.method).Observe(call.seconds);
  if (call.queued_seconds) parts_->Queued().Observe(*call.queued_seconds);
  if (!call.outcome.empty()) parts_->Outcomes(call.problem, call.solver, call.outcome).Increment();
  if (call.gap) parts_->Gap(call.problem).Observe(*call.gap);
}

}  // namespace relocus::server
