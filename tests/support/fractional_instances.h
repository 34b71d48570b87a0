// Families whose linear programs are fractional, so that a rounding has work to do, and whose
// distances are so lopsided that a wrong one costs many times the optimum.
#pragma once

#include <cstdint>

#include "solvers/model/instance.h"

namespace relocus::test {

// A town is a hexagon of three sites and three clients, with sides of 1 to 1.1. Half of each site
// serves it for 3, and one whole site for 5. A ring of roads of length 20,000 joins the towns.
struct Towns {
  int count = 20;
  int steps = 1;
  // Towns without clients, which are others in each step.
  int empty = 0;
  // Whether a client stands in the middle of each road, as near to one town as to the next. Those
  // are the last `count` clients.
  bool wayfarers = false;
  // Whether each client has a twin, which is absent in every other step.
  bool visitors = false;
};

// The sites are in random order. It has no problem yet.
Instance MakeTowns(const Towns& towns, uint64_t seed);

// A table in which each of `size` clients is 0 from every site but its own, and very far from that.
// The program opens 1 / (size - 1) of each site, where a plan needs two. It has no problem yet.
Instance AllButOne(int size, int steps);

// Blanchard and Schabanel's T_h, for sum of radii: clients at the leaves of a binary tree, and
// sites at its inner nodes.
Instance BinaryTree(int height);

}  // namespace relocus::test
