#include "client/cli/rewording.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "client/io/table/text.h"

namespace relocus::cli {
namespace {

// "step 3".
std::optional<uint32_t> ConsumeNumbered(absl::string_view& text, absl::string_view noun) {
  if (!absl::StartsWith(text, noun)) return std::nullopt;
  const size_t end = std::min(text.find_first_not_of("0123456789", noun.size()), text.size());
  uint32_t number = 0;
  if (!absl::SimpleAtoi(text.substr(noun.size(), end - noun.size()), &number)) return std::nullopt;
  text.remove_prefix(end);
  return number;
}

// A letter, or all of a user's text in quotes, which could hold any words.
absl::string_view ConsumePiece(absl::string_view& text) {
  size_t end = 1;
  if (text[0] == '"') {
    while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
    end = std::min(end + 1, text.size());
  }
  const absl::string_view piece = text.substr(0, end);
  text.remove_prefix(end);
  return piece;
}

}  // namespace

std::string Reworded(const v1::Violation& violation, const Names& names, int first_step) {
  if (!names.facility) return io::Printable(violation.message());
  std::vector<uint32_t> clients(violation.clients().begin(), violation.clients().end());
  if (clients.empty() && violation.has_client()) clients = {violation.client()};
  std::string text;
  for (absl::string_view rest = violation.message(); !rest.empty();) {
    if (!clients.empty() &&
        (ConsumeNumbered(rest, "client ") || ConsumeNumbered(rest, "clients "))) {
      while (!rest.empty() && !absl::StartsWith(rest, " of step ")) ConsumePiece(rest);
      text += io::ListFirst(clients.size(),
                            [&](size_t c) { return names.client(violation.step(), clients[c]); });
      // A lone step has no time to tell.
      if (!absl::StartsWith(rest, " of step 0 (")) absl::ConsumePrefix(&rest, " of step 0");
    } else if (const auto step = ConsumeNumbered(rest, "step ")) {
      absl::StrAppend(&text, "step ", first_step + *step + 1);
    } else if (const auto facility = ConsumeNumbered(rest, "facility ")) {
      text += "facility " + names.facility(*facility);
    } else if (const auto site = ConsumeNumbered(rest, "open site ")) {
      text += "open the site " + names.site(violation.step(), *site);
    } else if (const auto point = ConsumeNumbered(rest, "point ")) {
      if (absl::StartsWith(rest, " \"") && absl::ConsumePrefix(&rest, " ")) ConsumePiece(rest);
      text += names.point(*point);
    } else if (absl::ConsumePrefix(&rest, "split_demand")) {
      text += "--split-demand";
    } else if (absl::ConsumePrefix(&rest, "unserved_cost")) {
      text += "--unserved-cost";
    } else {
      absl::StrAppend(&text, ConsumePiece(rest));
    }
  }
  return io::Printable(text);
}

std::string Reworded(const std::string& warning, const Names& names) {
  v1::Violation violation;
  violation.set_message(warning);
  return Reworded(violation, names);
}

}  // namespace relocus::cli
