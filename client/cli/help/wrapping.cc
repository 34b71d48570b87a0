#include "client/cli/help/wrapping.h"

#include <vector>

#include "absl/strings/str_split.h"

namespace relocus::cli::help {
namespace {

// Greedy filling. A piece that is too long for any line has one to itself.
std::string Fill(const std::string& lead, const std::vector<std::string>& pieces, size_t indent,
                 const std::string& ending, size_t width) {
  std::string text;
  std::string line = lead + pieces[0];
  for (size_t i = 1; i < pieces.size(); ++i) {
    const size_t kept = i + 1 < pieces.size() ? ending.size() : 0;
    if (line.size() + 1 + pieces[i].size() + kept > width) {
      text.append(line).append(ending) += '\n';
      line.assign(indent, ' ');
    } else {
      line += ' ';
    }
    line += pieces[i];
  }
  return text + line + '\n';
}

}  // namespace

std::string Wrapped(const std::string& lead, const std::string& text, int width) {
  return Fill(lead, absl::StrSplit(text, ' '), lead.size(), "", width);
}

std::string WrappedCommand(const std::string& lead, const std::string& line, int width) {
  const std::vector<std::string> words = absl::StrSplit(line, ' ');
  std::vector<std::string> pieces;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0 && words[i - 1].starts_with("--") && !words[i].starts_with("--")) {
      pieces.back() += " " + words[i];
    } else {
      pieces.push_back(words[i]);
    }
  }
  return Fill(lead, pieces, lead.size() + 4, " \\", width);
}

}  // namespace relocus::cli::help
