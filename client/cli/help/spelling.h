// Which names a misspelt word may stand for.
#pragma once

#include <string>
#include <vector>

namespace relocus::cli::help {

// The few `names` that the word abbreviates or lengthens, and those within a small edit distance
// of it. Case and punctuation do not count. None if nothing is near.
std::vector<std::string> Nearest(const std::string& word, const std::vector<std::string>& names);

// "; did you mean a or b?", or nothing if none is near.
std::string DidYouMean(const std::string& word, const std::vector<std::string>& names);

// "a, b and c", where `last` is "and".
std::string Listed(const std::vector<std::string>& names, const std::string& last);

}  // namespace relocus::cli::help
