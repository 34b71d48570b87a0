#include "server/standard_services.h"

#include <grpc/grpc.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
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

// gRPC serves health without a descriptor, and reflection tells only of the generated pool. A
// compiled health.proto would clash with a host program's own copy, so it is added if missing.
void DescribeHealth() {
  if (pb::DescriptorPool::generated_pool()->FindServiceByName("grpc.health.v1.Health") != nullptr)
    return;
  pb::FileDescriptorProto file;
  pb::TextFormat::ParseFromString(kHealthFile, &file);
  static const std::string kBytes = file.SerializeAsString();  // The pool keeps a pointer.
  pb::DescriptorPool::InternalAddGeneratedFile(kBytes.data(), kBytes.size());
}

class Guard final : public hooks::Interceptor {
 public:
  Guard(grpc::ServerContextBase* context, const std::vector<std::string>* tokens)
      : context_(context), tokens_(tokens) {}

  void Intercept(hooks::InterceptorBatchMethods* batch) override {
    using Point = hooks::InterceptionHookPoints;
    if (batch->QueryInterceptionHookPoint(Point::POST_RECV_INITIAL_METADATA) &&
        tokens_ != nullptr && !HasToken(*context_, *tokens_))
      Refuse(GRPC_STATUS_UNAUTHENTICATED, kNoToken);
    if (batch->QueryInterceptionHookPoint(Point::POST_RECV_MESSAGE) && CameCompressed(*context_))
      Refuse(GRPC_STATUS_UNIMPLEMENTED, "health and reflection take no compressed request");
    batch->Proceed();
  }

 private:
  void Refuse(grpc_status_code code, const char* why) {
    grpc_call_cancel_with_status(context_->c_call(), code, why, nullptr);
  }

  grpc::ServerContextBase* const context_;
  const std::vector<std::string>* const tokens_;  // Null: open to all.
};

class Guards final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit Guards(const std::vector<std::string>& tokens) : tokens_(tokens) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* info) override {
    const std::string_view method = info->method() == nullptr ? "" : info->method();
    if (method.starts_with("/grpc.reflection.")) return new Guard(info->server_context(), &tokens_);
    return method.starts_with("/grpc.health.") ? new Guard(info->server_context(), nullptr)
                                               : nullptr;
  }

 private:
  const std::vector<std::string>& tokens_;
};

}  // namespace

void EnableStandardServices() {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  DescribeHealth();
}

void GuardStandardServices(const std::vector<std::string>& tokens, grpc::ServerBuilder& builder) {
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> guards;
  guards.push_back(std::make_unique<Guards>(tokens));
  builder.experimental().SetInterceptorCreators(std::move(guards));
}

}  // namespace relocus::server
