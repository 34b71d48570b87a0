// The program's side of the Python package, which runs it with the hidden flag --python FOLDER. The
// two are released together, so nothing here is promised to other callers.
//
// The folder gets the Answer of frames.proto, report.html, and what `evaluate`, --from-plan and
// --compare need of a plan. Lines on stderr that begin with "progress: " drive the progress bar.
#pragma once

#include <functional>
#include <string>

#include "absl/time/time.h"
#include "client/cli/commands.h"
#include "client/io/frames.pb.h"
#include "client/io/scenario/legend.h"

namespace relocus::cli {

// The plan as an EvaluateRequest. It stands for request.json, and takes a fraction of the time.
inline constexpr char kSolvedFile[] = "solved.pb";

class PythonAnswer {
 public:
  explicit PythonAnswer(std::string folder) : folder_(std::move(folder)) {}

  // `own_rows` says that the package has the rows which the table is about, and needs no copy.
  void AddTable(const std::string& name, bool own_rows,
                const std::function<void(io::Sheet&)>& fill);
  void SetNames(const v1::Instance& instance, const io::Legend& legend, const io::Notes& notes);
  frames::Answer& message() { return answer_; }

  // One of these comes last, so that an answer is never there without the other files.
  void Write(const std::string& page) const;
  void WriteFailure(const std::string& why, bool infeasible);

 private:
  std::string folder_;
  frames::Answer answer_;
};

// Has the system end this process when the one that started it ends, in whatever way.
void TieToParent();

// These print only for the package.
void TellTimeLimit(const CommonFlags& common, absl::Duration limit);
void TellParts(const CommonFlags& common, int done, int all);

}  // namespace relocus::cli
