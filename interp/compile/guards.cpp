// Finds a clause's Guards, by which a Selector can rule it out without running it. In
//
//   max(X, Y, Y) :- X =< Y, !.
//
// they are that the second and third arguments must unify, and the comparison of the first two.
//
// Only what starts the body counts: type tests, and then one comparison or equation. A test further
// on could follow a goal with a side effect, which must not be skipped.
#include <algorithm>

#include "interp/compile/passes.hpp"

namespace mgu::core::compile {
namespace {

constexpr std::size_t most_repeats = 4;

void note_repeat(Guards& guards, std::optional<Place> a, std::optional<Place> b) {
  if (!a || !b || guards.repeats.size() == most_repeats) return;
  if (a->cell != 0) std::swap(a, b);
  if (a->cell == 0) guards.repeats.push_back({a->arg, *b});
}

/// Where the variables of a head are, as far down as a Place reaches. The shallowest come first.
class Occurrences {
 public:
  explicit Occurrences(std::span<const Cell> head) {
    for (std::size_t arg = 0; arg < head.size(); ++arg)
      terms_.emplace_back(deref(head[arg]), Place{static_cast<std::uint16_t>(arg)});
    for (std::size_t n = 0; n < terms_.size() && terms_[n].second.inner == 0; ++n) {
      const auto [term, outer] = terms_[n];
      for (const Cell& part : args_of(term)) {
        Place place = outer;
        (outer.cell == 0 ? place.cell : place.inner) =
            static_cast<std::uint16_t>(&part - term.address() + 1);
        terms_.emplace_back(deref(part), place);
        is_flat_ = is_flat_ && is_variable(deref(part));
      }
    }
    std::erase_if(terms_, [](const Entry& entry) { return !is_variable(entry.first); });
  }

  /// Whether the arguments of the head's compounds are all variables.
  bool is_flat() const { return is_flat_; }

  std::optional<Place> first(Cell variable) const {
    const auto found = std::ranges::find(terms_, variable, &Entry::first);
    return found != terms_.end() ? std::optional(found->second) : std::nullopt;
  }
  /// The same, if it is at most one level down. Only switch_clash looks deeper.
  std::optional<Place> shallow(Cell variable) const {
    const std::optional<Place> place = first(variable);
    return place && place->inner == 0 ? place : std::nullopt;
  }

  /// Notes the variables that occur again, and returns whether there are any.
  bool note_repeats(Guards& guards) const {
    Variables seen;
    for (const auto& [variable, place] : terms_) {
      if (seen.test(number_of(variable))) note_repeat(guards, first(variable), place);
      seen.set(number_of(variable));
    }
    return seen.count() < terms_.size();
  }

 private:
  using Entry = std::pair<Cell, Place>;

  std::vector<Entry> terms_;
  bool is_flat_ = true;
};

// The operands are put in one order, so that X < Y in one clause meets Y =< X in the next.
std::optional<Guards::Comparison> comparison_of(const Occurrences& head, Cell a, Cell b,
                                                unsigned orders) {
  std::optional<Place> left = head.shallow(a);
  std::optional<Place> right = head.shallow(b);
  if (!left || (right && std::tie(right->arg, right->cell) < std::tie(left->arg, left->cell))) {
    std::swap(left, right);
    std::swap(a, b);
    orders = (orders & order_equal) | (orders & order_less) << 2U | (orders & order_greater) >> 2U;
  }
  if (!left || (!right && !b.is_small())) return std::nullopt;
  return Guards::Comparison{*left, right.value_or(Place{}), right ? Cell::none() : b,
                            static_cast<std::uint8_t>(orders)};
}

}  // namespace

Guards find_guards(const Analysis& analysis) {
  const Occurrences head(analysis.head);
  Guards guards;
  // Whether the keys and the guards are all that could make the clause fail so far.
  bool is_complete = !head.note_repeats(guards) && head.is_flat();

  auto goal = analysis.body.begin();
  const auto is_at = [&](Goal::Kind kind) {
    return goal != analysis.body.end() && goal->kind == kind;
  };
  for (; is_at(Goal::type_test); ++goal) {
    const std::optional<Place> place = head.shallow(arg_of(goal->term, 0));
    if (place) guards.types.push_back({*place, static_cast<TypeMask>(goal->mask)});
    is_complete = is_complete && place;
  }
  if (is_at(Goal::value_test)) {
    guards.comparison =
        comparison_of(head, arg_of(goal->term, 0), arg_of(goal->term, 1), goal->mask);
    if (guards.comparison) ++goal;
  } else if (is_at(Goal::unify) || (is_at(Goal::order_test) && goal->mask == order_equal)) {
    note_repeat(guards, head.first(arg_of(goal->term, 0)), head.first(arg_of(goal->term, 1)));
  }
  guards.commits = is_complete && is_at(Goal::cut);
  return guards;
}

}  // namespace mgu::core::compile
