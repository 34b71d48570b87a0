// Lines that fit a width. All the text is ours, and ASCII.
#pragma once

#include <string>

namespace relocus::cli::help {

// `lead` and then `text`, which goes on beneath its own start.
std::string Wrapped(const std::string& lead, const std::string& text, int width);

// A command that a shell still takes for one line, with each flag beside its value.
std::string WrappedCommand(const std::string& lead, const std::string& line, int width);

}  // namespace relocus::cli::help
