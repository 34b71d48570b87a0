#include "client/cli/interrupt.h"

#include <semaphore.h>

namespace relocus::cli {
namespace {

// Posting to a semaphore is one of the few things that a signal handler may do.
sem_t pressed;

}  // namespace

Interrupt::Interrupt() {
  sem_init(&pressed, 0, 0);
  watcher_ = std::thread([this] {
    while (sem_wait(&pressed) != 0) continue;
    source_.request_stop();
  });
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { sem_post(&pressed); };
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &action, &before_);
}

Interrupt::~Interrupt() {
  sigaction(SIGINT, &before_, nullptr);
  sem_post(&pressed);
  watcher_.join();
}

}  // namespace relocus::cli
