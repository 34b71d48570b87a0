#pragma once

#include <memory>

namespace grpc {
class Service;
}  // namespace grpc

namespace relocus::server {

struct Backend;

// The four RPCs, behind the tokens. The backend must outlive the service.
std::unique_ptr<grpc::Service> MakeService(const Backend& backend);

}  // namespace relocus::server
