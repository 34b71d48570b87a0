#pragma once

#include <memory>
#include <string>
#include <vector>

namespace grpc {
class CallbackGenericService;
}

namespace relocus::server {

// gRPC's reflection protocol, v1 and v1alpha, behind the tokens, which must outlive the service.
// The library's own has no v1, holds a thread for each caller, and parses a question of any size.
std::unique_ptr<grpc::CallbackGenericService> MakeReflection(
    const std::vector<std::string>& tokens);

}  // namespace relocus::server
