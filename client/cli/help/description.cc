#include "client/cli/help/description.h"

#include <algorithm>

#include "client/cli/help/flag_groups.h"
#include "client/report/json_parts.h"

namespace relocus::cli::help {

std::string Description(const Program& program) {
  using io::JsonText;
  using report::List;
  using report::Object;
  const auto flag = [](const Option& option) {
    return Object({{"name", JsonText(option.name)},
                   {"value", JsonText(option.value)},
                   {"help", JsonText(option.help)},
                   {"repeats", report::Truth(option.repeats)}});
  };
  return List(program.commands, [&](const Command& command) {
    std::vector<Option> flags = command.flags;
    std::ranges::stable_sort(flags, {}, [](const Option& option) {
      return std::ranges::find(kFlagGroups, option.group, &FlagGroup::name);
    });
    return Object({{"name", JsonText(command.name)},
                   {"summary", JsonText(command.summary)},
                   {"flags", List(flags, flag)}});
  });
}

}  // namespace relocus::cli::help
