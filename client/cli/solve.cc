#include "client/cli/planning.h"
#include "client/io/plans/json.h"
#include "client/io/table/files.h"

namespace relocus::cli {

ExitCode RunSolve(const CommonFlags& common, const SolveFlags& flags, const std::string& file,
                  const PlanFlags& plan) {
  io::Notes notes;
  v1::SolveRequest request;
  io::ParseJson(io::ReadText(file, notes), io::FileName(file), request);
  // A backdrop is read before the search, and needs the legend.
  if (!plan.backdrops.empty()) Connection(common).Validate(request.instance());
  return PlanAndWrite(common, flags,
                      {file, request, notes, [&] { return io::Legend::Of(request.instance()); }},
                      plan);
}

}  // namespace relocus::cli
