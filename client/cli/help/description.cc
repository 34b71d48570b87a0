#include "client/cli/help/description.h"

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
                   {"group", JsonText(option.group)},
                   {"repeats", report::Truth(option.repeats)}});
  };
  return List(program.commands, [&](const Command& command) {
    return Object({{"name", JsonText(command.name)},
                   {"summary", JsonText(command.summary)},
                   {"flags", List(command.flags, flag)}});
  });
}

}  // namespace relocus::cli::help
