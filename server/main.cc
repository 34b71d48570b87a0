#include <CLI/CLI.hpp>
#include <csignal>
#include <iostream>
#include <utility>

#include "server/server.h"

namespace {

// gRPC would take a port above 65535 modulo 65536, and a missing one for 443.
std::string CheckAddress(const std::string& address) {
  if (address.starts_with("unix:")) return "";
  const size_t colon = address.rfind(':');
  const std::string port = colon == std::string::npos ? "" : address.substr(colon + 1);
  const bool digits = !port.empty() && port.size() <= 5 &&
                      port.find_first_not_of("0123456789") == std::string::npos;
  return digits && std::stoi(port) <= 65535 ? "" : "must be HOST:PORT, with a port from 0 to 65535";
}

int Serve(int argc, char** argv) {
  relocus::server::ServerOptions options{.listen = "127.0.0.1:50051"};
  CLI::App app("The Relocus gRPC server. It runs until SIGINT or SIGTERM.", "relocus-server");
  app.set_version_flag("--version", RELOCUS_VERSION);
  app.add_option("--listen", options.listen, "HOST:PORT; port 0 picks a free one")
      ->type_name("ADDRESS")
      ->check(CheckAddress)
      ->capture_default_str();
  app.add_option("--threads", options.threads,
                 "Threads for all jobs together (default: one per core)")
      ->check(CLI::Range(1, 1024));
  app.add_option("--workers", options.workers,
                 "Jobs that run at once (default: the threads, at least 4)")
      ->check(CLI::Range(1, 1024));
  app.add_option("--queue", options.queue, "Jobs that may wait")
      ->check(CLI::Range(0, 100000))
      ->capture_default_str();
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  // Blocked before any thread starts, so that only sigwait sees them.
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);

  std::string address = options.listen;
  const auto server = relocus::server::Server::Start(std::move(options));
  if (!server.ok()) {
    std::cerr << "relocus-server: " << server.status().message() << '\n';
    return 1;
  }
  if (address.ends_with(":0"))
    address.replace(address.size() - 1, 1, std::to_string((*server)->port()));
  std::cout << "relocus-server is listening on " << address << std::endl;
  int received = 0;
  sigwait(&signals, &received);
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    return Serve(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << "relocus-server: " << error.what() << '\n';
    return 1;
  }
}
