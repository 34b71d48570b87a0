// Whole files in and out. Faults throw BadInput.
#pragma once

#include <string>

#include "client/io/table/bad_input.h"

namespace relocus::io {

// The name of a file for messages.
std::string FileName(const std::string& path);

// The text of a file, or of standard input for "-", as UTF-8. It may be gzipped, and in UTF-8 or
// UTF-16. Anything else is read as Windows-1252, with a warning.
std::string ReadText(const std::string& path, Notes& notes);

// Creates the folder if need be, and checks that files can be made in it.
void PrepareFolder(const std::string& path);

// A reader sees the old file or the whole new one. Throws std::system_error if the disk fails.
void WriteFile(const std::string& path, absl::string_view content);

}  // namespace relocus::io
