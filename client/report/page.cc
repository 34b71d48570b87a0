#include "client/report/page.h"

#include "absl/strings/str_cat.h"

namespace relocus::report {
namespace {

constexpr char kPage[] =
#include "page.inc"
    ;

}  // namespace

std::string PageAround(const std::string& json) {
  const absl::string_view page = kPage;
  const absl::string_view mark = "/*DATA*/";
  const size_t at = page.find(mark);
  return absl::StrCat(page.substr(0, at), json, page.substr(at + mark.size()));
}

}  // namespace relocus::report
