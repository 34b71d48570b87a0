#pragma once

#include <memory>
#include <string>
#include <utility>

#include "client/cli/commands.h"
#include "relocus/client.h"

namespace relocus::server {
class Server;
}

namespace relocus::cli {

// For calls that involve no search.
inline constexpr absl::Duration kQuickCall = absl::Seconds(10);

// The servers that the flags name, or one in this process that runs so many `jobs` at once.
// Requests take the same path either way.
class Connection {
 public:
  explicit Connection(const CommonFlags& flags, int jobs = 1);
  ~Connection();

  const Client& client() const { return client_; }

  // Throws Failure if the instance has a fault.
  void Validate(const v1::Instance& instance) const;
  // Throws Failure for an error, with the exit code that it calls for.
  void Check(const absl::Status& status) const;
  template <typename Response>
  Response Take(absl::StatusOr<Response> answer) const {
    Check(answer.status());
    return *std::move(answer);
  }

 private:
  const std::string addresses_;
  const std::unique_ptr<server::Server> server_;
  const Client client_;
};

}  // namespace relocus::cli
