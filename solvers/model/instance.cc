#include "solvers/model/instance.h"

#include <array>
#include <cstdio>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"

namespace relocus {

std::span<const double> ValuesAt(const StepValues& values, size_t step) {
  if (values.empty()) return {};
  return values[values.size() > 1 ? step : 0];
}

Room Capacities::At(size_t site) const { return {Pick(least, site), Pick(most, site, kInfinity)}; }

std::string DescribeAmount(double amount) {
  std::array<char, 32> digits{};
  std::snprintf(digits.data(), digits.size(), "%.11g", amount);
  std::string text = digits.data();
  const int whole = std::min(text.find_first_not_of("0123456789"), text.size());
  for (int at = whole - 3; at > 0; at -= 3) text.insert(at, ",");
  return text;
}

std::string Quote(std::string_view text) {
  constexpr size_t kLongest = 80;
  size_t length = std::min(text.size(), kLongest);
  // Never cut inside a UTF-8 sequence.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  return absl::StrCat(
      "\"", absl::Utf8SafeCEscape(absl::string_view(text.data(), text.size()).substr(0, length)),
      length < text.size() ? "...\"" : "\"");
}

std::string DescribeStep(const Instance& instance, size_t step) {
  const std::string& label = instance.steps[step].label;
  return absl::StrCat("step ", step, label.empty() ? "" : absl::StrCat(" (", Quote(label), ")"));
}

std::string DescribePoint(const Instance& instance, Point point) {
  const std::vector<std::string>& names = instance.space.names;
  const bool named = point < names.size() && !names[point].empty();
  return absl::StrCat("point ", point, named ? absl::StrCat(" ", Quote(names[point])) : "");
}

std::string DescribeClient(const Instance& instance, size_t step, size_t client) {
  return absl::StrCat("client ", client, " (",
                      DescribePoint(instance, instance.steps[step].clients[client]), ") of ",
                      DescribeStep(instance, step));
}

std::string DescribeClients(const Instance& instance, size_t step,
                            std::span<const uint32_t> clients) {
  if (clients.size() == 1) return DescribeClient(instance, step, clients[0]);
  std::string text = "clients ";
  for (size_t c = 0; c < std::min(clients.size(), kNamedClients); ++c) {
    if (c > 0) text += c + 1 == clients.size() ? " and " : ", ";
    absl::StrAppend(&text, clients[c], " (",
                    DescribePoint(instance, instance.steps[step].clients[clients[c]]), ")");
  }
  if (clients.size() > kNamedClients)
    absl::StrAppend(&text, " and ", clients.size() - kNamedClients, " more");
  return absl::StrCat(text, " of ", DescribeStep(instance, step));
}

}  // namespace relocus
