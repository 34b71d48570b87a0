#include "client/io/tracks/sighting_steps.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_format.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// What a length that we choose must give.
constexpr double kMostChosenSteps = 1000;
constexpr double kMostChosenEntries = 250'000;      // Steps times members.
constexpr double kMostChosenDistances = 4'000'000;  // For contacts.
constexpr double kLeastUnbroken = 0.9;  // The share of returns that come in the very next step.
constexpr double kLeastContactsPerPair = 4;  // With fewer, nearly all distances are 1.

std::vector<SightingStep> Cut(const Sightings& sightings, StepLength length, bool labelled) {
  const Sighting& first = sightings.rows[0];
  const double size = sightings.plain ? CountOf(length) : 0;
  // 0.3 is in the fourth step of 0.1, whatever its last digits.
  const double origin = sightings.plain ? std::floor(first.time / size + 1e-9) * size : 0;
  std::optional<StepGrid> grid;
  if (!sightings.plain) grid.emplace(length, std::vector{first.clock}, sightings.zone);
  std::vector<SightingStep> steps;
  for (const Sighting& row : sightings.rows) {
    const double number =
        grid ? grid->NumberOf(row.clock) : std::floor((row.time - origin) / size + 1e-9);
    // When the clocks go back, the step does not.
    if (steps.empty() || steps.back().number < number) {
      steps.push_back({!labelled ? ""
                       : grid    ? grid->Label(number)
                                 : absl::StrFormat("%.15g", origin + number * size + 0.0),
                       number,
                       {&row, 0}});
      if (labelled && grid && first.clock.dated) steps.back().start = grid->Start(number);
    }
    steps.back().rows = {steps.back().rows.data(), &row + 1};
  }
  return steps;
}

bool Suits(const Sightings& sightings, const std::vector<SightingStep>& steps) {
  const double members = sightings.names.size();
  const bool contacts = !sightings.surface;
  if (steps.size() > kMostChosenSteps || steps.size() * members > kMostChosenEntries ||
      (contacts && steps.size() * members * members > kMostChosenDistances))
    return false;
  std::vector<int> last_seen(members, -1);
  double returns = 0;
  double unbroken = 0;
  double pairs = 0;
  for (int t = 0; t < steps.size(); ++t) {
    const auto see = [&](int member) {
      const int last = std::exchange(last_seen[member], t);
      returns += last >= 0 && last < t ? 1 : 0;
      unbroken += last >= 0 && last == t - 1 ? 1 : 0;
    };
    absl::flat_hash_set<std::pair<int, int>> met;
    for (const Sighting& row : steps[t].rows) {
      see(row.member);
      if (!contacts) continue;
      see(row.other);
      met.insert(std::minmax(row.member, row.other));
    }
    pairs += met.size();
  }
  return unbroken >= kLeastUnbroken * returns &&
         sightings.rows.size() >= kLeastContactsPerPair * pairs;
}

// Rising. Plain numbers may be seconds or frames, and these suit both.
std::vector<double> RoundLengths(bool fractions) {
  std::vector<double> lengths = {1,
                                 2,
                                 5,
                                 10,
                                 15,
                                 20,
                                 30,
                                 60,
                                 120,
                                 300,
                                 600,
                                 900,
                                 1800,
                                 3600,
                                 7200,
                                 3 * 3600,
                                 6 * 3600,
                                 12 * 3600,
                                 kDaySeconds,
                                 2 * kDaySeconds,
                                 7 * kDaySeconds};
  if (fractions) lengths.insert(lengths.begin(), {0.01, 0.02, 0.05, 0.1, 0.2, 0.5});
  while (lengths.back() < 1e18) lengths.push_back(2 * lengths.back());
  return lengths;
}

double ChooseLength(const Sightings& sightings) {
  double least_interval = HUGE_VAL;
  for (size_t i = 1; i < sightings.rows.size(); ++i) {
    const double interval = sightings.rows[i].time - sightings.rows[i - 1].time;
    if (interval > 0) least_interval = std::min(least_interval, interval);
  }
  if (least_interval == HUGE_VAL) return 1;
  const double span = sightings.rows.back().time - sightings.rows[0].time;
  const std::vector<double> lengths = RoundLengths(sightings.plain || least_interval < 1);
  for (size_t i = 0; i + 1 < lengths.size(); ++i) {
    if (lengths[i + 1] <= least_interval * (1 + 1e-9)) continue;
    if (lengths[i] > span ||
        Suits(sightings, Cut(sightings, {absl::Seconds(lengths[i])}, /*labelled=*/false)))
      return lengths[i];
  }
  return lengths.back();
}

}  // namespace

SightingSteps CutSightings(const Sightings& sightings, std::optional<StepLength> length,
                           Notes& notes) {
  const StepLength chosen = length ? *length : StepLength{absl::Seconds(ChooseLength(sightings))};
  SightingSteps cut{absl::ToDoubleSeconds(chosen.duration),
                    Cut(sightings, chosen, /*labelled=*/true)};
  const int64_t empty = std::min(cut.steps.back().number + 1 - cut.steps.size(), 1e18);
  notes.facts.push_back(absl::StrCat(
      "Time is cut into ", Count(cut.steps.size(), "step"), " of ",
      sightings.plain ? Exact(cut.length) : Describe(chosen),
      empty > 0 ? absl::StrCat(", leaving out ", Figure(empty), " in which nobody is seen") : "",
      length ? "." : "; --step changes the length."));
  return cut;
}

}  // namespace relocus::io
