// Linking this replaces operator new with one that books each job's memory to its Account.
#pragma once

#include "solvers/base/account.h"

namespace relocus::server {

// While one exists, this thread's memory goes to the account. A large block that its estimate does
// not cover, and that would take the process far beyond the budget, throws std::bad_alloc.
class Booking {
 public:
  explicit Booking(Account& account);
  Booking(const Booking&) = delete;
  ~Booking();
};

}  // namespace relocus::server
