#include "client/io/read/research_formats.h"

#include <cmath>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "client/io/read/words.h"
#include "client/io/table/text.h"
#include "solvers/space/dijkstra.h"

namespace relocus::io {
namespace {

constexpr int kMostNodes = 7000;  // Of a file that becomes a square table.

Network Numbered(const std::string& file_name, int clients, int sites, bool shared) {
  Network network = Network::Numbered(file_name, clients, sites);
  network.shared = shared;
  network.Allocate();
  return network;
}

// TSPLIB writes degrees and minutes as DDD.MM.
double Degrees(double written) {
  return std::trunc(written) + (written - std::trunc(written)) * 5 / 3;
}

Source ReadCoordinates(Words& words, const std::string& file_name, int size,
                       const std::string& type) {
  PlaceColumns columns;
  std::vector<std::string> names = {"id", "x", "y"};
  if (absl::StartsWith(type, "GEO")) names = {"id", "latitude", "longitude"};
  if (absl::EndsWith(type, "3D")) {
    names.emplace_back("z");
    columns.features = {"x", "y", "z"};
  }
  if (absl::StartsWith(type, "MAN")) columns.metric.norm = Metric::kManhattan;
  if (absl::StartsWith(type, "MAX")) columns.metric.norm = Metric::kChebyshev;
  std::vector<std::string> cells;
  std::vector<int> lines;
  while (lines.size() < size) {
    cells.push_back(absl::StrCat(words.Whole("a node", 0, kMostCount)));
    lines.push_back(words.line());
    for (size_t c = 1; c < names.size(); ++c) {
      const double value = words.Number("a coordinate", -1e15);
      cells.push_back(Exact(type == "GEO" ? Degrees(value) : value));
    }
  }
  if (IsNumber(Words(words).Word())) words.Refuse("has more nodes than DIMENSION says");

  return {.table = Table(file_name, names, cells, lines), .columns = columns, .all_sites = true};
}

Network ReadWeights(Words& words, const std::string& file_name, int size,
                    const std::string& format) {
  if (size > kMostNodes) words.Refuse("a table may have at most ", kMostNodes, " nodes");
  const bool full = format == "FULL_MATRIX";
  if (!full && !absl::EndsWith(format, "_ROW") && !absl::EndsWith(format, "_COL"))
    words.Refuse("EDGE_WEIGHT_FORMAT ", Quoted(format), " is not known");
  const bool upper = absl::StartsWith(format, "UPPER") == absl::EndsWith(format, "ROW");
  const int skip = absl::StrContains(format, "DIAG") ? 0 : 1;
  std::vector<double> weights;
  for (int64_t count = full ? size * size : size * (size + 1 - 2 * skip) / 2;
       weights.size() < count;)
    weights.push_back(words.Number("a distance"));
  Network network = Numbered(file_name, size, size, true);
  auto next = weights.begin();
  for (int a = 0; a < size; ++a) {
    for (int b = full || !upper ? 0 : a + skip; b < (full || upper ? size : a + 1 - skip);
         ++b, ++next) {
      // Some files keep tours off the diagonal with a large number.
      if (a != b) network.AddWay(a, b, *next);
      if (a != b && !full) network.AddWay(b, a, *next);
    }
    network.AddWay(a, a, 0);
  }
  return network;
}

// The pseudo-Euclidean distance of the "att" instances.
Network MeasureAtt(const Table& nodes) {
  if (nodes.row_count() > kMostNodes)
    throw BadInput(nodes.file_name(), ": a table may have at most ", kMostNodes, " nodes");
  Network network = Numbered(nodes.file_name(), nodes.row_count(), nodes.row_count(), true);
  std::vector<Position> at(nodes.row_count());
  for (int a = 0; a < at.size(); ++a) at[a] = {*nodes.Number(a, 2), *nodes.Number(a, 1)};
  for (int a = 0; a < at.size(); ++a) {
    for (int b = 0; b < at.size(); ++b)
      network.AddWay(a, b,
                     std::ceil(std::sqrt((std::pow(at[a].east - at[b].east, 2) +
                                          std::pow(at[a].north - at[b].north, 2)) /
                                         10)));
  }
  return network;
}

}  // namespace

bool IsTsplib(absl::string_view text) {
  text = text.substr(0, 4096);
  return absl::StrContains(text, "DIMENSION") && (absl::StrContains(text, "NODE_COORD_SECTION") ||
                                                  absl::StrContains(text, "EDGE_WEIGHT_SECTION"));
}

Source ReadTsplib(absl::string_view text, const std::string& file_name, Notes& notes) {
  Words words(text, file_name);
  std::map<absl::string_view, std::string> header;
  std::optional<Source> nodes;
  std::optional<Network> weights;
  while (!words.AtEnd()) {
    const absl::string_view line = words.Line();
    const size_t colon = std::min(line.find(':'), line.size());
    const absl::string_view key = absl::StripAsciiWhitespace(line.substr(0, colon));
    header[key] =
        std::string(absl::StripAsciiWhitespace(absl::StripPrefix(line.substr(colon), ":")));
    if (key != "NODE_COORD_SECTION" && key != "DISPLAY_DATA_SECTION" &&
        key != "EDGE_WEIGHT_SECTION")
      continue;
    int size = 0;
    if (!absl::SimpleAtoi(header["DIMENSION"], &size) || size < 1)
      words.Refuse("no DIMENSION of at least 1 comes before this");
    if (key == "EDGE_WEIGHT_SECTION") {
      weights = ReadWeights(words, file_name, size, header["EDGE_WEIGHT_FORMAT"]);
      if (IsNumber(Words(words).Word()))
        words.Refuse("has more distances than DIMENSION and EDGE_WEIGHT_FORMAT say");
    } else if (!nodes) {
      nodes = ReadCoordinates(words, file_name, size,
                              header["NODE_COORD_TYPE"] == "THREED_COORDS" && key[0] == 'N' &&
                                      header["EDGE_WEIGHT_TYPE"] == "EXPLICIT"
                                  ? "3D"
                                  : header["EDGE_WEIGHT_TYPE"]);
    }
  }
  const std::string& type = header["EDGE_WEIGHT_TYPE"];
  if (!weights && (!nodes || type == "EXPLICIT"))
    words.Refuse("found no ", type == "EXPLICIT" ? "" : "NODE_COORD_SECTION and no ",
                 "EDGE_WEIGHT_SECTION");
  if (!weights && !type.empty() && !Heading(type).Matches("euc*|ceil2d|man*|max*|geo|geom|att"))
    throw BadInput(file_name, ": EDGE_WEIGHT_TYPE ", Quoted(type), " is not known");
  if (absl::StrContains(text, "DEMAND_SECTION"))
    notes.warnings.push_back(file_name +
                             ": its DEMAND_SECTION is not read, so every node weighs 1");
  if (!weights && type == "ATT") weights = MeasureAtt(nodes->table);
  notes.facts.push_back(absl::StrCat(
      file_name, ": is in TSPLIB's format. ",
      weights ? type == "ATT" ? "Distances are pseudo-Euclidean, rounded up."
                              : "Distances are those of its table."
      : absl::StartsWith(type, "GEO") ? "Distances are great-circle kilometres."
                                      : "Distances are not rounded unless --rounding says so."));
  if (!nodes) return SourceOf(std::move(*weights));
  // Beside a table, the coordinates serve only the map.
  nodes->network = std::move(weights);
  if (nodes->network) nodes->columns->id = "id";
  return std::move(*nodes);
}

bool IsPmed(absl::string_view text) {
  Words words(text, "");
  const std::vector<int64_t> head = WholeNumbers(words.Line());
  if (head.size() != 3 || head[0] < 2 || head[1] < head[0] - 1 || head[2] < 1 || head[2] > head[0])
    return false;
  int64_t edges = 0;
  for (; !words.AtEnd(); ++edges) {
    const std::vector<int64_t> edge = WholeNumbers(words.Line());
    // The last line may be cut short.
    if (edge.size() != 3 && words.AtEnd()) break;
    if (edge.size() != 3 || std::max(edge[0], edge[1]) > head[0] || std::min(edge[0], edge[1]) < 1)
      return false;
  }
  return edges == head[1] || edges > 20;
}

Source ReadPmed(absl::string_view text, const std::string& file_name, Notes& notes) {
  Words words(text, file_name);
  const int size = words.Whole("a number of nodes", 1, kMostNodes);
  const int count = words.Whole("a number of edges", size - 1, kMostCount);
  const int k = words.Whole("a number of facilities", 1, size);
  std::map<std::pair<int, int>, double> lengths;
  for (int e = 0; e < count; ++e) {
    const int a = words.Whole("a node", 1, size) - 1;
    const int b = words.Whole("a node", 1, size) - 1;
    lengths[std::minmax(a, b)] = words.Number("a length", 0, 1e11);
  }
  words.ExpectEnd();
  Graph graph{static_cast<uint32_t>(size)};
  for (const auto& [ends, length] : lengths) graph.AddEdge(ends.first, ends.second, length);
  Network network = Numbered(file_name, size, size, true);
  Stop never;
  Dijkstra(graph, never).AllPairs(kInfinity, network.table().data());
  notes.facts.push_back(absl::StrCat(
      file_name, ": is a graph in OR-Library's format, with k = ", k, ". Its nodes count as lines",
      lengths.size() < count ? ", and of repeated edges the last counts." : "."));
  Source source = SourceOf(std::move(network));
  source.k = k;
  return source;
}

bool IsUncap(absl::string_view text) {
  Words words(text, "");
  const std::vector<int64_t> head = WholeNumbers(words.Line());
  if (head.size() != 2 || head[0] < 1 || head[1] < 1) return false;
  // Unlike in a table of two columns, a line of another length follows those of the sites.
  for (int64_t line = 0; line <= head[0]; ++line) {
    const int count = CountWords(words.Line());
    if (count == 0 || (count == 2) != (line < head[0])) return false;
  }
  return true;
}

Source ReadUncap(absl::string_view text, const std::string& file_name, Notes& notes) {
  Words words(text, file_name);
  const int sites = words.Whole("a number of sites", 1, kMostCount);
  const int clients = words.Whole("a number of clients", 1, kMostCount);
  std::vector<double> fees;
  std::vector<double> capacities;
  while (fees.size() < sites) {
    double capacity = 0;
    const bool usable =
        absl::SimpleAtod(words.Word(), &capacity) && capacity >= 0 && capacity <= 1e15;
    capacities.push_back(usable ? capacity : -1);
    fees.push_back(words.Number("an opening cost"));
  }
  std::vector<double> costs;
  std::vector<int> lines;
  std::vector<std::string> cells;
  while (lines.size() < clients) {
    cells.insert(cells.end(), {absl::StrCat(lines.size() + 1), Exact(words.Number("a demand"))});
    lines.push_back(words.line());
    for (int site = 0; site < sites; ++site) costs.push_back(words.Number("a cost"));
  }
  words.ExpectEnd();
  Network network = Numbered(file_name, clients, sites, false);
  network.table() = std::move(costs);
  network.lines = lines;
  notes.facts.push_back(absl::StrCat(file_name, ": has ", Count(sites, "warehouse"),
                                     " in OR-Library's format. Its costs include the demands."));
  Source source = SourceOf(std::move(network));
  source.table = Table(file_name, {"id", "demand"}, cells, lines);
  source.size_column = "demand";
  source.opening_costs = std::move(fees);
  source.capacities = std::move(capacities);
  return source;
}

}  // namespace relocus::io
