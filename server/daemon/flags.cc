#include "server/daemon/flags.h"

#include <CLI/CLI.hpp>
#include <fstream>
#include <sstream>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "absl/time/time.h"
#include "proto/conventions.h"

namespace relocus::server {
namespace {

// gRPC would take a port above 65535 modulo 65536, and a missing one for 443.
std::string CheckHostAndPort(const std::string& address) {
  const size_t colon = address.rfind(':');
  const std::string port = colon == std::string::npos ? "" : address.substr(colon + 1);
  const bool digits = !port.empty() && port.size() <= 5 &&
                      port.find_first_not_of("0123456789") == std::string::npos;
  return digits && std::stoi(port) <= 65535 ? "" : "must be HOST:PORT, with a port from 0 to 65535";
}

std::string CheckAddress(const std::string& address) {
  return address.starts_with("unix:") ? "" : CheckHostAndPort(address);
}

void AddDuration(CLI::App& app, const std::string& flag, Clock::duration& target,
                 absl::Duration least, const std::string& help) {
  const auto set = [&target, flag, least](const std::string& text) {
    absl::Duration length;
    if (!(absl::ParseDuration(text, &length) || absl::ParseDuration(text + "s", &length)) ||
        length < least || length > absl::Hours(87600))
      throw CLI::ValidationError(flag, "must be a length of time such as 30s, 15m or 2h, from " +
                                           absl::FormatDuration(least) + " to 87600h");
    target = absl::ToChronoNanoseconds(length);
  };
  app.add_option_function<std::string>(flag, set, help)->type_name("TIME");
}

void AddBytes(CLI::App& app, const std::string& flag, int64_t& target, double least, double most,
              const std::string& help) {
  const auto set = [=, &target](const std::string& given) {
    const std::string lower = absl::AsciiStrToLower(given);
    absl::string_view text = absl::StripSuffix(absl::StripSuffix(lower, "b"), "i");
    const size_t power = text.empty() ? 0 : absl::string_view("kmgt").find(text.back()) + 1;
    if (power > 0) text.remove_suffix(1);
    double size = 0;
    if (absl::SimpleAtod(text, &size)) size = std::ldexp(size, 10 * power);
    if (!(size >= least && size <= most))
      throw CLI::ValidationError(flag, absl::StrCat("must be a size such as 512M or 4G, from ",
                                                    static_cast<int64_t>(least) >> 10, "K to ",
                                                    static_cast<int64_t>(most) >> 20, "M"));
    target = size;
  };
  app.add_option_function<std::string>(flag, set, help)->type_name("SIZE");
}

std::string ReadWhole(const std::string& flag, const std::string& path) {
  std::ostringstream text;
  if (!(text << std::ifstream(path).rdbuf()))
    throw CLI::ValidationError(flag, Quote(path) + " cannot be read, or is empty");
  return text.str();
}

CLI::Option* AddPem(CLI::App& app, const std::string& flag, std::string& target,
                    const std::string& help) {
  const auto set = [&target, flag](const std::string& path) {
    target = ReadWhole(flag, path);
    if (target.find("-----BEGIN") == std::string::npos)
      throw CLI::ValidationError(flag, Quote(path) + " is not in PEM form");
  };
  return app.add_option_function<std::string>(flag, set, help)->type_name("FILE");
}

std::vector<std::string> ReadTokens(const std::string& path) {
  const std::string text = ReadWhole("--token-file", path);
  std::vector<std::string> tokens;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (line.empty() || line[0] == '#') continue;
    if (!wire::IsHeaderWord(tokens.emplace_back(line)))
      throw CLI::ValidationError(
          "--token-file", absl::StrCat("line ", number, " is not one word of printable ASCII"));
  }
  if (tokens.empty()) throw CLI::ValidationError("--token-file", Quote(path) + " holds no token");
  return tokens;
}

void AddLimits(CLI::App& app, ServerOptions& server) {
  app.add_option("--threads", server.threads,
                 "Threads for all jobs together (default: one per core of the container)")
      ->check(CLI::Range(1, 1024));
  app.add_option("--workers", server.workers,
                 "Jobs that run at once, beside small ones (default: the threads, at least 4)")
      ->check(CLI::Range(1, 1024));
  app.add_option("--queue", server.queue, "Further jobs that may wait")
      ->check(CLI::Range(0, 100000))
      ->capture_default_str();
  AddBytes(app, "--memory", server.memory, 0x1p26, 0x1p50,
           "The memory budget (default: 80% of the container's)");
  AddBytes(app, "--max-request", server.max_request, 0x1p10, 0x1p30,
           "The largest request (default: an eighth of the budget, at most 512M)");
  AddDuration(app, "--max-time-limit", server.max_time_limit, absl::Milliseconds(1),
              "The longest search (default: 24h)");
  AddDuration(app, "--max-connection-age", server.max_connection_age, absl::Milliseconds(100),
              "When callers are told to connect anew; running calls go on (default: 1m)");
}

}  // namespace

std::variant<Settings, int> ReadSettings(int argc, char** argv) {
  Settings settings;
  ServerOptions& server = settings.server;
  CLI::App app("The Relocus gRPC server. It runs until SIGINT or SIGTERM.", "relocus-server");
  app.add_option("--listen", server.listen, "HOST:PORT; port 0 picks a free one")
      ->type_name("ADDRESS")
      ->check(CheckAddress)
      ->capture_default_str();
  app.add_option("--metrics", settings.metrics, "HOST:PORT for Prometheus (default: none)")
      ->type_name("ADDRESS")
      ->check(CheckHostAndPort);
  AddLimits(app, server);
  AddDuration(app, "--drain", server.drain, {},
              "How long jobs may go on after SIGTERM (default: 0s)");
  AddDuration(app, "--grace", settings.grace, absl::Milliseconds(100),
              "How long after that the server has exited (default: 8s)");
  CLI::Option* certificate = AddPem(app, "--tls-cert", server.certificate_pem,
                                    "The certificate chain, which turns TLS on");
  certificate->needs(
      AddPem(app, "--tls-key", server.key_pem, "Its private key")->needs(certificate));
  AddPem(app, "--tls-client-ca", server.client_ca_pem,
         "Admit only clients with a certificate from these authorities")
      ->needs(certificate);
  app.add_option_function<std::string>(
         "--token-file", [&](const std::string& path) { server.tokens = ReadTokens(path); },
         "Bearer tokens, one to a line; all but health then needs one")
      ->type_name("FILE");
  bool cleartext = false;
  app.add_flag("--allow-cleartext-token", cleartext,
               "Take tokens from other machines without TLS, as behind a proxy that has it");
  for (CLI::Option* option : app.get_options()) {
    if (option != app.get_help_ptr())
      option->envname("RELOCUS_" + absl::AsciiStrToUpper(absl::StrReplaceAll(
                                       option->get_single_name(), {{"-", "_"}})));
  }
  app.set_version_flag("--version", RELOCUS_VERSION);
  try {
    app.parse(argc, argv);
    if (!server.tokens.empty() && server.certificate_pem.empty() && !cleartext &&
        !wire::IsLocal(server.listen))
      throw CLI::ValidationError("--token-file",
                                 "tokens would cross the network unencrypted; give --tls-cert, or "
                                 "--allow-cleartext-token");
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return settings;
}

}  // namespace relocus::server
