#include <grpc/grpc.h>
#include <unistd.h>

#include <csignal>
#include <iostream>
#include <optional>
#include <thread>

#include "google/protobuf/stubs/logging.h"
#include "server/daemon/flags.h"
#include "server/daemon/lingering.h"
#include "server/daemon/metrics.h"
#include "server/daemon/plugins.h"
#include "server/daemon/request_log.h"

namespace relocus {
namespace {

using server::Server;

std::string WithPort(std::string address, int port) {
  if (address.ends_with(":0")) address.replace(address.size() - 1, 1, std::to_string(port));
  return address;
}

// A plugin that ignores its stop, or a blocked stderr, must not keep the process.
void ExitAtLatest(Clock::time_point end) {
  std::thread([end] {
    std::this_thread::sleep_until(end);
    _exit(1);
  }).detach();
}

int Serve(server::Settings settings) {
  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  // Never undone: after a slow write, gRPC's own shutdown waits up to 10 s for an idle thread.
  grpc_init();

  // Protobuf would write a line of its own, and wait for stderr, for each text that is not UTF-8.
  const google::protobuf::LogSilencer silence;
  const server::RequestLog log;
  std::mutex mutex;
  std::unique_ptr<Server> running;
  std::optional<server::Metrics> metrics;
  if (!settings.metrics.empty()) {
    metrics.emplace(settings.metrics, settings.server.registry, [&] {
      const std::lock_guard lock(mutex);
      return running ? server::Gauges{running->load(), running->options().memory, log.lost_lines()}
                     : server::Gauges();
    });
  }
  const auto swap = [&](std::unique_ptr<Server> next) {
    const std::lock_guard lock(mutex);
    return std::exchange(running, std::move(next));
  };
  settings.server.on_call = [&](const server::CallRecord& call) {
    log.Write(call);
    if (metrics) metrics->Count(call);
  };
  auto started = Server::Start(std::move(settings.server));
  if (!started.ok()) throw std::runtime_error(std::string(started.status().message()));
  swap(*std::move(started));
  const server::Lingering lingering(running->port());

  const server::ServerOptions& options = running->options();
  std::cout << "relocus-server has " << options.threads << " threads, " << options.workers
            << " workers and " << (options.memory >> 20) << " MiB\n";
  if (metrics)
    std::cout << "relocus-server has metrics at http://"
              << WithPort(settings.metrics, metrics->port()) << "/metrics\n";
  std::cout << "relocus-server is listening on " << WithPort(options.listen, running->port())
            << '\n'
            << std::flush;
  int received = 0;
  sigwait(&signals, &received);
  ExitAtLatest(Clock::now() + options.drain + settings.grace);
  running->Stop();
  swap(nullptr).reset();
  return 0;
}

}  // namespace

int ServerMain(int argc, char** argv, const std::vector<Plugin>& plugins) {
  try {
    std::variant<server::Settings, int> read = server::ReadSettings(argc, argv);
    if (const int* const code = std::get_if<int>(&read)) return *code;
    auto& settings = std::get<server::Settings>(read);
    for (const Plugin& plugin : plugins) server::AddPlugin(plugin, settings.server.registry);
    return Serve(std::move(settings));
  } catch (const std::exception& error) {
    std::cerr << "relocus-server: " << error.what() << '\n';
    return 1;
  }
}

}  // namespace relocus
