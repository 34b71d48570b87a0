// Whole files in and out. Faults throw BadInput.
#pragma once

#include <memory>
#include <string>

#include "client/io/table/bad_input.h"

struct gzFile_s;  // NOLINT(readability-identifier-naming): it is zlib's.

namespace relocus::io {

// The name of a file for messages.
std::string FileName(const std::string& path);

inline constexpr size_t kMostBytes = size_t{2000} << 20;
inline constexpr char kTooLarge[] = "holds more than 2 GB";

// Throws unless so many bytes may come out of so few: at most kMostBytes, and beyond 100 MB at most
// 200 times as many.
void CheckUnpacked(const std::string& file_name, size_t unpacked, size_t packed);
// The second rule alone, for what is never held whole.
void CheckPacking(const std::string& file_name, size_t unpacked, size_t packed);

// The content of a file, or of standard input for "-", piece by piece. It may be gzipped.
class ByteStream {
 public:
  explicit ByteStream(const std::string& path);

  const std::string& file_name() const { return file_name_; }
  // About how much of the file itself has been read.
  size_t packed() const;
  // Appends `count` bytes. False if there were fewer.
  bool Read(size_t count, std::string& bytes);

 private:
  std::string file_name_;
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> file_;
  size_t unpacked_ = 0;
};

// All of that at once.
std::string ReadBytes(const std::string& path);

// As UTF-8, from that or from UTF-16. Anything else is read as Windows-1252, with a warning. A
// format that is no text is refused by its name.
std::string DecodeText(std::string bytes, const std::string& file_name, Notes& notes);

inline std::string ReadText(const std::string& path, Notes& notes) {
  return DecodeText(ReadBytes(path), FileName(path), notes);
}

// Creates the folder if need be, and checks that files can be made in it.
void PrepareFolder(const std::string& path);

// A reader sees the old file or the whole new one. Throws std::system_error if the disk fails.
void WriteFile(const std::string& path, absl::string_view content);

}  // namespace relocus::io
