#include "client/cli/connection.h"

#include "client/cli/commands.h"
#include "client/io/text.h"
#include "server/server.h"

namespace relocus::cli {
namespace {

std::unique_ptr<server::Server> StartServer() {
  auto server = server::Server::Start({.workers = 1});
  if (!server.ok()) throw Failure(kOtherFailure, std::string(server.status().message()));
  return *std::move(server);
}

}  // namespace

Connection::Connection(std::string address)
    : address_(std::move(address)),
      server_(address_.empty() ? StartServer() : nullptr),
      client_(server_ ? Client(server_->InProcessChannel()) : Client(address_)) {}

Connection::~Connection() = default;

void Connection::Check(const absl::Status& status) const {
  if (status.ok()) return;
  const std::string message = io::Printable(status.message());
  if (absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status)) {
    throw Failure(kUnreachable, absl::StrCat("no answer from the server at ", io::Quoted(address_),
                                             ": ", message));
  }
  throw Failure(absl::IsInvalidArgument(status) ? kBadInput : kOtherFailure,
                absl::StrCat(absl::StatusCodeToString(status.code()), ": ", message));
}

}  // namespace relocus::cli
