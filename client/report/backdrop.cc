#include "client/report/backdrop.h"

namespace relocus::report {

Backdrop::Backdrop(const std::vector<std::string>& files, const io::Surface& /*surface*/,
                   const io::FileOptions& /*options*/, io::Notes& /*notes*/) {
  if (!files.empty()) throw io::BadInput("--backdrop: is not drawn yet");
}

std::string Backdrop::Json(const io::Legend& /*legend*/, const Layout& /*layout*/,
                           io::Notes& /*notes*/) const {
  return "{}";
}

}  // namespace relocus::report
