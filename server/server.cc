#include "server/server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/service_type.h>
#include <sched.h>

#include <algorithm>
#include <mutex>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "server/service.h"

namespace relocus::server {
namespace {

constexpr int kMaxRequestBytes = 512 << 20;
constexpr char kServiceName[] = "relocus.v1.SolverService";
// How long callers get to read their last answers.
constexpr auto kGrace = std::chrono::seconds(5);

int UsableCores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof(cores), &cores) == 0) return CPU_COUNT(&cores);
  return std::max<int>(std::thread::hardware_concurrency(), 1);
}

PoolLimits LimitsOf(const ServerOptions& options) {
  const int threads = options.threads > 0 ? options.threads : UsableCores();
  return {options.workers > 0 ? options.workers : std::max(threads, 4), options.queue, threads};
}

void SetUpGrpc() {
  // Debian's Abseil looks for lock cycles even in release builds, and aborts on gRPC's own locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
}

class GrpcServer final : public Server {
 public:
  explicit GrpcServer(ServerOptions options)
      : options_(std::move(options)),
        pool_(LimitsOf(options_)),
        service_(MakeService(options_.registry, pool_)) {
    grpc::ServerBuilder builder;
    builder.SetMaxReceiveMessageSize(kMaxRequestBytes);
    // Otherwise a second server would share the port without a word.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    if (!options_.listen.empty()) {
      builder.AddListeningPort(options_.listen, grpc::InsecureServerCredentials(), &port_);
    }
    builder.RegisterService(service_.get());
    server_ = builder.BuildAndStart();
    if (server_) server_->GetHealthCheckService()->SetServingStatus(kServiceName, true);
  }

  ~GrpcServer() override {
    if (!server_) return;
    server_->GetHealthCheckService()->Shutdown();
    pool_.Close();
    server_->Shutdown(std::chrono::system_clock::now() + kGrace);
  }

  bool started() const { return server_ != nullptr; }
  int port() const override { return port_; }

  std::shared_ptr<grpc::Channel> InProcessChannel() override {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    return server_->InProcessChannel(arguments);
  }

 private:
  const ServerOptions options_;
  JobPool pool_;
  std::unique_ptr<grpc::Service> service_;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(ServerOptions options) {
  static std::once_flag once;
  std::call_once(once, SetUpGrpc);
  const std::string address = options.listen;
  auto server = std::make_unique<GrpcServer>(std::move(options));
  if (server->started()) return server;
  return absl::UnavailableError("cannot listen on " + Quote(address) +
                                ": the port is taken, or that is not HOST:PORT on this machine");
}

}  // namespace relocus::server
