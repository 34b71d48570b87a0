#pragma once

#include <memory>

namespace grpc {
class Service;
class ServerBuilder;
}  // namespace grpc

namespace relocus::server {

struct Backend;

// The four RPCs, behind the tokens. The backend must outlive the service.
std::unique_ptr<grpc::Service> MakeService(const Backend& backend);

// Puts reflection behind the tokens too.
void GuardReflection(const Backend& backend, grpc::ServerBuilder& builder);

}  // namespace relocus::server
