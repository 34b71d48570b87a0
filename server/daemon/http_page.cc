#include "server/daemon/http_page.h"

#include <microhttpd.h>
#include <netdb.h>

#include <memory>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace relocus::server {
namespace {

constexpr unsigned kMostConnections = 128;
constexpr unsigned kIdleSeconds = 5;

MHD_Result Send(MHD_Connection* connection, unsigned status, const char* type, std::string body) {
  MHD_Response* const response =
      MHD_create_response_from_buffer(body.size(), body.data(), MHD_RESPMEM_MUST_COPY);
  if (response == nullptr) return MHD_NO;
  MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
  MHD_add_response_header(response, MHD_HTTP_HEADER_ALLOW, "GET, HEAD");
  const MHD_Result queued = MHD_queue_response(connection, status, response);
  MHD_destroy_response(response);
  return queued;
}

MHD_Result Answer(void* page, MHD_Connection* connection, const char* path, const char* method,
                  const char* /*version*/, const char* /*upload*/, size_t* /*upload_size*/,
                  void** /*state*/) {
  const auto& content = *static_cast<const HttpPage::Content*>(page);
  try {
    if (std::string_view(method) != "GET" && std::string_view(method) != "HEAD")
      return Send(connection, MHD_HTTP_METHOD_NOT_ALLOWED, "text/plain", "Use GET\n");
    if (path != content.path && path != content.path + '/')
      return Send(connection, MHD_HTTP_NOT_FOUND, "text/plain", "See " + content.path + '\n');
    return Send(connection, MHD_HTTP_OK, content.type.c_str(), content.write());
  } catch (const std::exception&) {
    return MHD_NO;  // Closes the connection.
  }
}

MHD_Daemon* Listen(const addrinfo& where, HttpPage::Content& content) {
  const unsigned flags =
      MHD_USE_AUTO_INTERNAL_THREAD | (where.ai_family == AF_INET6 ? MHD_USE_DUAL_STACK : 0);
  return MHD_start_daemon(flags, 0, nullptr, nullptr, Answer, &content, MHD_OPTION_SOCK_ADDR,
                          where.ai_addr, MHD_OPTION_CONNECTION_LIMIT, kMostConnections,
                          MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds, MHD_OPTION_END);
}

}  // namespace

HttpPage::HttpPage(const std::string& address, Content content) : content_(std::move(content)) {
  const size_t colon = address.rfind(':');
  std::string host = address.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  const addrinfo hints = {.ai_flags = AI_PASSIVE | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(host.empty() ? nullptr : host.c_str(),
                                    address.substr(colon + 1).c_str(), &hints, &found))
    throw std::runtime_error("cannot listen on " + address + ": " + gai_strerror(error));
  const std::unique_ptr<addrinfo, decltype(&freeaddrinfo)> owner(found, freeaddrinfo);

  // A name that has both kinds of address, such as localhost, means its IPv4 one.
  const int wanted = host.empty() ? AF_INET6 : AF_INET;
  const addrinfo* last = found;
  while (last->ai_family != wanted && last->ai_next != nullptr) last = last->ai_next;
  daemon_ = Listen(last->ai_family == wanted ? *last : *found, content_);
  if (daemon_ == nullptr && host.empty()) daemon_ = Listen(*found, content_);  // No IPv6 here.
  if (daemon_ == nullptr)
    throw std::runtime_error("cannot listen on " + address +
                             ": the port is taken, or that is not an address of this machine");
}

HttpPage::~HttpPage() { MHD_stop_daemon(daemon_); }

int HttpPage::port() const { return MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_BIND_PORT)->port; }

}  // namespace relocus::server
