#include "client/report/report.h"

#include <array>
#include <filesystem>

#include "absl/strings/str_replace.h"
#include "client/io/table/files.h"
#include "client/report/json_parts.h"
#include "client/report/page.h"
#include "client/report/plan_data.h"

namespace relocus::report {
namespace {

using io::JsonText;

std::string Samples(const std::vector<Sample>& samples) {
  return List(samples, [](const Sample& sample) {
    return List(std::array{sample.at, sample.cost, sample.bound, sample.mean}, Number);
  });
}

std::string Trials(const std::vector<Trial>& trials) {
  return List(trials, [](const Trial& trial) {
    return Object({{"weight", Number(trial.weight)},
                   {"moved", Rough(trial.moved_per_day)},
                   {"result", Rough(trial.result)},
                   {"days", List(trial.by_day, Rough)},
                   {"chosen", Truth(trial.chosen)}});
  });
}

std::string Figures(const io::Comparison& comparison) {
  constexpr std::array kKinds = {"distance", "share", "moved", "count"};
  const auto answer = [&](const io::Answer& one) {
    return Object({{"name", JsonText(one.name)},
                   {"kind", JsonText(kKinds[one.kind])},
                   {"values", List(one.values, Number)},
                   {"comparable", List(one.comparable, Truth)}});
  };
  const auto side = [&](const io::Side& one) {
    const auto by_step = [&](double io::Reach::*figure) {
      return List(one.reaches.steps, [&](const io::Reach& reach) { return Number(reach.*figure); });
    };
    return Object(
        {{"name", JsonText(one.name)},
         {"quantiles", comparison.measured() ? List(one.reaches.quantiles, Number) : "[]"},
         {"means", by_step(&io::Reach::mean)},
         {"farthest", by_step(&io::Reach::farthest)},
         {"shares", by_step(io::RadiusOf(comparison.instance()) ? &io::Reach::reached
                                                                : &io::Reach::within)}});
  };
  return Object({{"unit", JsonText(comparison.unit())},
                 {"standard", comparison.standard() ? Number(*comparison.standard()) : ""},
                 {"demand", Number(comparison.sides()[0].reaches.all.demand)},
                 {"steps", List(comparison.instance().steps(),
                                [](const v1::Step& step) { return JsonText(step.label()); })},
                 {"answers", List(comparison.Answers(), answer)},
                 {"sides", List(comparison.sides(), side)}});
}

// Without the folders that lead to it. A sheet or layer after "#" may have slashes of its own.
std::string BareName(const std::string& path) {
  std::error_code ignored;
  const size_t end = std::filesystem::exists(path, ignored) ? path.size() : path.rfind('#');
  const size_t last = path.substr(0, end).find_last_not_of('/');
  return last == std::string::npos ? path : path.substr(path.rfind('/', last) + 1);
}

// `figures`, `plan` and `sweep` may each be empty.
std::string Page(const v1::Instance& instance, const Story& story, const std::string& figures,
                 const std::string& plan, const std::string& sweep) {
  std::vector<std::pair<std::string, std::string>> names;
  for (const std::string& path : story.paths) {
    for (const std::string& file : {path, path.substr(0, path.rfind('#'))}) {
      if (BareName(file) != file)
        names.emplace_back(io::FileName(file), io::Printable(BareName(file)));
    }
  }
  const auto text = [&](const std::string& note) {
    return JsonText(absl::StrReplaceAll(note, names));
  };
  return PageAround(Object(
      {{"file", text(io::FileName(story.paths[0]))},
       {"problem",
        JsonText(v1::Instance::descriptor()->FindFieldByNumber(instance.problem_case())->name())},
       {"among", JsonText(story.among)},
       {"unit", JsonText(story.unit)},
       {"verdict", List(story.verdict, text)},
       {"claims", List(story.claims, text)},
       {"remarks", List(story.remarks, text)},
       {"facts", List(story.notes.facts, text)},
       {"warnings", List(story.notes.warnings, text)},
       {"run", Samples(story.run)},
       {"trials", Trials(story.trials)},
       {"figures", figures},
       {"sweep", sweep},
       {"plan", plan}}));
}

}  // namespace

std::string PlanPage(const io::Comparison& comparison, const io::Legend& legend,
                     const v1::SolveResponse& response, const Backdrop& backdrop, Story story,
                     io::Notes& notes) {
  const std::string plan = PlanJson(comparison, legend, response, backdrop, notes);
  story.notes.Add(notes);
  return Page(comparison.instance(), story, Figures(comparison), plan, "");
}

std::string ReplayPage(const io::Comparison& comparison, const Story& story) {
  return Page(comparison.instance(), story, Figures(comparison), "", "");
}

std::string SweepPage(const v1::Instance& instance, const std::vector<Sample>& sweep,
                      const Story& story) {
  return Page(instance, story, "", "", Samples(sweep));
}

}  // namespace relocus::report
