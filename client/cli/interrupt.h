#pragma once

#include <csignal>
#include <stop_token>
#include <thread>

namespace relocus::cli {

// While one exists, the first Ctrl-C requests a stop, and a second ends the process.
// Only one may exist at a time.
class Interrupt {
 public:
  Interrupt();
  ~Interrupt();

  std::stop_token token() const { return source_.get_token(); }

 private:
  std::stop_source source_;
  struct sigaction before_ {};
  std::thread watcher_;
};

}  // namespace relocus::cli
