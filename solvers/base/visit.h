// Visits that must name every alternative of a variant, so that a new one fails to compile wherever
// it is not handled.
#pragma once

#include <concepts>
#include <utility>
#include <variant>

namespace relocus {

// For a visitor that treats several alternatives alike: `[](const OneOf<A, B> auto&) {...}`.
template <typename Type, typename... Listed>
concept OneOf = (std::same_as<Type, Listed> || ...);

template <typename... Visitors>
struct Overloaded : Visitors... {
  using Visitors::operator()...;
};

// Calls the one of `visitors` that takes what the variant holds. None should take plain `auto`.
template <typename Result, typename Variant, typename... Visitors>
Result Visit(const Variant& variant, Visitors... visitors) {
  return std::visit<Result>(Overloaded<Visitors...>{std::move(visitors)...}, variant);
}

}  // namespace relocus
