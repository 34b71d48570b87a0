#include "server/daemon/lingering.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace relocus::server {
namespace {

constexpr size_t kMostHeld = 256;
constexpr auto kLongest = std::chrono::seconds(30);
constexpr auto kAtExit = std::chrono::seconds(1);
constexpr auto kBetweenLooks = std::chrono::milliseconds(10);

std::mutex active_mutex;
Lingering* active = nullptr;

bool IsConnectionTo(int port, int socket) {
  union {
    sockaddr any;
    sockaddr_in four;
    sockaddr_in6 six;
  } address{};
  socklen_t size = sizeof(address);
  if (getpeername(socket, &address.any, &size) != 0) return false;
  size = sizeof(address);
  if (getsockname(socket, &address.any, &size) != 0) return false;
  if (address.any.sa_family == AF_UNIX) return size > sizeof(sa_family_t);
  return ntohs(address.any.sa_family == AF_INET ? address.four.sin_port : address.six.sin6_port) ==
         port;
}

bool StillOpen(int socket) {
  std::array<char, 1 << 16> dropped;
  const ssize_t count = recv(socket, dropped.data(), dropped.size(), MSG_DONTWAIT);
  return count > 0 || (count < 0 && errno == EAGAIN);
}

}  // namespace

Lingering::Lingering(int port) : port_(port) {
  held_.reserve(kMostHeld);
  thread_ = std::thread(&Lingering::Run, this);
  const std::lock_guard lock(active_mutex);
  active = this;
}

Lingering::~Lingering() {
  {
    const std::scoped_lock lock(active_mutex, mutex_);
    active = nullptr;
    end_ = Clock::now() + kAtExit;
  }
  changed_.notify_one();
  thread_.join();
}

bool Lingering::Adopt(int socket) {
  const std::lock_guard lock(mutex_);
  if (held_.size() == kMostHeld || !IsConnectionTo(port_, socket) || !StillOpen(socket))
    return false;
  const int copy = fcntl(socket, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) return false;
  held_.push_back({copy, Clock::now() + kLongest});
  changed_.notify_one();
  return true;
}

void Lingering::Run() {
  std::unique_lock lock(mutex_);
  while (!held_.empty() || end_ == Clock::time_point::max()) {
    if (held_.empty()) {
      changed_.wait(lock);
    } else {
      changed_.wait_for(lock, kBetweenLooks);
    }
    std::erase_if(held_, [&](const Held& one) {
      if (Clock::now() < std::min(one.until, end_) && StillOpen(one.socket)) return false;
      close(one.socket);
      return true;
    });
  }
}

}  // namespace relocus::server

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int shutdown(int socket, int how) noexcept {
  using relocus::server::active;
  const std::lock_guard lock(relocus::server::active_mutex);
  const bool lingers = how == SHUT_RDWR && active != nullptr && active->Adopt(socket);
  return syscall(SYS_shutdown, socket, lingers ? SHUT_WR : how);
}
