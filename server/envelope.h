// What gRPC tells of a call beside its messages.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace grpc {
class ServerContextBase;
}

namespace relocus::server {

inline constexpr char kNoToken[] = "the call lacks a valid bearer token";

// Empty if the caller sent none.
std::string_view Header(const grpc::ServerContextBase& context, const char* name);
// True if there are no tokens. The time that it takes does not tell how much of one was right.
bool HasToken(const grpc::ServerContextBase& context, const std::vector<std::string>& tokens);
// Whether the caller marked the latest message as compressed, by whatever method.
bool CameCompressed(grpc::ServerContextBase& context);

}  // namespace relocus::server
