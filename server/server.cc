#include "server/server.h"

#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/resource_quota.h>

#include <algorithm>
#include <limits>
#include <mutex>
#include <utility>

#include "absl/synchronization/mutex.h"
#include "server/call.h"
#include "server/health.h"
#include "server/reflection.h"
#include "server/service.h"

namespace relocus::server {
namespace {

constexpr int64_t kMostRequestBytes = 512 << 20;
constexpr char kServiceName[] = "relocus.v1.SolverService";
// How long callers get to read their last answers.
constexpr auto kFarewell = std::chrono::seconds(5);

ServerOptions WithDefaults(ServerOptions options) {
  const Machine machine = MachineLimits();
  if (options.threads == 0) options.threads = machine.cores;
  if (options.workers == 0) options.workers = std::max(options.threads, 4);
  if (options.memory == 0) options.memory = machine.bytes / 5 * 4;
  if (options.max_request == 0)
    options.max_request = std::min(kMostRequestBytes, options.memory / 8);
  return options;
}

void SetUpGrpc() {
  // Debian's Abseil looks for lock cycles even in release builds, and aborts on gRPC's own locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  grpc::EnableDefaultHealthCheckService(true);
}

// gRPC's settings are ints, of which the largest stands for no limit.
int AsSetting(int64_t value) { return std::min<int64_t>(value, std::numeric_limits<int>::max()); }

std::shared_ptr<grpc::ServerCredentials> CredentialsOf(const ServerOptions& options) {
  if (options.certificate_pem.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions tls(
      options.client_ca_pem.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                                    : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  tls.pem_root_certs = options.client_ca_pem;
  tls.pem_key_cert_pairs = {{options.key_pem, options.certificate_pem}};
  return grpc::SslServerCredentials(tls);
}

class GrpcServer final : public Server {
 public:
  explicit GrpcServer(ServerOptions options)
      : options_(WithDefaults(std::move(options))),
        readers_({.workers = options_.threads,
                  .queue = options_.workers + options_.queue,
                  .bytes = options_.memory}),
        workers_({options_.workers, options_.queue, options_.threads, options_.memory}),
        service_(MakeService(backend_)) {
    grpc::ServerBuilder builder;
    // gRPC's own refusal of a large request would reach no log and carry no pushback. So it takes
    // in what it has room for, and calls refuse.
    builder.SetResourceQuota(grpc::ResourceQuota().Resize(TransitBytes(options_)));
    builder.SetMaxReceiveMessageSize(AsSetting(TransitBytes(options_)));
    // gRPC would unpack a message in full before it looks at its size, so calls unpack their own.
    builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);
    // Callers then connect anew, and so find new replicas. Running calls may take any time to end.
    builder.AddChannelArgument(
        GRPC_ARG_MAX_CONNECTION_AGE_MS,
        AsSetting(options_.max_connection_age / std::chrono::milliseconds(1)));
    // Otherwise a second server would share the port without a word.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    // Both ends ping, so that a long search learns when the other has vanished.
    builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
    if (!options_.listen.empty())
      builder.AddListeningPort(options_.listen, CredentialsOf(options_), &port_);
    builder.RegisterService(service_.get());
    builder.RegisterCallbackGenericService(reflection_.get());
    GuardHealth(builder);
    server_ = builder.BuildAndStart();
    if (server_) server_->GetHealthCheckService()->SetServingStatus(kServiceName, true);
  }

  ~GrpcServer() override { Stop(); }

  void Stop() override {
    if (!server_ || std::exchange(stopped_, true)) return;
    server_->GetHealthCheckService()->Shutdown();
    const Clock::time_point end = Clock::now() + options_.drain;
    readers_.Close(end);
    workers_.Close(end);
    server_->Shutdown(std::chrono::system_clock::now() + kFarewell);
  }

  bool started() const { return server_ != nullptr; }
  const ServerOptions& options() const override { return options_; }
  int port() const override { return port_; }
  PoolLoad load() const override { return workers_.load(); }

  std::shared_ptr<grpc::Channel> InProcessChannel() override {
    grpc::ChannelArguments arguments;
    arguments.SetMaxReceiveMessageSize(-1);
    return server_->InProcessChannel(arguments);
  }

 private:
  const ServerOptions options_;
  JobPool readers_;
  JobPool workers_;
  const Backend backend_ = {options_, readers_, workers_};
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::CallbackGenericService> reflection_ = MakeReflection(options_.tokens);
  int port_ = 0;
  bool stopped_ = false;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(ServerOptions options) {
  static std::once_flag once;
  std::call_once(once, SetUpGrpc);
  const std::string address = options.listen;
  const bool tls = !options.certificate_pem.empty();
  auto server = std::make_unique<GrpcServer>(std::move(options));
  if (server->started()) return server;
  return absl::UnavailableError("cannot listen on " + Quote(address) + ": the port is taken, " +
                                (tls ? "the certificate and its key do not match, " : "") +
                                "or that is not HOST:PORT on this machine");
}

}  // namespace relocus::server
