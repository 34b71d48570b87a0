#include "client/io/read/source_in.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/io/read/containers.h"
#include "client/io/read/geojson_in.h"
#include "client/io/read/geometry_in.h"
#include "client/io/read/network_in.h"
#include "client/io/read/research_formats.h"
#include "client/io/read/set_cover_in.h"
#include "client/io/read/unused_columns.h"
#include "client/io/table/files.h"
#include "client/io/table/row_filter.h"
#include "client/io/table/summary_rows.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

bool IsJson(absl::string_view text) {
  text = absl::StripLeadingAsciiWhitespace(text);
  if (absl::StartsWith(text, "//"))
    text = absl::StripLeadingAsciiWhitespace(text.substr(std::min(text.find('\n'), text.size())));
  return absl::StartsWith(text, "{") &&
         absl::StartsWith(absl::StripLeadingAsciiWhitespace(text.substr(1)), "\"");
}

Format Detect(absl::string_view text) {
  if (IsJson(text)) return Format::kGeoJson;
  if (IsTsplib(text)) return Format::kTsplib;
  if (IsPmed(text)) return Format::kPmed;
  if (IsUncap(text)) return Format::kUncap;
  return IsSetCover(text) ? Format::kScp : Format::kAuto;
}

// What is no data goes. Unless there is to be no `position` column, its cells become two.
Table Tidied(Table table, const std::optional<std::string>& position, const FileOptions& options,
             Notes& notes) {
  table.set_decimal_mark(options.decimal_mark);
  if (!table.geometry()) DropSummaryRows(table, notes);
  if (!position) return table;
  table = SplitPositions(std::move(table), *position, options.pair_order, notes);
  table.set_decimal_mark(options.decimal_mark);
  return table;
}

Table TableOf(Content content, bool json, Notes& notes) {
  if (content.table) return std::move(*content.table);
  if (json) return WithCoordinates(ReadGeoJson(content.text, content.name, notes), notes);
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(content.text);
  if (absl::StartsWith(start, "<?xml") || absl::StartsWith(start, "<kml") ||
      absl::StartsWithIgnoreCase(start, "<!doctype") || absl::StartsWithIgnoreCase(start, "<html"))
    throw BadInput(
        content.name,
        ": is XML or a web page, and of those only GPX can be read; save it as CSV or GeoJSON");
  if (absl::StartsWith(start, "[") && IsJson(start.substr(1)))
    throw BadInput(content.name, ": is a JSON list, but not GeoJSON; save it as CSV");
  return {std::move(content.text), content.name, notes};
}

Table FurtherTable(Content content, const std::optional<std::string>& position,
                   const FileOptions& options, Notes& notes) {
  const bool json = IsJson(content.text);
  return Tidied(TableOf(std::move(content), json, notes), position, options, notes);
}

Network ReadDistances(Content content, const DistanceColumns& columns, const FileOptions& options,
                      Notes& notes) {
  if (content.matrix) return ReadNetwork(*content.matrix, content.name, columns, options, notes);
  return ReadNetwork(FurtherTable(std::move(content), std::nullopt, options, notes), columns,
                     options, notes);
}

Source Parse(Content content, const ScenarioOptions& options, Notes& notes) {
  if (content.matrix)
    return SourceOf(ReadDistances(std::move(content), {.demand = options.columns.weight},
                                  options.files, notes));
  const Format format = options.format == Format::kAuto ? Detect(content.text) : options.format;
  if (!content.table) {
    if (format == Format::kTsplib) return ReadTsplib(content.text, content.name, notes);
    if (format == Format::kPmed) return ReadPmed(content.text, content.name, notes);
    if (format == Format::kUncap) return ReadUncap(content.text, content.name, notes);
    if (format == Format::kScp) return ReadSetCover(content.text, content.name, notes);
  }
  const bool placed = !options.columns.choose_position() && format != Format::kDistances &&
                      options.pair_columns.empty() &&
                      (!options.distance_columns.chosen() || !options.distances_file.empty());
  return {Tidied(TableOf(std::move(content), format == Format::kGeoJson, notes),
                 placed ? std::optional(options.columns.position) : std::nullopt, options.files,
                 notes)};
}

bool IsDistanceTable(const Table& table, const ScenarioOptions& options) {
  if (options.format != Format::kAuto || !options.distances_file.empty() ||
      !options.roads.file.empty())
    return options.format == Format::kDistances;
  if (options.distance_columns.chosen()) return true;
  if (table.is_frame() || options.columns.choose_position() || !options.pair_columns.empty() ||
      NamesPosition(table))
    return false;
  // Contacts may have a duration.
  return !(options.may_be_contacts && table.has_header() &&
           !FindTimeColumns(table, options.time_columns, options.StepTimes()).empty()) &&
         HoldsDistances(table);
}

}  // namespace

Source ReadSource(const ScenarioOptions& options, Notes& notes) {
  Source source = Parse(OpenFile(options.file, options.sheet, notes), options, notes);
  if (source.columns && !options.columns.weight.empty())
    throw BadInput("--weight-column: ", source.table.file_name(), " has no columns to choose from");
  FilterRows(source.table, options.conditions, options.files.times, options.files.exact_names,
             notes);
  DistanceColumns columns = options.distance_columns;
  if (!source.columns && IsDistanceTable(source.table, options)) {
    columns.demand = options.columns.weight;
    columns.find_demand = options.merge_rows;
    if (IsLong(source.table)) {
      // There a column of demands counts unasked.
      ScenarioOptions asked = options;
      if (const auto demand = source.table.First({"demand", "weight"});
          demand && options.merge_rows && columns.demand.empty())
        asked.columns.weight = absl::StrCat(source.table.name(*demand));
      WarnOfUnusedColumns(source.table, Role::kClients, asked, notes);
    } else if (options.format == Format::kAuto && IsUnlabelled(source.table)) {
      notes.warnings.push_back(
          source.table.file_name() +
          ": names no position, so it is read as distances from its rows to its columns; "
          "--format distances says that this is meant, and --feature-columns that it is not");
    }
    source = SourceOf(ReadNetwork(std::move(source.table), columns, options.files, notes));
  }
  if (!options.limits.size_column.empty()) {
    if (source.columns)
      throw BadInput("--size-column: ", source.table.file_name(), " has no columns to choose from",
                     source.network && source.size_column.empty()
                         ? "; give it to --distances, beside a file with a row for each client"
                         : "");
    source.size_column = options.limits.size_column;
  }
  if (!options.distances_file.empty()) {
    if (source.network)
      throw BadInput("--distances: ", source.table.file_name(), " has distances of its own");
    source.network =
        ReadDistances(OpenFile(options.distances_file, "", notes), columns, options.files, notes);
  }
  if (source.network && !options.roads.file.empty())
    throw BadInput("--roads: ", source.table.file_name(), " has distances of its own");
  if (options.facilities_travel && options.roads.file.empty() &&
      !(source.network && source.network->shared))
    notes.warnings.emplace_back(
        "--facilities-travel: changes nothing without --roads, or a table with distances both "
        "ways");
  const Metric& metric = options.columns.metric;
  if (source.network &&
      (metric.norm != Metric::kUsual || metric.rounding != Metric::kExact || options.drop_strays))
    throw BadInput("--norm, --rounding and --drop-strays do not apply to a table of distances");
  if (!source.columns) source.columns = options.columns;
  if (metric.norm != Metric::kUsual) source.columns->metric.norm = metric.norm;
  source.columns->metric.rounding = metric.rounding;
  return source;
}

Table ReadTable(const std::string& path, const FileOptions& options, Notes& notes) {
  return FurtherTable(OpenFile(path, "", notes), "", options, notes);
}

Table ReadTable(const std::string& path, Notes& notes) {
  return {ReadText(path, notes), FileName(path), notes};
}

}  // namespace relocus::io
