#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "solvers/base/stop.h"

namespace relocus::server {

// A lingering close for the server's connections. After GOAWAY, gRPC closes a connection as soon as
// the kernel has its last answer. The caller's next window update then draws a reset, and what it
// has not read is lost. gRPC has no setting for this, so the program has a shutdown(2) of its own,
// which keeps such a socket open, and drops what arrives, until the caller closes it.
class Lingering {
 public:
  // For the connections to `port`, or to a Unix socket. There may be one at a time.
  explicit Lingering(int port);
  // Gives those that are left a second.
  ~Lingering();

  // False if the socket is not such a connection, or too many linger.
  bool Adopt(int socket);

 private:
  struct Held {
    int socket = 0;
    Clock::time_point until;
  };

  void Run();

  const int port_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Held> held_;
  Clock::time_point end_ = Clock::time_point::max();
  std::thread thread_;
};

}  // namespace relocus::server
