#include "client/io/gis/workbook.h"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/time/time.h"

namespace relocus::io {
namespace {

constexpr char kBook[] = "xl/workbook.xml";
constexpr char kStyles[] = "xl/styles.xml";

// The first of this name, or nothing.
absl::string_view Attribute(absl::string_view xml, absl::string_view name) {
  const size_t at = xml.find(absl::StrCat(name, "="));
  if (at == absl::string_view::npos || at + name.size() + 2 > xml.size()) return "";
  xml.remove_prefix(at + name.size() + 1);
  return xml.substr(1, xml.find(xml[0], 1) - 1);
}

// By its letters outside quotes and brackets. "[h]:mm" is a length of time, and stays a number.
bool IsDateFormat(absl::string_view escaped) {
  const std::string code = absl::AsciiStrToLower(absl::StrReplaceAll(escaped, {{"&quot;", "\""}}));
  if (absl::StrContains(code, "[h") || absl::StrContains(code, "[m]") ||
      absl::StrContains(code, "[mm]"))
    return false;
  for (size_t i = 0; i < code.size(); ++i) {
    if (absl::StrContains("dyhs", code[i])) return true;
    if (absl::StrContains("\\_*", code[i])) {
      ++i;
    } else if (const size_t kind = absl::string_view("\"[&").find(code[i]);
               kind != absl::string_view::npos) {
      i = std::min(code.find("\"];"[kind], i + 1), code.size());
    }
  }
  return false;
}

// The styles of cells, with nothing but whether each is a date.
std::string Restyled(absl::string_view styles) {
  // ECMA-376 has these built in.
  std::set<int> dates = {45, 47};
  for (const auto& [first, last] : {std::pair(14, 22), std::pair(27, 36), std::pair(50, 58)}) {
    for (int id = first; id <= last; ++id) dates.insert(id);
  }
  std::string out =
      R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy-mm-dd hh:mm:ss.000"/></numFmts><cellXfs>)";
  bool in_cells = false;
  for (const absl::string_view tag : absl::StrSplit(styles, '<')) {
    absl::string_view name = tag.substr(0, tag.find_first_of(" \t\r\n/>", 1));
    const bool closing = absl::StartsWith(name, "/");
    name.remove_prefix(name.find_last_of(":/") + 1);
    int id = 0;
    const bool numbered = absl::SimpleAtoi(Attribute(tag, "numFmtId"), &id);
    if (name == "cellXfs") in_cells = !closing;
    if (name == "numFmt" && numbered)
      IsDateFormat(Attribute(tag, "formatCode")) ? void(dates.insert(id)) : void(dates.erase(id));
    if (name == "xf" && in_cells && !closing)
      out += numbered && dates.contains(id) ? R"(<xf numFmtId="164"/>)" : R"(<xf numFmtId="0"/>)";
  }
  return out + "</cellXfs></styleSheet>";
}

}  // namespace

bool IsWorkbook(const Archive& archive) {
  return archive.Has(kBook) || (archive.Has("content.xml") && archive.Has("mimetype"));
}

Workbook PrepareWorkbook(const Archive& archive) {
  if (!archive.Has(kBook)) return {archive.Repacked({}), "ods"};
  std::map<std::string, std::string> changes;
  if (archive.Has(kStyles)) changes[kStyles] = Restyled(archive.Read(kStyles));
  const std::string book = archive.Read(kBook);
  const absl::string_view system = Attribute(book, "date1904");
  return {archive.Repacked(changes), "xlsx", system == "1" || system == "true"};
}

std::string PlainCell(std::string cell, bool from_1904) {
  constexpr size_t kDate = 10;
  if (cell.size() < 19 || cell[4] != '/' || cell[kDate] != ' ' || cell[13] != ':') return cell;
  if (cell.ends_with(".000")) cell.resize(cell.size() - 4);
  if (cell.starts_with("1899/12/30")) return cell.substr(kDate + 1);
  if (absl::Time date;
      from_1904 && absl::ParseTime("%E4Y/%m/%d", cell.substr(0, kDate), &date, nullptr))
    cell.replace(
        0, kDate,
        absl::FormatTime("%E4Y/%m/%d", date + absl::Hours(24 * 1462), absl::UTCTimeZone()));
  return cell.ends_with(" 00:00:00") ? cell.substr(0, kDate) : cell;
}

}  // namespace relocus::io
