#include "client/report/page.h"

#define ZLIB_CONST
#include <zlib.h>

#include <stdexcept>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace relocus::report {
namespace {

constexpr char kPage[] =
#include "page.inc"
    ;

constexpr size_t kMostPlainBytes = 1 << 20;

// Most of it is digits, in which short matches cost more than they save.
std::string Packed(const std::string& json) {
  constexpr int kLevel = 4;
  std::string packed(compressBound(json.size()), 0);
  z_stream stream = {.next_in = reinterpret_cast<const Bytef*>(json.data()),
                     .avail_in = static_cast<uInt>(json.size()),
                     .next_out = reinterpret_cast<Bytef*>(packed.data()),
                     .avail_out = static_cast<uInt>(packed.size())};
  const bool whole =
      deflateInit2(&stream, kLevel, Z_DEFLATED, MAX_WBITS, /*memLevel=*/8, Z_FILTERED) == Z_OK &&
      deflate(&stream, Z_FINISH) == Z_STREAM_END && stream.total_in == json.size();
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  if (!whole) throw std::runtime_error("cannot pack the data of the report");
  return absl::StrCat("\"", absl::Base64Escape(packed), "\"");
}

}  // namespace

std::string PageAround(const std::string& json) {
  const absl::string_view page = kPage;
  const absl::string_view mark = "/*DATA*/";
  const size_t at = page.find(mark);
  return absl::StrCat(page.substr(0, at), json.size() > kMostPlainBytes ? Packed(json) : json,
                      page.substr(at + mark.size()));
}

}  // namespace relocus::report
