#pragma once

#include <string>
#include <variant>

#include "server/server.h"

namespace relocus::server {

struct Settings {
  ServerOptions server = {.listen = "127.0.0.1:50051"};
  std::string metrics;  // Empty: none.
  Clock::duration grace = std::chrono::seconds(8);
};

// From the flags, the environment, and the files that they name; or else the exit code, once the
// help or the error is printed.
std::variant<Settings, int> ReadSettings(int argc, char** argv);

}  // namespace relocus::server
