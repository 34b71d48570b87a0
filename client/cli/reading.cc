#include "client/cli/reading.h"

#include <unistd.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "absl/strings/str_split.h"
#include "client/cli/input_flags.h"
#include "client/io/plans/json.h"
#include "client/io/read/frame_in.h"
#include "client/io/table/files.h"
#include "client/io/table/row_filter.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

namespace fs = std::filesystem;

std::pair<std::string, std::string> NameAndValue(const std::string& flag) {
  return absl::StrSplit(flag, absl::MaxSplits('=', 1));
}

bool TakesFile(const std::string& name) {
  return name == "--distances" || name == "--sites" || name == "--fleet" || name == "--existing" ||
         name == "--roads" || name == "--speeds";
}

template <typename Change>
std::string WithPath(const std::string& flag, const Change& change) {
  const auto [name, value] = NameAndValue(flag);
  return TakesFile(name) && value != "-" ? absl::StrCat(name, "=", change(value).string()) : flag;
}

bool IsFrame(const fs::path& file) {
  std::string head;
  io::ByteStream(file).Read(io::kFrameMark.size(), head);
  return head == io::kFrameMark;
}

// A reader sees the old file or the whole new one.
void CopyWhole(const fs::path& from, const fs::path& to) {
  const fs::path draft = absl::StrCat(to.string(), ".", getpid(), ".part");
  fs::copy_file(from, draft, fs::copy_options::overwrite_existing);
  fs::rename(draft, to);
}

// What a flag speaks of. As in a table, case and punctuation in a column's name do not matter.
std::string Subject(const std::string& flag) {
  const auto [name, value] = NameAndValue(flag);
  if (name != "--where") return name;
  return name + "=" + io::Heading(io::ColumnOfCondition(value)).key();
}

}  // namespace

void AddAllReadingFlags(CLI::App& app, io::ScenarioOptions& scenario) {
  AddReadingFlags(app, scenario);
  AddFleetFile(app, scenario, "A file of where the facilities stood");
  AddExistingFile(app, scenario);
  AddWeightColumn(app, scenario);
  AddStepFlags(app, scenario);
}

std::vector<std::string> GivenReadingFlags(const CLI::App& command) {
  CLI::App known;
  io::ScenarioOptions unused;
  AddAllReadingFlags(known, unused);
  std::vector<std::string> flags;
  for (const CLI::Option* option : command.get_options()) {
    const std::string name = option->get_name();
    if (known.get_option_no_throw(name) == nullptr) continue;
    for (const std::string& value : option->results()) {
      if (!value.empty())
        flags.push_back(option->get_expected_max() == 0 && value == "true"
                            ? name
                            : absl::StrCat(name, "=", value));
    }
  }
  return flags;
}

std::vector<std::string> KeepFiles(std::vector<std::string> flags, const fs::path& folder,
                                   bool streets, std::vector<std::string>& written) {
  for (std::string& flag : flags) {
    const auto [name, value] = NameAndValue(flag);
    if (!TakesFile(name)) continue;
    std::error_code ignored;
    const fs::path file = fs::exists(value, ignored) ? value : value.substr(0, value.rfind('#'));
    // A pipe can be read only once.
    if (!fs::is_regular_file(file, ignored)) continue;
    if (!(streets && (name == "--roads" || name == "--speeds")) && !IsFrame(file)) continue;
    const fs::path copy = fs::path(name.substr(2)) / file.filename();
    if (!fs::equivalent(file, folder / copy, ignored)) {
      io::PrepareFolder(folder / copy.parent_path());
      CopyWhole(file, folder / copy);
    }
    written.push_back(io::Printable(copy.string()));
    flag = absl::StrCat(name, "=", (folder / copy).string(), value.substr(file.string().size()));
  }
  return flags;
}

std::string ReadingJson(const std::vector<std::string>& flags, const fs::path& folder,
                        bool movable) {
  std::string list;
  for (const std::string& flag : flags) {
    const auto from_folder = [&](const fs::path& path) {
      const fs::path whole = fs::absolute(path).lexically_normal();
      const fs::path near = whole.lexically_proximate(fs::absolute(folder).lexically_normal());
      return movable && *near.begin() == ".." ? whole : near;
    };
    absl::StrAppend(&list, list.empty() ? "" : ",", io::JsonText(WithPath(flag, from_folder)));
  }
  return absl::StrCat(R"({"flags":[)", list, "]}\n");
}

std::optional<std::vector<std::string>> RecordedReadingFlags(const fs::path& folder) {
  const std::string path = folder / kReadingFile;
  if (std::error_code ignored; !fs::exists(path, ignored)) return std::nullopt;
  io::Notes notes;
  std::vector<std::string> flags =
      io::ParseTexts(io::ReadText(path, notes), io::FileName(path), "flags");
  for (std::string& flag : flags)
    flag = WithPath(flag, [&](const fs::path& file) { return (folder / file).lexically_normal(); });
  return flags;
}

std::vector<std::string> Overruled(std::vector<std::string> recorded,
                                   const std::vector<std::string>& given) {
  for (const std::string& flag : given)
    std::erase_if(recorded, [&](const std::string& old) { return Subject(old) == Subject(flag); });
  recorded.insert(recorded.end(), given.begin(), given.end());
  return recorded;
}

io::ScenarioOptions ParseReadingFlags(std::vector<std::string> flags) {
  CLI::App app;
  app.set_help_flag();
  io::ScenarioOptions options;
  AddAllReadingFlags(app, options);
  std::ranges::reverse(flags);
  try {
    app.parse(flags);
  } catch (const CLI::ParseError& error) {
    throw io::BadInput(kReadingFile, ", with the flags given: ", io::Printable(error.what()));
  }
  return options;
}

}  // namespace relocus::cli
