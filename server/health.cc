#include "server/health.h"

#include <grpc/grpc.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/support/server_interceptor.h>

#include <memory>
#include <utility>

#include "google/protobuf/descriptor.pb.h"
#include "google/protobuf/text_format.h"
#include "server/envelope.h"

namespace relocus::server {
namespace {

namespace hooks = grpc::experimental;
namespace pb = google::protobuf;

constexpr char kHealthFile[] = R"pb(
  name: "grpc/health/v1/health.proto"
  package: "grpc.health.v1"
  syntax: "proto3"
  message_type {
    name: "HealthCheckRequest"
    field { name: "service" number: 1 label: LABEL_OPTIONAL type: TYPE_STRING }
  }
  message_type {
    name: "HealthCheckResponse"
    field {
      name: "status"
      number: 1
      label: LABEL_OPTIONAL
      type: TYPE_ENUM
      type_name: ".grpc.health.v1.HealthCheckResponse.ServingStatus"
    }
    enum_type {
      name: "ServingStatus"
      value { name: "UNKNOWN" number: 0 }
      value { name: "SERVING" number: 1 }
      value { name: "NOT_SERVING" number: 2 }
      value { name: "SERVICE_UNKNOWN" number: 3 }
    }
  }
  service {
    name: "Health"
    method {
      name: "Check"
      input_type: ".grpc.health.v1.HealthCheckRequest"
      output_type: ".grpc.health.v1.HealthCheckResponse"
    }
    method {
      name: "Watch"
      input_type: ".grpc.health.v1.HealthCheckRequest"
      output_type: ".grpc.health.v1.HealthCheckResponse"
      server_streaming: true
    }
  }
)pb";

class Guard final : public hooks::Interceptor {
 public:
  explicit Guard(grpc::ServerContextBase* context) : context_(context) {}

  void Intercept(hooks::InterceptorBatchMethods* batch) override {
    if (batch->QueryInterceptionHookPoint(hooks::InterceptionHookPoints::POST_RECV_MESSAGE) &&
        CameCompressed(*context_))
      grpc_call_cancel_with_status(context_->c_call(), GRPC_STATUS_UNIMPLEMENTED,
                                   "health takes no compressed request", nullptr);
    batch->Proceed();
  }

 private:
  grpc::ServerContextBase* const context_;
};

class Guards final : public hooks::ServerInterceptorFactoryInterface {
 public:
  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* info) override {
    const std::string_view method = info->method() == nullptr ? "" : info->method();
    return method.starts_with("/grpc.health.") ? new Guard(info->server_context()) : nullptr;
  }
};

}  // namespace

void GuardHealth(grpc::ServerBuilder& builder) {
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> guards;
  guards.push_back(std::make_unique<Guards>());
  builder.experimental().SetInterceptorCreators(std::move(guards));
}

const pb::FileDescriptor& HealthFile() {
  static pb::DescriptorPool pool;
  static const pb::FileDescriptor* const kFile = [] {
    pb::FileDescriptorProto file;
    pb::TextFormat::ParseFromString(kHealthFile, &file);
    return pool.BuildFile(file);
  }();
  return *kFile;
}

}  // namespace relocus::server
