// Some plan within (1 + 2 delta) times the optimum has no crossing small arms, so the spans of the
// facilities' small arms nest. The program sweeps an interval from left to right, and takes each
// nested span from a table. Large arms may cross, and are known only by the cell in which they end.
//
// Two things differ from the thesis, and both tighten its factor. The load of the small arms is the
// table's value rather than part of its key, so positions need no rounding. And a large arm counts
// as far as the near end of its cell, so it is never overestimated.
#include "solvers/papers/line_ptas/line.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <memory>
#include <memory_resource>
#include <span>
#include <string_view>
#include <tuple>

#include "absl/container/flat_hash_map.h"

namespace relocus::papers::line_ptas {
namespace {

constexpr double kWidening = 1 + 1e-9;  // For rounding, and for the order of points that coincide.
constexpr int kNone = -1;

// By cell: its clients, less the arms that end in it so far. Behind the sweep this is the
// deficiency vector, which later facilities must make up. Ahead of it, what is missing from the
// full count is the surplus vector of the earlier ones.
using Needs = std::u16string;

class Program {
 public:
  Program(const Line& line, double load, double delta, size_t most_bytes, Stop& stop)
      : line_(line),
        small_(delta * load),
        capacity_((1 + 2 * delta) * load * kWidening),
        most_arms_(std::min((1 / delta + 2) * (1 + 1e-6), 1e6)),
        bytes_left_(most_bytes),
        stop_(stop) {
    for (int j = 0; j < line.clients.size(); ++j) points_.push_back({line.clients[j], j, true});
    for (int i = 0; i < line.sites.size(); ++i) points_.push_back({line.sites[i], i, false});
    std::ranges::stable_sort(points_, {}, &Spot::at);
    Needs needs;
    for (Spot& spot : points_) {
      if (!spot.client) continue;
      if (cells_.empty() || spot.at - cells_.back().first > delta * small_) {
        cells_.emplace_back(spot.at, spot.at);
        needs.push_back(0);
      }
      cells_.back().second = spot.at;
      ++needs.back();
      spot.cell = cells_.size() - 1;
    }
    Intern(needs);
  }

  std::optional<std::vector<int>> Run() {
    const int count = points_.size();
    std::vector<Layer> layers(count + 1);
    Relax(layers[0], {});
    for (int p = 0; p <= count; ++p) {
      const auto next_site =
          std::ranges::find(points_.begin() + p, points_.end(), false, &Spot::client);
      for (const State& state : Drain(layers[p])) {
        const size_t waiting = needs_[state.needs].find_first_not_of(char16_t{0});
        if (waiting == Needs::npos) return Decode(state.trace);
        if (state.open == line_.k || next_site == points_.end() ||
            next_site->at - cells_[waiting].second > capacity_)
          continue;
        Relax(layers[p + 1], state);
        for (const Span& span : SpansFrom(p, state.needs, line_.k - state.open))
          Nest(layers[span.end], state, span.state);
      }
    }
    return std::nullopt;
  }

 private:
  struct Spot {
    double at = 0;
    int index = 0;
    bool client = false;
    int cell = kNone;
  };
  // A small arm to a client, a large one to a cell, or two traces joined.
  struct Trace {
    enum Kind : uint8_t { kSmall, kLarge, kJoin } kind = kJoin;
    int before = kNone;
    int target = kNone;
    int site = kNone;
  };
  struct State {
    int needs = 0;
    int open = 0;     // Facilities.
    double load = 0;  // Of the small arms of the facility whose span this is.
    int trace = kNone;
  };
  // One facility, with all that nests within its small arms.
  struct Span {
    int end = 0;
    State state;
  };
  using Layer = absl::flat_hash_map<std::pair<int, int>, State>;

  void Spend(size_t bytes) {
    if (bytes > bytes_left_) throw OutOfRoom();
    bytes_left_ -= bytes;
  }

  void Tick() {
    if (++ticks_ % 256 == 0) stop_.Check();
  }

  template <typename Item>
  std::span<const Item> Keep(std::span<const Item> items) {
    Item* const copy = std::pmr::polymorphic_allocator<Item>(&arena_).allocate(items.size());
    return {copy, std::uninitialized_copy(items.begin(), items.end(), copy)};
  }

  int Intern(const Needs& needs) {
    if (const auto found = known_.find(needs); found != known_.end()) return found->second;
    Spend(2 * needs.size() + 130);
    const std::span<const char16_t> kept = Keep(std::span(needs));
    needs_.emplace_back(kept.data(), kept.size());
    return known_[needs_.back()] = needs_.size() - 1;
  }

  int Record(const Trace& trace) {
    Spend(sizeof(Trace));
    traces_.push_back(trace);
    return traces_.size() - 1;
  }

  // Null unless it is new or better. The caller may then extend its trace.
  State* Relax(Layer& layer, const State& state) {
    Tick();
    const auto [entry, added] = layer.try_emplace({state.needs, state.open}, state);
    if (added) Spend(kStateBytes);
    if (!added && state.load >= entry->second.load) return nullptr;
    return &(entry->second = state);
  }

  void Nest(Layer& layer, const State& outer, const State& inner) {
    if (State* const state = Relax(layer, {inner.needs, outer.open + inner.open, outer.load}))
      state->trace = Record({Trace::kJoin, outer.trace, inner.trace});
  }

  // The states that no other with the same needs beats, in a fixed order.
  std::vector<State> Drain(Layer& layer) {
    std::vector<State> all;
    all.reserve(layer.size());
    for (const auto& entry : layer) all.push_back(entry.second);
    bytes_left_ += kStateBytes * layer.size();
    layer = Layer();
    std::ranges::sort(all, {},
                      [](const State& state) { return std::pair(state.needs, state.open); });
    std::vector<State> kept;
    for (const State& state : all) {
      if (kept.empty() || kept.back().needs != state.needs || state.load < kept.back().load)
        kept.push_back(state);
    }
    return kept;
  }

  // Tries each choice of large arms to which none can be added. More arms never hurt.
  void Reach(int centre, const State& state, Layer& out) {
    const double at = points_[centre].at;
    Needs needs(needs_[state.needs]);
    std::vector<std::pair<double, int>> arms;  // One for each client, the longest first.
    for (int cell = 0; cell < cells_.size(); ++cell) {
      const auto [low, high] = cells_[cell];
      const double farthest = std::max(at - low, high - at);
      const double length = std::max({low - at, at - high, 0.0});
      if (farthest > 0 && farthest * kWidening >= small_ && state.load + length <= capacity_)
        arms.insert(arms.end(), needs[cell], {length, cell});
    }
    std::ranges::sort(arms, std::greater<>());
    std::vector<int> chosen;
    const auto extend = [&](const auto& self, size_t from, double load,
                            double shortest_left) -> void {
      Tick();
      for (size_t i = from; i < arms.size() && chosen.size() < most_arms_;
           shortest_left = arms[i++].first) {
        if ((i > from && arms[i] == arms[i - 1]) || load + arms[i].first > capacity_) continue;
        chosen.push_back(arms[i].second);
        --needs[chosen.back()];
        self(self, i + 1, load + arms[i].first, shortest_left);
        ++needs[chosen.back()];
        chosen.pop_back();
      }
      if (chosen.size() < most_arms_ && load + shortest_left <= capacity_) return;
      if (State* const made = Relax(out, {Intern(needs), state.open, 0, state.trace})) {
        for (const int cell : chosen)
          made->trace = Record({Trace::kLarge, made->trace, cell, points_[centre].index});
      }
    };
    extend(extend, 0, state.load, HUGE_VAL);
  }

  // Sweeps the spans of one facility that begin at `first`. `ends` is by their end, less `first`.
  void Sweep(int first, int centre, int needs, int most, std::vector<Layer>& ends) {
    const double at = points_[centre].at;
    int last = centre;
    for (int p = centre; p < points_.size() && points_[p].at - at <= small_ * kWidening; ++p)
      last = points_[p].client ? p : last;
    ends.resize(std::max<size_t>(ends.size(), last + 2 - first));
    std::vector<Layer> layers(last + 2 - first);
    Relax(layers[0], {needs, 1});
    for (int p = first; p <= last; ++p) {
      Layer& next = layers[p + 1 - first];
      for (const State& state : Drain(layers[p - first])) {
        State served = state;
        if (points_[p].client) {
          Needs after(needs_[state.needs]);
          after[points_[p].cell] -= after[points_[p].cell] > 0 ? 1 : 0;
          served = {Intern(after), state.open, state.load + std::abs(points_[p].at - at),
                    Record({Trace::kSmall, state.trace, points_[p].index, points_[centre].index})};
        }
        if (served.load <= capacity_ && (points_[p].client || p == centre)) {
          Relax(next, served);
          if (p >= centre) Reach(centre, served, ends[p + 1 - first]);
        }
        if (p == first || p == centre || p == last) continue;
        Relax(next, state);
        if (state.open == most) continue;
        for (const Span& span : SpansFrom(p, state.needs, most - state.open)) {
          if (span.end <= (p < centre ? centre : last))
            Nest(layers[span.end - first], state, span.state);
        }
      }
    }
    Drain(layers.back());
  }

  // The table: the spans that begin at a point, with at most `most` facilities.
  std::span<const Span> SpansFrom(int first, int needs, int most) {
    const std::tuple key(first, needs, most);
    if (const auto found = table_.find(key); found != table_.end()) return found->second;
    std::vector<Layer> ends;
    const int limit = points_[first].client ? points_.size() : first + 1;
    for (int centre = first;
         centre < limit && points_[centre].at - points_[first].at <= small_ * kWidening; ++centre) {
      if (!points_[centre].client) Sweep(first, centre, needs, most, ends);
    }
    std::vector<Span> spans;
    for (int length = 0; length < ends.size(); ++length) {
      for (const State& state : Drain(ends[length])) spans.push_back({first + length, state});
    }
    Spend(sizeof(Span) * spans.capacity() + 100);
    return table_[key] = Keep<Span>(spans);
  }

  std::vector<int> Decode(int trace) const {
    std::vector<int> sites(line_.clients.size(), kNone);
    std::vector<std::vector<int>> arms(cells_.size());
    for (std::vector<int> pending = {trace}; !pending.empty();) {
      const int index = pending.back();
      pending.pop_back();
      if (index == kNone) continue;
      const auto& [kind, before, target, site] = traces_[index];
      pending.push_back(before);
      if (kind == Trace::kJoin) pending.push_back(target);
      if (kind == Trace::kSmall) sites[target] = site;
      if (kind == Trace::kLarge) arms[target].push_back(site);
    }
    for (const Spot& spot : points_) {
      if (!spot.client || sites[spot.index] != kNone) continue;
      sites[spot.index] = arms[spot.cell].back();
      arms[spot.cell].pop_back();
    }
    return sites;
  }

  static constexpr size_t kStateBytes = 100;

  const Line& line_;
  const double small_;
  const double capacity_;
  const size_t most_arms_;
  size_t bytes_left_;
  Stop& stop_;
  std::vector<Spot> points_;
  std::vector<std::pair<double, double>> cells_;  // From the first client to the last.
  // Freeing millions of blocks one by one would outlast a cancel.
  std::pmr::monotonic_buffer_resource arena_;
  std::pmr::deque<std::u16string_view> needs_{&arena_};
  absl::flat_hash_map<std::u16string_view, int> known_;
  std::pmr::deque<Trace> traces_{&arena_};
  absl::flat_hash_map<std::tuple<int, int, int>, std::span<const Span>> table_;
  uint64_t ticks_ = 0;
};

}  // namespace

std::optional<std::vector<int>> FindWellFormed(const Line& line, double load, double delta,
                                               size_t most_bytes, Stop& stop) {
  return Program(line, load, delta, most_bytes, stop).Run();
}

}  // namespace relocus::papers::line_ptas
