#include "client/cli/refining.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "client/cli/names.h"
#include "client/io/geometry/limits.h"
#include "client/io/geometry/posts.h"
#include "client/io/geometry/site_refinement.h"
#include "client/io/geometry/site_screening.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

// Of the time that is left.
constexpr double kDraftShare = 0.4;
constexpr double kSearchShare = 0.7;

// Whoever asks for so wide a gap wants any plan, and at once.
constexpr double kAnyPlan = 0.5;
// With less time than these add up to, a draft could cost the final solve its first plan.
constexpr absl::Duration kLeastTime = absl::Milliseconds(200);
constexpr absl::Duration kLeastTimePerClient = absl::Microseconds(10);

// One step of a median problem or of coverage is solved on all positions at once if it has few for
// each facility.
constexpr double kPositionsPerFacility = 200;
// Otherwise it is drafted on so many times its sites, unless so many clients make that slow.
constexpr int64_t kMostClientsForDenser = 100'000;
constexpr int kDenserBy = 3;
// A small shift can lose clients at the radius, and without moves more sites cost little.
constexpr int kCoverageDenserBy = 10;
constexpr double kMedianDraftGap = 0.003;

// The other problems are much slower on more sites. They are drafted on their own, and once more if
// recentring saves this much.
constexpr double kLeastGain = 0.003;
constexpr double kDraftGap = 0.01;
constexpr double kDraftGapForNamedSolver = 0.05;

// The search for radii on many positions gets the most of: a multiple of its draft's time, a time
// for each position and facility (under minimums, each position and site), and a least time.
constexpr double kSearchOverDraft = 2;
constexpr absl::Duration kSearchPerFacility = absl::Nanoseconds(1500);
constexpr absl::Duration kSearchPerPair = absl::Nanoseconds(50);
constexpr double kMostPairs = 2e7;
constexpr double kMostSiteSteps = 2e6;
constexpr absl::Duration kLeastSearch = absl::Milliseconds(300);

// Along streets, a draft is made for each of these: the share of a facility's positions, the
// nearest first, among which further sites are then sought.
constexpr double kScreenedShares[] = {1.5, 0.5};
// With several steps, sites cost more time, and so fewer are sought, and nearer.
constexpr double kScreenedWithMoves = 0.5;
// One step is solved on all positions if they are no more.
constexpr size_t kMostPositionsOnStreets = 3000;
// Every solve searches the streets anew, which for each edge and site takes about this in all.
constexpr absl::Duration kLeastTimePerSearch = absl::Nanoseconds(40);

// Makes a plan for `from` one for `to`, which gains the sites that it needs.
v1::Solution Carried(v1::Solution plan, const v1::Instance& from, v1::Instance& to) {
  io::SiteList sites(to);
  for (v1::StepSolution& step : *plan.mutable_steps()) {
    for (uint32_t& site : *step.mutable_facilities()) site = sites.Find(from.steps(0).sites(site));
  }
  return plan;
}

// Gives the request better sites, and a hint. Each function returns the answer if no other solve is
// to follow.
class Drafts {
 public:
  Drafts(Caller& caller, v1::SolveRequest& request)
      : caller_(caller),
        request_(request),
        instance_(*request.mutable_instance()),
        positions_(io::ClientPoints(instance_)),
        fleet_(io::FleetOf(instance_)) {}

  std::optional<Solved> Run() {
    const bool median =
        instance_.has_mobile_facility_location() || instance_.has_dynamic_coverage() ||
        (instance_.has_dynamic_k_median() && instance_.dynamic_k_median().rank_weights().empty());
    const bool streets = instance_.space().has_graph();
    const bool radii = io::CountsRadii(instance_) && !io::FindsGroups(instance_);
    if ((median || (streets && radii)) && caller_.by_auto() && instance_.steps_size() == 1 &&
        positions_.size() <= kPositionsPerFacility * fleet_.k &&
        (!streets || positions_.size() <= kMostPositionsOnStreets)) {
      io::SiteList sites(instance_);
      for (const uint32_t point : positions_) sites.Find(point);
      return std::nullopt;
    }
    if (streets) return OnScreenedSites();
    if (median) return OnMedianSites();
    if (caller_.by_auto() && radii) return OnMostPositions();
    return OnOwnSites(/*rounds=*/2);
  }

 private:
  absl::Time Deadline() const { return absl::Now() + kDraftShare * caller_.left(); }

  Solved Draft(v1::SolveRequest& request, double gap) {
    return caller_.Draft(request, std::max(caller_.gap(), gap), kDraftShare * caller_.left());
  }

  // Gives a copy of the request these sites, and only those of its own that its fleet and hint
  // need.
  void Resite(const std::vector<uint32_t>& points, v1::SolveRequest& copy) const {
    v1::Instance& instance = *copy.mutable_instance();
    instance.mutable_steps(0)->clear_sites();
    io::SiteList sites(instance);
    for (const uint32_t point : points) sites.Find(point);
    for (const uint32_t point : fleet_.initial) sites.Find(point);
    for (const uint32_t point : fleet_.existing) sites.Find(point);
    if (request_.has_hint()) *copy.mutable_hint() = Carried(request_.hint(), instance_, instance);
  }

  std::optional<Solved> OnMedianSites() {
    if (io::LimitsOf(instance_) != nullptr) return OnOwnSites(/*rounds=*/2);
    return io::ClientCount(instance_) > kMostClientsForDenser ? OnOwnSites(/*rounds=*/1)
                                                              : OnDenserSites();
  }

  std::optional<Solved> OnDenserSites() {
    const bool still_coverage =
        instance_.has_dynamic_coverage() && instance_.steps_size() == 1 && fleet_.initial.empty();
    const int count =
        (still_coverage ? kCoverageDenserBy : kDenserBy) * instance_.steps(0).sites_size();
    v1::SolveRequest dense = request_;
    Resite(io::PickPoints(instance_, count), dense);
    v1::Instance& instance = *dense.mutable_instance();
    Solved draft = Draft(dense, kMedianDraftGap);
    if (!draft.response.has_solution()) return std::nullopt;
    v1::Solution plan = draft.response.solution();
    if (caller_.interrupted()) {
      request_ = dense;
      return draft;
    }
    io::SiteRefiner(instance).Recentre(plan, Deadline());
    *request_.mutable_hint() = Carried(std::move(plan), instance, instance_);
    return std::nullopt;
  }

  std::optional<Solved> OnOwnSites(int rounds) {
    std::optional<io::SiteRefiner> refiner;
    for (int round = 0; round < rounds; ++round) {
      Solved draft = Draft(request_, caller_.by_auto() ? kDraftGap : kDraftGapForNamedSolver);
      if (caller_.interrupted()) return draft;
      if (!draft.response.has_solution()) break;
      *request_.mutable_hint() = draft.response.solution();
      if (!refiner) refiner.emplace(instance_);
      if (refiner->Recentre(*request_.mutable_hint(), Deadline()) < kLeastGain ||
          draft.response.stop_reason() == v1::STOP_REASON_TIME_LIMIT)
        break;
    }
    return std::nullopt;
  }

  // Recentring would search the streets anew for every position that it tries.
  std::optional<Solved> OnScreenedSites() {
    const double scale = instance_.steps_size() == 1 ? 1 : kScreenedWithMoves;
    const int count = scale * instance_.steps(0).sites_size();
    std::optional<io::SiteScreen> screen;
    std::vector<uint32_t> found;
    for (const double share : kScreenedShares) {
      v1::SolveRequest trial = request_;
      if (screen) Resite(found, trial);
      Solved draft = Draft(trial, kDraftGap);
      if (!draft.response.has_solution()) break;
      if (caller_.interrupted()) {
        request_ = trial;
        return draft;
      }
      *request_.mutable_hint() = Carried(draft.response.solution(), trial.instance(), instance_);
      if (!screen) screen.emplace(instance_);
      found = screen->Around(request_.hint(), scale * share, count);
    }
    io::SiteList sites(instance_);
    for (const uint32_t point : found) sites.Find(point);
    return std::nullopt;
  }

  // To shrink a radius many facilities must move together, which recentring them one by one misses.
  std::optional<Solved> OnMostPositions() {
    const absl::Time start = absl::Now();
    Solved draft = caller_.Draft(request_, std::max(caller_.gap(), kDraftGap),
                                 kDraftShare * kDraftShare * caller_.left());
    const absl::Duration draft_time = absl::Now() - start;
    if (caller_.interrupted()) return draft;
    if (!draft.response.has_solution()) return std::nullopt;
    *request_.mutable_hint() = draft.response.solution();
    const double positions = positions_.size();
    const bool limited = instance_.dynamic_k_supplier().has_max_move();
    double count = std::min(positions, kMostSiteSteps / instance_.steps_size());
    // Minimums need a table of positions by sites, and a limit on moves one of sites by sites.
    if (!fleet_.moves) count = std::min(count, std::ceil(kMostPairs / positions));
    if (limited) count = std::min<double>(count, kDenserBy * instance_.steps(0).sites_size());
    std::optional<io::SiteRefiner> refiner;
    if (limited || !fleet_.moves)
      refiner.emplace(instance_).Recentre(*request_.mutable_hint(), Deadline());
    v1::SolveRequest wide = request_;
    io::SiteList sites(*wide.mutable_instance());
    for (const uint32_t point : io::PickPoints(instance_, count)) sites.Find(point);
    const absl::Duration by_size = fleet_.moves ? kSearchPerFacility * (positions * fleet_.k)
                                                : kSearchPerPair * (positions * count);
    const absl::Duration wanted = std::max({kSearchOverDraft * draft_time, by_size, kLeastSearch});
    Solved found =
        caller_.Draft(wide, caller_.gap(), std::min(wanted, kSearchShare * caller_.left()));
    if (!found.response.has_solution()) return std::nullopt;
    if ((found.response.stop_reason() == v1::STOP_REASON_GAP_REACHED && count == positions) ||
        caller_.interrupted()) {
      request_ = wide;
      return found;
    }
    *request_.mutable_hint() = Carried(found.response.solution(), wide.instance(), instance_);
    if (refiner) refiner->Recentre(*request_.mutable_hint(), Deadline());
    return std::nullopt;
  }

  Caller& caller_;
  v1::SolveRequest& request_;
  v1::Instance& instance_;
  const std::vector<uint32_t> positions_;
  const io::FleetFacts fleet_;
};

}  // namespace

Solved SolveRefining(Caller& caller, v1::SolveRequest& request) {
  const v1::Instance& instance = request.instance();
  const bool hurried = caller.left() < kLeastTime +
                                           io::ClientCount(instance) * kLeastTimePerClient +
                                           kLeastTimePerSearch * instance.steps(0).sites_size() *
                                               instance.space().graph().lengths_size();
  if (caller.interrupted() || hurried || caller.gap() >= kAnyPlan) return caller.Finish(request);
  const std::optional<v1::Solution> given =
      request.has_hint() ? std::optional(request.hint()) : std::nullopt;
  if (std::optional<Solved> answer = Drafts(caller, request).Run()) return *std::move(answer);
  // A solver that was asked for by name gives its own plan.
  if (!caller.by_auto()) given ? void(*request.mutable_hint() = *given) : request.clear_hint();
  return caller.Finish(request);
}

std::string SitesOf(const io::Scenario& scenario, const v1::Instance& instance) {
  if (scenario.position_count == 0) return CandidateSites(instance);
  const io::PointNumbers& sites = instance.steps(0).sites();
  const auto picked =
      std::ranges::count_if(sites, [&](uint32_t point) { return point < scenario.position_count; });
  const std::string positions = io::Count(scenario.position_count, "position");
  const std::string others =
      picked < sites.size() ? " and " + io::Count(sites.size() - picked, "further site") : "";
  return (picked == scenario.position_count
              ? "all " + positions
              : absl::StrCat(io::Figure(picked), " sites picked from the ", positions)) +
         others;
}

}  // namespace relocus::cli
