#include "client/io/table/files.h"

#include <fcntl.h>
#include <iconv.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "absl/strings/match.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

namespace fs = std::filesystem;

constexpr int kPiece = 1 << 18;

// By how they begin. Those that ReadTable takes come here only where text is needed.
constexpr auto kOtherFormats = std::to_array<std::pair<absl::string_view, absl::string_view>>(
    {{"PAR1\x15",
      "is a Parquet file, which cannot be read; save it as CSV or GeoPackage, for instance with "
      "pandas.read_parquet(FILE).to_csv(\"rows.csv\", index=False)"},
     {"ARROW1", "is an Arrow or Feather file, which cannot be read; save it as CSV"},
     {"\xD0\xCF\x11\xE0",
      "is an old or encrypted Excel workbook; save it as XLSX or CSV, with no password"},
     {"PK\x03\x04", "is a workbook or an archive, where text is needed; save the sheet as CSV"},
     {"SQLite format 3", "is a database, but no GeoPackage; save the table as CSV"},
     {"\x1F\x8B", "is packed twice over; unpack it"},
     {"7z\xBC\xAF", "is packed with 7-Zip; unpack it, or use gzip or zip"},
     {"BZh91AY", "is packed with bzip2; unpack it, or use gzip or zip"},
     {"\xFD\x37zXZ", "is packed with xz; unpack it, or use gzip or zip"},
     {"\x28\xB5\x2F\xFD", "is packed with Zstandard; unpack it, or use gzip or zip"},
     {"%PDF-", "is a PDF document; save its table as CSV"}});

// False if `bytes` is not valid in `encoding`. `out` then holds what came before the fault.
bool Convert(absl::string_view bytes, const char* encoding, std::string& out) {
  const std::unique_ptr<void, decltype(&iconv_close)> converter(iconv_open("UTF-8", encoding),
                                                                iconv_close);
  out.resize(3 * bytes.size());
  char* from = const_cast<char*>(bytes.data());
  char* to = out.data();
  size_t unread = bytes.size();
  size_t room = out.size();
  iconv(converter.get(), &from, &unread, &to, &room);
  out.resize(out.size() - room);
  return unread == 0;
}

// Text that is mostly ASCII has a zero in every other byte of its UTF-16.
const char* WideEncoding(absl::string_view bytes) {
  if (absl::StartsWith(bytes, absl::string_view("\xFF\xFE\0\0", 4))) return "UTF-32LE";
  if (absl::StartsWith(bytes, "\xFF\xFE")) return "UTF-16LE";
  if (absl::StartsWith(bytes, "\xFE\xFF")) return "UTF-16BE";
  if (bytes.size() < 4 || (bytes[0] == 0) == (bytes[1] == 0)) return nullptr;
  return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

int64_t LineAfter(absl::string_view text) {
  return 1 + std::max(std::ranges::count(text, '\n'), std::ranges::count(text, '\r'));
}

}  // namespace

std::string FileName(const std::string& path) {
  return path == "-" ? "standard input" : Printable(path);
}

void CheckUnpacked(const std::string& file_name, size_t unpacked, size_t packed) {
  if (unpacked > kMostBytes) throw BadInput(file_name, ": ", kTooLarge);
  CheckPacking(file_name, unpacked, packed);
}

void CheckPacking(const std::string& file_name, size_t unpacked, size_t packed) {
  if (unpacked > size_t{100} << 20 && unpacked / 200 > packed)
    throw BadInput(file_name,
                   ": unpacks to over 200 times its size; if that is meant, unpack it first");
}

ByteStream::ByteStream(const std::string& path)
    : file_name_(FileName(path)),
      file_(path == "-" ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path.c_str(), "rb"), gzclose) {
  if (!file_) throw BadInput(file_name_, ": ", std::strerror(errno));
  gzbuffer(file_.get(), kPiece / 2);
}

size_t ByteStream::packed() const {
  // A pipe cannot tell.
  const z_off_t offset = gzoffset(file_.get());
  return offset > 0 ? offset : unpacked_;
}

bool ByteStream::Read(size_t count, std::string& bytes) {
  CheckPacking(file_name_, unpacked_, packed());
  const size_t before = bytes.size();
  bytes.resize(before + count);
  const int got = gzread(file_.get(), bytes.data() + before, count);
  int code = Z_OK;
  gzerror(file_.get(), &code);
  if (code == Z_ERRNO) throw BadInput(file_name_, ": ", std::strerror(errno));
  if (code != Z_OK) throw BadInput(file_name_, ": the gzip data is damaged or cut short");
  bytes.resize(before + got);
  unpacked_ += got;
  return got == count;
}

std::string ReadBytes(const std::string& path) {
  ByteStream stream(path);
  std::string bytes;
  std::error_code unknown;
  if (const size_t size = fs::file_size(path, unknown); !unknown) {
    CheckUnpacked(stream.file_name(), size, size);
    bytes.reserve(size + kPiece);
  }
  while (stream.Read(kPiece, bytes)) {
    if (bytes.size() > kMostBytes) throw BadInput(stream.file_name(), ": ", kTooLarge);
  }
  return bytes;
}

std::string DecodeText(std::string bytes, const std::string& file_name, Notes& notes) {
  for (const auto& [start, advice] : kOtherFormats) {
    if (absl::StartsWith(bytes, start)) throw BadInput(file_name, ": ", advice);
  }
  std::string text;
  if (const char* wide = WideEncoding(bytes)) {
    if (!Convert(bytes, wide, text))
      throw BadInput(file_name, ", line ", LineAfter(text), ": is not valid ", wide);
  } else if (IsAscii(bytes)) {
    text = std::move(bytes);
  } else if (!Convert(bytes, "UTF-8", text)) {
    const std::string place = absl::StrCat(file_name, ", line ", LineAfter(text));
    if (!Convert(bytes, "WINDOWS-1252", text))
      throw BadInput(place, ": is not UTF-8; save the file as UTF-8");
    notes.warnings.push_back(place + ": is not UTF-8, so the file was read as Windows-1252");
  }
  if (text.size() > kMostBytes) throw BadInput(file_name, ": ", kTooLarge);
  if (const size_t zero = text.find('\0'); zero != std::string::npos) {
    throw BadInput(file_name, ", line ", LineAfter({text.data(), zero}),
                   ": has a zero byte, so this is not a text file");
  }
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  // The fence of a block that was copied from Markdown. Its line stays, so that the others keep
  // their numbers.
  if (const size_t end = text.rfind("```"); text.starts_with("```") && end > 3)
    text.erase(end, 3).erase(0, text.find_first_of("\r\n"));
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  return text;
}

void PrepareFolder(const std::string& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (!error && access(path.c_str(), W_OK | X_OK) != 0) error = {errno, std::generic_category()};
  if (error) throw BadInput(Printable(path), ": cannot write to this folder: ", error.message());
}

void WriteFile(const std::string& path, absl::string_view content) {
  // A link, a pipe or a device is written to, never replaced.
  std::error_code ignored;
  const fs::file_status status = fs::symlink_status(path, ignored);
  const bool direct = fs::exists(status) && !fs::is_regular_file(status);
  const std::string draft = direct ? path : absl::StrCat(path, ".", getpid(), ".part");
  const int file =
      open(draft.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | (direct ? O_TRUNC : O_EXCL), 0666);
  if (file < 0) throw BadInput(Printable(path), ": cannot be written: ", std::strerror(errno));
  int failure = 0;
  while (!content.empty() && failure == 0) {
    const ssize_t written = write(file, content.data(), content.size());
    if (written >= 0) content.remove_prefix(written);
    if (written < 0 && errno != EINTR) failure = errno;
  }
  if (close(file) != 0 && failure == 0) failure = errno;
  if (!direct && failure == 0 && rename(draft.c_str(), path.c_str()) != 0) failure = errno;
  if (failure == 0) return;
  if (!direct) unlink(draft.c_str());
  throw std::system_error(failure, std::generic_category(), Printable(path));
}

}  // namespace relocus::io
