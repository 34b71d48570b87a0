#pragma once

namespace google::protobuf {
class FileDescriptor;
}
namespace grpc {
class ServerBuilder;
}

namespace relocus::server {

// Has gRPC's own health service refuse compressed messages, which it would misread.
void GuardHealth(grpc::ServerBuilder& builder);

// gRPC serves health without a descriptor. This one has a pool of its own, since a compiled
// health.proto would clash with a host program's copy.
const google::protobuf::FileDescriptor& HealthFile();

}  // namespace relocus::server
