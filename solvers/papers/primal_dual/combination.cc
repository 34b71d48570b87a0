#include "solvers/papers/primal_dual/combination.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solvers/math/simplex.h"

namespace relocus::papers::primal_dual {
namespace {

// A variable of the programs (C-P') and (2C-P): what its being 1 adds.
struct Choice {
  double cost = 0;
  int balls = 0;
  int64_t covered = 0;
};

// A basic solution has two fractions at most. This takes the cheapest rounding that is feasible.
std::optional<std::vector<bool>> Choose(const std::vector<Choice>& choices, int most_balls,
                                        int64_t least_covered, Stop& stop) {
  double unit = 0;
  for (const Choice& choice : choices) unit = std::max(unit, std::abs(choice.cost));
  Simplex program(stop);
  const int balls_row = program.AddRow(-kInfinity, most_balls, {});
  const int covered_row = program.AddRow(least_covered, kInfinity, {});
  for (const Choice& choice : choices) {
    program.AddColumn(unit > 0 ? choice.cost / unit : 0, 0, 1,
                      {{balls_row, choice.balls}, {covered_row, choice.covered}});
  }
  program.Solve();
  std::optional<std::vector<bool>> best;
  double least = kInfinity;
  for (unsigned ups = 0; ups < 4; ++ups) {
    std::vector<bool> taken;
    Choice total;
    for (unsigned rest = ups; const Choice& choice : choices) {
      const double value = program.value(taken.size());
      const bool fraction = value > 1e-9 && value < 1 - 1e-9;
      taken.push_back(fraction ? std::exchange(rest, rest / 2) % 2 == 1 : value > 0.5);
      if (taken.back())
        total = {total.cost + choice.cost, total.balls + choice.balls,
                 total.covered + choice.covered};
    }
    if (total.balls > most_balls || total.covered < least_covered || total.cost >= least) continue;
    least = total.cost;
    best = taken;
  }
  return best;
}

// By pair of `centres`, and last for none: the pairs whose `part` shares a client with its own.
std::vector<Selection> Stars(const Residue& residue, const Selection& pairs,
                             const Selection& centres, Ball Pair::*part) {
  std::vector<int> owners(residue.weights().size(), centres.size());
  for (int c = 0; c < centres.size(); ++c) {
    for (const int place : residue.balls().members(centres[c].*part)) owners[place] = c;
  }
  std::vector<Selection> stars(centres.size() + 1);
  for (const Pair& pair : pairs) {
    int centre = centres.size();
    for (const int place : residue.balls().members(pair.*part))
      centre = std::min(centre, owners[place]);
    stars[centre].push_back(pair);
  }
  return stars;
}

// The member of the star that grows over all of it, and over `also`, with the least radius.
Pair Merged(const Residue& residue, const Selection& star, const Ball& also, Stop& stop) {
  Selection grown = star;
  for (Pair& pair : grown) {
    stop.Check();
    pair.ball = residue.Grown(pair.ball, also);
    for (const Pair& other : star) pair.ball = residue.Grown(pair.ball, other.ball);
  }
  return std::ranges::min(grown, {},
                          [&](const Pair& pair) { return residue.balls().radius(pair.ball); });
}

void AddStar(const Residue& residue, const Selection& star, bool merged, const Ball& also,
             Combined& result, Stop& stop) {
  result.cases.insert(merged ? Case::kStarMerged : Case::kStarKept);
  Selection& all = *result.selection;
  merged ? all.push_back(Merged(residue, star, also, stop))
         : void(all.insert(all.end(), star.begin(), star.end()));
}

// Takes the clients of the ball out of `left`, and counts them.
int64_t Take(const Balls& balls, const Ball& ball, std::vector<int>& left) {
  int64_t count = 0;
  for (const int place : balls.members(ball)) count += std::exchange(left[place], 0);
  return count;
}

// The two simple cases of subroutine B, at their cheapest.
Combined ShortenByGrowing(const Residue& residue, const Selection& more, Stop& stop) {
  const Balls& balls = residue.balls();
  Combined best;
  const auto consider = [&](Case which, int kept, Ball grown, int dropped) {
    Selection selection = more;
    selection[kept].ball = grown;
    selection.erase(selection.begin() + dropped);
    if ((!best.selection || residue.Cost(selection) < residue.Cost(*best.selection)) &&
        residue.Covers(selection))
      best = {selection, {which}};
  };
  for (int a = 0; a < more.size(); ++a) {
    const Ball& ball = more[a].ball;
    if (a < residue.k())
      consider(Case::kGrownOverOutliers, a,
               balls.Within(ball.site, balls.radius(ball) + 12 * residue.cap()), residue.k());
    for (int b = 0; b < more.size(); ++b) {
      stop.Check();
      const Ball grown = residue.Grown(ball, more[b].ball);
      if (a != b && balls.radius(grown) <= 15 * residue.cap())
        consider(Case::kCloseMerged, a, grown, b);
    }
  }
  return best;
}

}  // namespace

Combined CombineImproved(const Residue& residue, const Selection& more, Selection fewer,
                         Stop& stop) {
  const Selection strays = Stars(residue, more, fewer, &Pair::core).back();
  for (const Pair& stray : strays) {
    fewer.push_back(stray);
    if (fewer.size() == residue.k()) return {fewer, {Case::kFilledUp}};
  }
  const std::vector<Selection> stars = Stars(residue, more, fewer, &Pair::core);
  std::vector<Choice> choices;
  for (size_t c = 0; c < fewer.size(); ++c) {
    Choice& choice = choices.emplace_back(Choice{2 * residue.balls().radius(fewer[c].core), 1});
    for (const Pair& pair : stars[c])
      choice = {choice.cost + residue.balls().radius(pair.core), choice.balls - 1};
  }
  const auto merged = Choose(choices, residue.k() - std::ssize(more), 0, stop);
  if (!merged) return {};
  Combined result{Selection()};
  for (size_t c = 0; c < fewer.size(); ++c) {
    if (!stars[c].empty()) AddStar(residue, stars[c], (*merged)[c], Ball(), result, stop);
  }
  return result;
}

Combined CombineA(const Residue& residue, const Selection& more, const Selection& fewer,
                  Stop& stop) {
  const Balls& balls = residue.balls();
  const std::vector<Selection> stars = Stars(residue, more, fewer, &Pair::ball);
  const Selection& strays = stars.back();
  Selection clustered;
  for (size_t c = 0; c < fewer.size(); ++c)
    clustered.insert(clustered.end(), stars[c].begin(), stars[c].end());
  std::vector<int> left = residue.Uncovered(clustered);
  const int64_t wanted = std::accumulate(left.begin(), left.end(), -residue.outliers());
  std::vector<Choice> choices;
  choices.reserve(fewer.size() + strays.size());
  for (size_t c = 0; c < fewer.size(); ++c) {
    choices.push_back({2 * balls.radius(fewer[c].ball) + residue.Cost(stars[c]),
                       1 - static_cast<int>(stars[c].size()), Take(balls, fewer[c].ball, left)});
  }
  for (const Pair& stray : strays)
    choices.push_back({balls.radius(stray.ball), 1, Take(balls, stray.ball, left)});
  const auto taken = Choose(choices, residue.k() - std::ssize(clustered), wanted, stop);
  if (!taken) return {};
  Combined result{Selection()};
  for (size_t c = 0; c < fewer.size(); ++c) {
    if (!stars[c].empty()) AddStar(residue, stars[c], (*taken)[c], fewer[c].ball, result, stop);
  }
  for (size_t s = 0; s < strays.size(); ++s) {
    result.cases.insert((*taken)[fewer.size() + s] ? Case::kStrayTaken : Case::kStrayLeft);
    if ((*taken)[fewer.size() + s]) result.selection->push_back(strays[s]);
  }
  for (size_t c = 0; c < fewer.size(); ++c) {
    if (!stars[c].empty() || !(*taken)[c]) continue;
    const size_t before = result.selection->size();
    residue.Absorb(fewer[c], *result.selection);
    result.cases.insert(result.selection->size() > before ? Case::kLoneAdded : Case::kLoneAbsorbed);
  }
  return result;
}

Combined CombineB(const Residue& residue, const Ascent& more, const Selection& fewer, Stop& stop) {
  if (!more.has_last || more.selection.size() != residue.k() + 1) return {};
  Combined result = ShortenByGrowing(residue, more.selection, stop);
  if (result.selection) return result;
  Selection swapped(more.selection.begin(), more.selection.end() - 1);
  const std::vector<Selection> stars = Stars(residue, fewer, swapped, &Pair::ball);
  auto far = stars.back().begin();
  for (size_t c = 0; c < swapped.size(); ++c) {
    stop.Check();
    const bool near = !stars[c].empty();
    if (!near && far == stars.back().end()) continue;
    const Pair& pair = near ? stars[c][0] : *far++;
    if (residue.balls().radius(pair.ball) <= residue.balls().radius(swapped[c].ball)) continue;
    swapped[c] = {pair.core, near ? residue.Grown(pair.ball, swapped[c].ball) : pair.ball};
    result.cases.insert(near ? Case::kSwappedNear : Case::kSwappedFar);
    if (residue.Feasible(swapped)) return {swapped, result.cases};
  }
  result.cases.insert(Case::kSwapsInVain);
  return result;
}

}  // namespace relocus::papers::primal_dual
