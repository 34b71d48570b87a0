// What the client and the server agree on beside the messages.
#pragma once

#include <arpa/inet.h>

#include <algorithm>
#include <string>
#include <string_view>

namespace relocus::wire {

// A caller may send one. The server ends every call that it answers with one.
inline constexpr char kRequestId[] = "x-request-id";
// gRPC's own trailer. The server sends -1 where trying again cannot help.
inline constexpr char kPushback[] = "grpc-retry-pushback-ms";
inline constexpr char kAuthorization[] = "authorization";
inline constexpr std::string_view kBearer = "Bearer ";

// Whether the text can be a token or an id.
inline bool IsHeaderWord(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c > ' ' && c <= '~'; });
}

// Whether what is sent to this HOST:PORT or gRPC target surely stays on this machine.
inline bool IsLocal(std::string_view address) {
  if (address.starts_with("unix:") || address.starts_with("unix-abstract:")) return true;
  if (address.starts_with("dns:///")) address.remove_prefix(7);
  const std::string host(address.substr(0, address.rfind(':')));
  in_addr number{};
  return host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &number) == 1 && ntohl(number.s_addr) >> 24 == 127);
}

}  // namespace relocus::wire
