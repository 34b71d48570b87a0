#include "client/io/table/time_zones.h"

#include <algorithm>
#include <cstring>

#include "absl/time/civil_time.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

// As in "time_utc" or "Time (GMT-05:00)".
std::optional<int32_t> OffsetInHeading(const Table& table, int column) {
  if (!table.Is(column, {"~utc|~gmt"})) return std::nullopt;
  const std::string name = Plain(table.heading(column));
  const std::string rest = name.substr(std::min(name.find("utc"), name.find("gmt")));
  const std::optional<WrittenTime> time =
      ParseClock("00:00 " + rest.substr(0, rest.find_first_of(")]")));
  return time ? time->offset : 0;
}

// The instant at which the zone's clock shows `local` and goes by the `abbreviation`, if any.
std::optional<absl::Time> Abbreviated(const absl::TimeZone& zone,
                                      const absl::TimeZone::TimeInfo& local,
                                      const char* abbreviation) {
  if (abbreviation == nullptr || local.kind == absl::TimeZone::TimeInfo::SKIPPED)
    return std::nullopt;
  for (const absl::Time instant : {local.pre, local.post}) {
    if (std::strcmp(zone.At(instant).zone_abbr, abbreviation) == 0) return instant;
  }
  return std::nullopt;
}

}  // namespace

void SetOffsets(const Table& table, int column, const std::vector<int>& rows,
                const std::vector<WrittenTime>& written, const std::optional<absl::TimeZone>& zone,
                std::vector<Time>& times, Notes& notes) {
  const std::optional<int32_t> headed = OffsetInHeading(table, column);
  const auto known = std::ranges::find_if(
      written, [](const WrittenTime& time) { return time.offset.has_value(); });
  std::optional<int32_t> last = known == written.end() ? headed : known->offset;
  std::vector<int> doubtful;
  for (size_t i = 0; i < times.size(); ++i) {
    const std::optional<int32_t> offset = written[i].offset ? written[i].offset : headed;
    if (!zone) {
      if (offset) last = offset;
      if (!offset && last) doubtful.push_back(table.line(rows[i]));
      times[i].offset = last.value_or(0);
      times[i].zoned = last.has_value();
      continue;
    }
    if (!times[i].dated) {
      if (offset)
        table.Refuse(rows[i], column, "has an offset but no date, so --time-zone cannot move it");
      continue;
    }
    const absl::TimeZone::TimeInfo local = zone->At(absl::CivilSecond() + times[i].clock);
    std::optional<absl::Time> instant = Abbreviated(*zone, local, written[i].zone);
    if (!instant && offset) instant = absl::FromUnixSeconds(times[i].clock - *offset);
    // Such as ET: all that can be done is to trust the zone.
    const bool seasonless = written[i].zone != nullptr && std::strlen(written[i].zone) == 2;
    if (!instant && written[i].zone != nullptr && !seasonless)
      table.Refuse(rows[i], column,
                   "has an abbreviation that several zones share, and that --time-zone lacks");
    if (!instant && local.kind != absl::TimeZone::TimeInfo::UNIQUE)
      doubtful.push_back(table.line(rows[i]));
    const absl::TimeZone::CivilInfo there = zone->At(instant.value_or(local.pre));
    times[i].clock = there.cs - absl::CivilSecond();
    times[i].offset = there.offset;
    times[i].zoned = true;
  }
  if (doubtful.empty()) return;
  notes.warnings.push_back(absl::StrCat(
      table.file_name(), ": ",
      zone ? "times that the clocks skipped or repeated are read by the clock before the change: "
           : "times with no offset are taken to have that of the rows around them, unless "
             "--time-zone names their zone: ",
      table.row_names().List(doubtful)));
}

}  // namespace relocus::io
