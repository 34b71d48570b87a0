// Sends arbitrary requests through validation and every solver. Beside crashes, it looks for
// internal errors, and for a bound of one solver that the plan of another contradicts. Under
// capacities, the bounds of looser requests are held against the plan too.
#include <cstdlib>
#include <iostream>
#include <random>

#include "google/protobuf/text_format.h"
#include "server/decode.h"
#include "server/wire_size.h"
#include "solvers/model/problem.h"
#include "solvers/registry.h"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t most);
// NOLINTEND(readability-identifier-naming)

namespace relocus {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;

constexpr std::array kSpaces = {
    "vectors { dimension: 1 coordinates: [0, 4, 10, 12, 13, 30] }",
    "vectors { dimension: 2 coordinates: [0, 0, 1, 5, 3, 3, 9, 1, 9, 2, 4, 4] }",
    "geographic { latitudes: [0, 1, 2, 89, 3, 3] longitudes: [0, 179, -179, 4, 3, 3] }",
    "graph { size: 6 tails: [0, 0, 0, 0, 0] heads: [1, 2, 3, 4, 5] lengths: [1, 2, 3, 4, 9] }",
    "graph { size: 6 tails: [0, 1, 2, 3, 4, 5, 2, 4] heads: [1, 2, 3, 4, 5, 0, 0, 2] "
    "lengths: [1, 2, 0, 4, 1, 3, 2, 1.5] directed: true }",
    "matrix { size: 6 distances: "
    "[0,1,2,3,4,5,1,0,7,3,2,2,9,1,0,3,3,1,4,4,4,0,1,8,2,6,1,1,0,3,5,5,2,9,1,0] }"};
constexpr char kStep[] = " steps { clients: [0, 1, 2, 3, 4, 5] sites: [0, 2, 3, 5] } ";
constexpr char kSparseStep[] =
    " steps { clients: [0, 1, 2, 3, 4, 5] sites: [0, 2, 3, 5] pairs { "
    "clients: [0, 1, 1, 2, 3, 3, 4, 5, 5] sites: [0, 1, 0, 1, 2, 1, 0, 3, 1] "
    "distances: [0, 2, 1, 0, 0, 3, 4, 0, 5] } } ";
constexpr char kBusyCoverage[] =
    "dynamic_coverage { k: 3 radius: 3 busy: 0.3 cyclic: true on_duty: [2, 3] max_move: 5 }";
// The first so many take several steps.
constexpr size_t kDynamicProblems = 8;
constexpr std::array kProblems = {
    "dynamic_k_median { k: 2 movement_weight: 1 }",
    "dynamic_k_median { k: 2 movement_weight: 1 cyclic: true on_duty: [1, 2] max_move: 5 "
    "unserved_cost: 4 }",
    "dynamic_k_supplier { k: 2 max_move: 5 }",
    "dynamic_k_supplier { k: 2 max_move: 5 cyclic: true on_duty: [2, 1] }",
    "dynamic_facility_location { opening_costs { values: 3 } switching_cost: 1 }",
    "dynamic_sum_of_radii { opening_costs { values: 3 } switching_cost: 1 }",
    "dynamic_coverage { k: 2 radius: 3 movement_weight: 0.2 }",
    kBusyCoverage,
    "mobile_facility_location { initial_points: [0, 1] }",
    "fewest_sites { radius: 4 opening_costs: [1, 2, 3, 1] }",
    "fewest_sites { radius: 2 share: 0.6 required_sites: 1 }",
    "min_load { k: 2 }",
    "lower_bounded_k_supplier { k: 2 min_clients: 2 }",
    "lower_bounded_sum_of_radii { k: 2 min_clients: 2 max_outliers: 1 }"};
constexpr std::array kOddNumbers = {0.0,  -0.0, -1.0, 0.5,  1e-320,  1e-300, 1e-15,
                                    1e-7, 1e7,  1e15, 1e16, 65536.0, 4e9,    HUGE_VAL};

// The steps have six clients of demand 1, or of these sizes, and four sites.
constexpr std::array kSizes = {2.0, 0.0, 1.0, 0.5, 1.5, 1.0};
constexpr std::array kLimits = {"most: 3",
                                "most: 3 least: 3",
                                "most: 4 least: 2",
                                "most: 2.5",
                                "most: 0",
                                "least: 2",
                                "most: [2, 4, 0, 3]",
                                "most: [1.5, inf, 4.5, 0] least: [1.5, 5, 0, 0]",
                                "most: [5, 1, 4, 2] least: [1, 2, 0, 2]"};

// Null for the problems that take none.
v1::Capacities* MutableCapacities(v1::Instance& instance) {
  if (instance.has_dynamic_k_median())
    return instance.mutable_dynamic_k_median()->mutable_capacities();
  if (instance.has_dynamic_facility_location())
    return instance.mutable_dynamic_facility_location()->mutable_capacities();
  return nullptr;
}

void AddCapacities(v1::Instance& instance, std::mt19937& random) {
  v1::Capacities* const capacities = MutableCapacities(instance);
  if (capacities == nullptr) return;
  pb::TextFormat::ParseFromString(kLimits[random() % kLimits.size()], capacities);
  capacities->set_split_demand(random() % 2 == 0);
  if (instance.has_dynamic_facility_location())
    instance.mutable_steps()->DeleteSubrange(1, instance.steps_size() - 1);
  for (v1::Step& step : *instance.mutable_steps()) {
    if (random() % 2 == 0) step.mutable_sizes()->Add(kSizes.begin(), kSizes.end());
  }
}

v1::SolveRequest Seed(std::mt19937& random) {
  const auto step = [&] { return random() % 3 == 0 ? kSparseStep : kStep; };
  const size_t problem = random() % kProblems.size();
  std::string text = std::string("space {") + kSpaces[random() % kSpaces.size()] + "}" +
                     kProblems[problem] + step();
  for (int more = problem < kDynamicProblems ? random() % 3 : 0; more > 0; --more) text += step();
  v1::SolveRequest request;
  pb::TextFormat::ParseFromString(text, request.mutable_instance());
  if (random() % 8 == 0) {
    const double odd = kOddNumbers[random() % kOddNumbers.size()];
    v1::Step& first = *request.mutable_instance()->mutable_steps(0);
    while (first.demands_size() < first.clients_size())
      first.add_demands(random() % 2 == 0 ? odd : 1);
  }
  request.mutable_instance()->mutable_space()->set_facilities_travel(random() % 2 == 0);
  if (random() % 3 != 0) AddCapacities(*request.mutable_instance(), random);
  return request;
}

// Changes, adds or removes one value, or fills a list to a length that may fit another.
void Mutate(pb::Message& message, std::mt19937& random) {
  const pb::Reflection& fields = *message.GetReflection();
  std::vector<const Field*> present;
  fields.ListFields(message, &present);
  const Field* field =
      present.empty() || random() % 4 == 0
          ? message.GetDescriptor()->field(random() % message.GetDescriptor()->field_count())
          : present[random() % present.size()];
  const int size = field->is_repeated() ? fields.FieldSize(message, field) : 0;
  if (size > 0 && random() % 8 == 0) return fields.RemoveLast(&message, field);
  const bool adds = size == 0 || random() % 4 == 0;
  if (field->message_type() != nullptr) {
    if (field->is_repeated() && adds && size > 0)
      return fields.AddMessage(&message, field)
          ->CopyFrom(fields.GetRepeatedMessage(message, field, 0));
    return Mutate(!field->is_repeated() ? *fields.MutableMessage(&message, field)
                  : adds                ? *fields.AddMessage(&message, field)
                         : *fields.MutableRepeatedMessage(&message, field, random() % size),
                  random);
  }
  for (int count = size == 0 && field->is_repeated() ? std::array{1, 2, 4, 6, 24}[random() % 5] : 1;
       count > 0; --count) {
    const double value =
        random() % 6 == 0 ? kOddNumbers[random() % kOddNumbers.size()] : random() % 6;
    const auto whole = static_cast<uint32_t>(std::clamp(value, 0.0, 4e9));
    const auto put = [&](auto set, auto add, auto replace, auto what) {
      !field->is_repeated() ? (fields.*set)(&message, field, what)
      : adds                ? (fields.*add)(&message, field, what)
                            : (fields.*replace)(&message, field, random() % size, what);
    };
    using To = pb::Reflection;
    if (field->cpp_type() == Field::CPPTYPE_DOUBLE)
      put(&To::SetDouble, &To::AddDouble, &To::SetRepeatedDouble, value);
    if (field->cpp_type() == Field::CPPTYPE_UINT32)
      put(&To::SetUInt32, &To::AddUInt32, &To::SetRepeatedUInt32, whole);
    if (field->cpp_type() == Field::CPPTYPE_INT32)
      put(&To::SetInt32, &To::AddInt32, &To::SetRepeatedInt32, static_cast<int>(whole % 7) - 1);
    if (field->cpp_type() == Field::CPPTYPE_ENUM)
      put(&To::SetEnumValue, &To::AddEnumValue, &To::SetRepeatedEnumValue,
          static_cast<int>(whole % 4));
    if (field->cpp_type() == Field::CPPTYPE_BOOL)
      put(&To::SetBool, &To::AddBool, &To::SetRepeatedBool, whole % 2 == 0);
  }
}

void Require(bool holds, const std::string& what, const v1::SolveRequest& request) {
  if (holds) return;
  std::cerr << what << '\n' << request.ShortDebugString() << '\n';
  std::abort();
}

// Whole demand becomes split, and split demand loses its limits. Neither can cost more.
v1::SolveRequest Loosened(v1::SolveRequest request) {
  request.clear_hint();
  v1::Instance& instance = *request.mutable_instance();
  if (v1::Capacities& capacities = *MutableCapacities(instance); !capacities.split_demand()) {
    capacities.set_split_demand(true);
    return request;
  }
  instance.has_dynamic_k_median()
      ? instance.mutable_dynamic_k_median()->clear_capacities()
      : instance.mutable_dynamic_facility_location()->clear_capacities();
  for (v1::Step& step : *instance.mutable_steps()) step.clear_sizes();
  return request;
}

// Returns the best bound.
double Try(const v1::SolveRequest& request) {
  static const Registry kRegistry = Registry::BuiltIn();
  absl::StatusOr<server::SolveTask> task = server::Decode(request, Clock::now());
  if (!task.ok() || BytesToSolve(task->instance) > 8 << 20) return 0;
  double bound = CapacitiesOf(task->instance.problem) != nullptr ? Try(Loosened(request)) : 0;
  double cost = kInfinity;
  for (const auto& solver : kRegistry.solvers()) {
    if (solver->info().problem != ProblemName(task->instance.problem) ||
        !kRegistry.Route(task->instance, solver->info().name).ok())
      continue;
    task->settings.deadline = Clock::now() + std::chrono::milliseconds(30);
    task->settings.threads = 1;
    Stop stop;
    const absl::StatusOr<Result> result = Solve(task->instance, *solver, task->settings, stop);
    if (absl::IsResourceExhausted(result.status())) continue;
    Require(result.ok(), solver->info().name + ": " + result.status().ToString(), request);
    bound = std::max(bound, result->infeasibility ? kInfinity : result->lower_bound);
    if (result->plan) cost = std::min(cost, result->plan->objective());
    Require(bound <= cost * (1 + 1e-9), solver->info().name + ": a plan contradicts a bound",
            request);
  }
  return bound;
}

}  // namespace
}  // namespace relocus

extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t most, unsigned seed) {
  std::mt19937 random(seed);
  if (random() % 10 == 0) return LLVMFuzzerMutate(data, size, most);
  relocus::v1::SolveRequest request;
  if (!request.ParseFromArray(data, size) || !request.has_instance() || random() % 50 == 0)
    request = relocus::Seed(random);
  for (int changes = 1 + random() % 2; changes > 0; --changes) {
    random() % 8 == 0 ? relocus::Mutate(request, random)
                      : relocus::Mutate(*request.mutable_instance(), random);
  }
  return request.SerializeToArray(data, most) ? request.ByteSizeLong() : size;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const google::protobuf::LogSilencer silence;
  relocus::v1::SolveRequest request;
  const int64_t promised = relocus::server::ParsedBytes({reinterpret_cast<const char*>(data), size},
                                                        request.GetDescriptor());
  if (!request.ParseFromArray(data, size)) return 0;
  relocus::Require(request.SpaceUsedLong() <= 3 * promised + 1000,
                   "it takes far more memory than was reckoned", request);
  relocus::Try(request);
  return 0;
}
