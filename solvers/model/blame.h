#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solvers/model/instance.h"
#include "solvers/model/solution.h"

namespace relocus {

// Gathers the clients that share a fault, in any order and each once. The violation lists those of
// the earliest step, and counts the rest.
class Blame {
 public:
  explicit Blame(const Instance& instance) : instance_(instance) {}

  void Add(int step, int client);
  int64_t count() const { return count_; }

  // These need a client. The message is `before`, the clients, and `after`,
  Violation Say(const std::string& before, const std::string& after = "") const;
  // or that they have `what`.
  Violation Have(const std::string& what) const {
    return Say("", (count_ == 1 ? " has " : " have ") + what);
  }

 private:
  const Instance& instance_;
  int step_ = 0;
  std::vector<uint32_t> clients_;
  int64_t count_ = 0;
};

// What a client lacks that `sites` cannot serve: "no way to" them, or "no way from" them where
// facilities travel.
std::string NoWay(const Instance& instance, const std::string& sites);

}  // namespace relocus
