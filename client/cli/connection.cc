#include "client/cli/connection.h"

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "client/io/table/files.h"
#include "client/io/table/text.h"
#include "server/server.h"

namespace relocus::cli {
namespace {

std::unique_ptr<server::Server> StartServer(int jobs) {
  auto server = server::Server::Start({.workers = jobs, .max_time_limit = Clock::duration::max()});
  if (!server.ok()) throw Failure(kOtherFailure, std::string(server.status().message()));
  return *std::move(server);
}

std::string ReadIfNamed(const std::string& path) {
  io::Notes notes;
  return path.empty() ? "" : io::ReadText(path, notes);
}

std::string ReadPem(const char* flag, const std::string& path) {
  std::string text = ReadIfNamed(path);
  if (!path.empty() && text.find("-----BEGIN") == std::string::npos)
    throw io::BadInput(flag, ": ", io::FileName(path), " is not in PEM form");
  return text;
}

// The first, so that the server's own file will do.
std::string ReadToken(const std::string& path) {
  const std::string text = ReadIfNamed(path);
  for (absl::string_view line : absl::StrSplit(text, absl::ByAnyChar("\r\n"))) {
    line = absl::StripAsciiWhitespace(line);
    if (!line.empty() && line[0] != '#') return std::string(line);
  }
  if (!path.empty()) throw io::BadInput("--token-file: ", io::FileName(path), " holds no token");
  return "";
}

Client Connect(const CommonFlags& flags) {
  const auto client = Client::Connect(
      {.addresses = flags.servers,
       .tls =
           flags.tls || !(flags.tls_ca + flags.tls_cert + flags.tls_key + flags.tls_name).empty(),
       .ca_pem = ReadPem("--tls-ca", flags.tls_ca),
       .certificate_pem = ReadPem("--tls-cert", flags.tls_cert),
       .key_pem = ReadPem("--tls-key", flags.tls_key),
       .server_name = flags.tls_name,
       .token = ReadToken(flags.token_file),
       .allow_cleartext_token = flags.allow_cleartext_token,
       .retry_for = flags.retry_for});
  if (!client.ok()) throw io::BadInput(client.status().message(), "; see --help");
  return *client;
}

}  // namespace

Connection::Connection(const CommonFlags& flags, int jobs)
    : addresses_(absl::StrJoin(flags.servers, ",")),
      server_(flags.servers.empty() ? StartServer(jobs) : nullptr),
      client_(server_ ? Client(server_->InProcessChannel()) : Connect(flags)) {}

Connection::~Connection() = default;

void Connection::Validate(const v1::Instance& instance) const {
  v1::EvaluateRequest request;
  *request.mutable_instance() = instance;
  Take(client_.Evaluate(request));
}

void Connection::Check(const absl::Status& status) const {
  if (status.ok()) return;
  const std::string message = io::Printable(status.message());
  if (absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status)) {
    throw Failure(kUnreachable, absl::StrCat("no answer from the server at ",
                                             io::Quoted(addresses_), ": ", message));
  }
  throw Failure(absl::IsInvalidArgument(status) ? kBadInput : kOtherFailure,
                absl::StrCat(absl::StatusCodeToString(status.code()), ": ", message));
}

}  // namespace relocus::cli
