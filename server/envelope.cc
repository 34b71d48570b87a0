#include "server/envelope.h"

#include <grpcpp/server_context.h>

#include <cstdint>

#include "absl/strings/match.h"
#include "proto/conventions.h"

// gRPC takes an unknown grpc-encoding for none, and hides the header. Only this function, which no
// public header declares, tells that the message was compressed. A later gRPC may lack it.
// NOLINTNEXTLINE(readability-identifier-naming): the library's name.
[[gnu::weak]] uint32_t grpc_call_test_only_get_message_flags(grpc_call* call);

namespace relocus::server {

std::string_view Header(const grpc::ServerContextBase& context, const char* name) {
  const auto found = context.client_metadata().find(name);
  return found == context.client_metadata().end()
             ? ""
             : std::string_view(found->second.data(), found->second.size());
}

bool HasToken(const grpc::ServerContextBase& context, const std::vector<std::string>& tokens) {
  if (tokens.empty()) return true;
  std::string_view given = Header(context, wire::kAuthorization);
  if (!absl::StartsWithIgnoreCase({given.data(), given.size()},
                                  {wire::kBearer.data(), wire::kBearer.size()}))
    return false;
  given.remove_prefix(wire::kBearer.size());
  int matches = 0;
  for (const std::string& token : tokens) {
    size_t difference = token.size() ^ given.size();
    for (size_t i = 0; i < given.size(); ++i)
      difference |= static_cast<unsigned char>(given[i] ^ token[i % token.size()]);
    matches += difference == 0 ? 1 : 0;
  }
  return matches > 0;
}

bool CameCompressed(grpc::ServerContextBase& context) {
  constexpr uint32_t kCompressed = 0x80000000;
  return grpc_call_test_only_get_message_flags != nullptr &&
         (grpc_call_test_only_get_message_flags(context.c_call()) & kCompressed) != 0;
}

}  // namespace relocus::server
