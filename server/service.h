#pragma once

#include <memory>

#include "server/job_pool.h"
#include "solvers/registry.h"

namespace grpc {
class Service;
}

namespace relocus::server {

// The four RPCs. gRPC's threads only check a request; the work runs on `pool`. Both arguments must
// outlive the service.
std::unique_ptr<grpc::Service> MakeService(const Registry& registry, JobPool& pool);

}  // namespace relocus::server
