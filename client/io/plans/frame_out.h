// A plan's tables as the data frames of frames.proto.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/io/frames.pb.h"
#include "client/io/scenario/legend.h"
#include "client/io/table/sheet.h"

namespace relocus::io {

// Numbers keep every digit, and names are as they were read.
class FrameSheet : public Sheet {
 public:
  // The columns of those kinds are not kept. `frame` must outlive this.
  FrameSheet(frames::Frame& frame, std::set<Kind> left_out)
      : frame_(frame), left_out_(std::move(left_out)) {}

  Sheet& Columns(const std::vector<Column>& columns) override;
  Sheet& Blank() override;
  Sheet& Number(double value) override;
  Sheet& Length(double distance, bool /*kilometres*/) override { return Number(distance); }
  Sheet& Time(int step, const std::string& /*label*/) override { return Number(step); }
  Sheet& Text(absl::string_view text) override;

 private:
  struct Open {
    frames::Column* column = nullptr;                     // Null if it is left out.
    absl::flat_hash_map<std::string, int64_t> positions;  // In its texts.
  };

  Sheet& Add(double value, bool missing);

  frames::Frame& frame_;
  const std::set<Kind> left_out_;
  std::vector<Open> columns_;
  size_t next_ = 0;
};

// When each step begins: a time if it has a date, a number if it is a count, or else its label.
frames::Column StepColumn(const v1::Instance& instance, const Legend& legend);

}  // namespace relocus::io
