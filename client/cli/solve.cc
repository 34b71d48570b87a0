#include "client/cli/solving.h"
#include "client/io/files.h"
#include "client/io/json.h"

namespace relocus::cli {

ExitCode RunSolve(const CommonFlags& common, const SolveFlags& flags, const std::string& file) {
  io::Notes notes;
  v1::SolveRequest request;
  io::ParseJson(io::ReadText(file, notes), io::FileName(file), request);
  return SolveAndReport(common, flags, std::move(request), notes);
}

}  // namespace relocus::cli
