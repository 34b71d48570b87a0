// Reads a text as the streets, and shows what came of it.
#pragma once

#include <gmock/gmock.h>

#include <string>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/io/roads/streets_in.h"
#include "tests/support/process.h"

namespace relocus::io {

class StreetsTest : public testing::Test {
 protected:
  // "from>to forward backward" for each segment, with - where there is no way; or else the error.
  std::string Shown() {
    notes_ = {};
    try {
      streets_ = ReadStreets(roads_, files_, notes_);
    } catch (const BadInput& error) {
      return error.what();
    }
    const auto node = [&](int n) {
      return streets_.spots.empty() ? streets_.names[n] : absl::StrCat(n);
    };
    const auto cost = [](double value) {
      return std::isinf(value) ? "-" : absl::StrFormat("%.4g", value);
    };
    return absl::StrJoin(streets_.segments, ", ", [&](std::string* out, const Segment& segment) {
      absl::StrAppend(out, node(segment.from), ">", node(segment.to), " ", cost(segment.forward),
                      " ", cost(segment.backward), segment.joinable ? "" : " tunnel");
    });
  }

  std::string Read(const std::string& bytes) {
    roads_.file = folder_.Write("streets", bytes);
    return Shown();
  }

  void SetSpeeds(const std::string& text) { roads_.speeds_file = folder_.Write("speeds", text); }
  std::string Warnings() const { return absl::StrJoin(notes_.warnings, "\n"); }
  std::string Facts() const { return absl::StrJoin(notes_.facts, "\n"); }

  test::Folder folder_;
  RoadOptions roads_;
  FileOptions files_;
  Notes notes_;
  Streets streets_;
};

}  // namespace relocus::io
