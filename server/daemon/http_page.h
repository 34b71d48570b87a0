#pragma once

#include <functional>
#include <string>

struct MHD_Daemon;  // NOLINT(readability-identifier-naming): the library's name.

namespace relocus::server {

// One page over HTTP, on IPv4 or IPv6. prometheus-cpp's own server has no IPv6 in Debian.
class HttpPage {
 public:
  struct Content {
    std::string path;
    std::string type;
    std::function<std::string()> write;  // On a thread of its own, for one request at a time.
  };

  // The address is HOST:PORT, with an IPv6 host in brackets. [::], or no host, takes both kinds of
  // caller. Throws std::runtime_error if it cannot listen there.
  HttpPage(const std::string& address, Content content);
  HttpPage(const HttpPage&) = delete;
  HttpPage& operator=(const HttpPage&) = delete;
  ~HttpPage();

  int port() const;

 private:
  Content content_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace relocus::server
