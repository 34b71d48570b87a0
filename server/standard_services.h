// gRPC's own services: health and reflection.
#pragma once

#include <string>
#include <vector>

namespace grpc {
class ServerBuilder;
}

namespace relocus::server {

// For every server that the process builds from now on. Call it once.
void EnableStandardServices();

// Puts reflection behind the tokens, which must outlive the server. Has both services refuse
// compressed messages, which they would misread.
void GuardStandardServices(const std::vector<std::string>& tokens, grpc::ServerBuilder& builder);

}  // namespace relocus::server
