#include <iostream>

#include "client/cli/commands.h"
#include "client/cli/connection.h"

namespace relocus::cli {

ExitCode RunHealth(const CommonFlags& common) {
  const Connection connection(common);
  connection.Check(connection.client().CheckHealth({absl::Now() + kQuickCall}));
  std::cout << (common.json ? "{\"status\":\"SERVING\"}\n" : "SERVING\n");
  return kSuccess;
}

}  // namespace relocus::cli
