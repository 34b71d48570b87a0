#include "client/cli/for_python.h"

#include <sys/prctl.h>

#include <csignal>
#include <filesystem>
#include <iostream>

#include "client/io/plans/frame_out.h"
#include "client/io/table/files.h"

namespace relocus::cli {

void PythonAnswer::AddTable(const std::string& name, bool own_rows,
                            const std::function<void(io::Sheet&)>& fill) {
  std::set<io::Sheet::Kind> left_out = {io::Sheet::kWritten};
  if (own_rows) left_out.insert({io::Sheet::kRow, io::Sheet::kCoordinate});
  io::FrameSheet sheet((*answer_.mutable_tables())[name], std::move(left_out));
  fill(sheet);
}

void PythonAnswer::SetNames(const v1::Instance& instance, const io::Legend& legend,
                            const io::Notes& notes) {
  *answer_.mutable_steps() = io::StepColumn(instance, legend);
  answer_.mutable_named_facilities()->Assign(legend.facilities.begin(), legend.facilities.end());
  for (const auto& [file_name, source, column] : notes.namings) {
    if (source == io::Naming::kTimes) {
      answer_.set_time_column(column);
      continue;
    }
    frames::Naming& naming = *answer_.add_namings();
    naming.set_file(std::filesystem::path(file_name).filename());
    source == io::Naming::kColumn  ? naming.set_column(column)
    : source == io::Naming::kIndex ? naming.set_index(true)
                                   : naming.set_headings(true);
  }
}

void PythonAnswer::Write(const std::string& page) const {
  io::WriteFile(std::filesystem::path(folder_) / "report.html", page);
  io::WriteFile(std::filesystem::path(folder_) / "answer.pb", answer_.SerializeAsString());
}

void PythonAnswer::WriteFailure(const std::string& why, bool infeasible) {
  answer_.Clear();
  answer_.set_failure(why);
  answer_.set_infeasible(infeasible);
  Write("");
}

void TieToParent() { prctl(PR_SET_PDEATHSIG, SIGKILL); }

void TellTimeLimit(const CommonFlags& common, absl::Duration limit) {
  if (!common.python.empty())
    std::cerr << absl::StrCat("progress: ", absl::ToDoubleSeconds(limit), " seconds\n");
}

void TellParts(const CommonFlags& common, int done, int all) {
  if (!common.python.empty()) std::cerr << absl::StrCat("progress: ", done, " of ", all, "\n");
}

}  // namespace relocus::cli
