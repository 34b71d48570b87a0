#include "client/io/read/source_in.h"

#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/io/read/geojson_in.h"
#include "client/io/read/research_formats.h"
#include "client/io/table/files.h"
#include "client/io/table/row_filter.h"
#include "client/io/table/text.h"

namespace relocus::io {
namespace {

bool IsJson(absl::string_view text) {
  text = absl::StripLeadingAsciiWhitespace(text);
  return absl::StartsWith(text, "{") &&
         absl::StartsWith(absl::StripLeadingAsciiWhitespace(text.substr(1)), "\"");
}

Format Detect(absl::string_view text) {
  if (IsJson(text)) return Format::kGeoJson;
  if (IsTsplib(text)) return Format::kTsplib;
  if (IsPmed(text)) return Format::kPmed;
  return IsUncap(text) ? Format::kUncap : Format::kAuto;
}

Source Parse(std::string text, const std::string& name, Format format, Notes& notes) {
  switch (format == Format::kAuto ? Detect(text) : format) {
    case Format::kGeoJson:
      return {ReadGeoJson(text, name, notes)};
    case Format::kTsplib:
      return ReadTsplib(text, name, notes);
    case Format::kPmed:
      return ReadPmed(text, name, notes);
    case Format::kUncap:
      return ReadUncap(text, name, notes);
    default:
      return {Table(std::move(text), name, notes)};
  }
}

bool IsDistanceTable(const Table& table, const ScenarioOptions& options) {
  const DistanceColumns& chosen = options.distance_columns;
  if (options.format != Format::kAuto || !options.distances_file.empty())
    return options.format == Format::kDistances;
  if (!(chosen.from + chosen.to + chosen.distance).empty()) return true;
  if (options.columns.choose_position() || !options.pair_columns.empty() || NamesPosition(table))
    return false;
  // Contacts may have a duration.
  return !(options.may_be_contacts && table.has_header() &&
           !FindTimeColumns(table, options.time_columns).empty()) &&
         HoldsDistances(table);
}

}  // namespace

Source ReadSource(const ScenarioOptions& options, Notes& notes) {
  Source source =
      Parse(ReadText(options.file, notes), FileName(options.file), options.format, notes);
  if (source.columns && !options.columns.weight.empty())
    throw BadInput("--weight-column: ", source.table.file_name(), " has no columns to choose from");
  FilterRows(source.table, options.conditions, options.date_order, notes);
  DistanceColumns columns = options.distance_columns;
  if (!source.columns && IsDistanceTable(source.table, options)) {
    columns.demand = options.columns.weight;
    columns.find_demand = options.merge_rows;
    source = SourceOf(ReadNetwork(std::move(source.table), columns, notes));
  }
  if (!options.distances_file.empty()) {
    if (source.network)
      throw BadInput("--distances: ", source.table.file_name(), " has distances of its own");
    source.network = ReadNetwork(ReadTable(options.distances_file, notes), columns, notes);
  }
  const Metric& metric = options.columns.metric;
  if (source.network &&
      (metric.norm != Metric::kUsual || metric.rounding != Metric::kExact || options.drop_strays))
    throw BadInput("--norm, --rounding and --drop-strays do not apply to a table of distances");
  if (!source.columns) source.columns = options.columns;
  if (metric.norm != Metric::kUsual) source.columns->metric.norm = metric.norm;
  source.columns->metric.rounding = metric.rounding;
  return source;
}

Table ReadTable(const std::string& path, Notes& notes) {
  std::string text = ReadText(path, notes);
  const Format format = IsJson(text) ? Format::kGeoJson : Format::kCsv;
  return Parse(std::move(text), FileName(path), format, notes).table;
}

}  // namespace relocus::io
