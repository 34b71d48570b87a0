// Where the edges of a table begin and end, by name and on the earth.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "absl/types/span.h"
#include "client/io/read/file_options.h"
#include "client/io/roads/streets.h"
#include "client/io/table/table.h"

namespace relocus::io {

// The lines that each row draws. Most have one.
class EdgeLines {
 public:
  EdgeLines() = default;
  // `ends` says where each line ends among the `spots`, and `row_ends` each row among the lines.
  EdgeLines(std::vector<Spot> spots, std::vector<uint32_t> ends, std::vector<uint32_t> row_ends)
      : spots_(std::move(spots)), ends_(std::move(ends)), row_ends_(std::move(row_ends)) {}

  bool empty() const { return spots_.empty(); }
  // Each has two spots at least. If `joined`, there is one, which runs through all in turn.
  std::vector<absl::Span<const Spot>> Of(int row, bool joined) const;

 private:
  std::vector<Spot> spots_;
  std::vector<uint32_t> ends_;
  std::vector<uint32_t> row_ends_;
};

// One of the two is there.
struct EdgeEnds {
  std::optional<std::array<int, 2>> names;  // The columns.
  EdgeLines lines;
};

// Throws BadInput.
EdgeEnds ReadEdgeEnds(const Table& table, const FileOptions& files, Notes& notes);

}  // namespace relocus::io
