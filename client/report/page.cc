#include "client/report/page.h"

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

std::string Packed(const std::string& json) {
  uLongf size = compressBound(json.size());
  std::string packed(size, 0);
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                reinterpret_cast<const Bytef*>(json.data()), json.size(), Z_BEST_SPEED) != Z_OK)
    throw std::runtime_error("cannot pack the data of the report");
  packed.resize(size);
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
