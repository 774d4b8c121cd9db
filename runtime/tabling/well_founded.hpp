// The well-founded model of a ground program with negation.
//
// Two steps alternate until neither finds anything. Propagation makes an atom true when one of its
// rules has a true body, and false when each has a false one. Then the atoms that only positive
// loops could still derive, an unfounded set, are made false. Whatever is left is undefined.
#pragma once

#include "runtime/term/account.hpp"
#include "runtime/term/fuel.hpp"

namespace mgu::core::tabling {

enum class Truth : std::uint8_t { undefined, yes, no };

class GroundProgram {
 public:
  /// Atoms are numbered from 0.
  GroundProgram(Account& account, Fuel& fuel, std::size_t atom_count);

  /// A rule starts as a fact, and gains the literals that are added before the next rule is.
  void add_rule(std::size_t head);
  void add_literal(std::size_t atom, bool is_negative);

  void solve();
  Truth truth_of(std::size_t atom) const { return atoms_[atom].truth; }

 private:
  static constexpr std::size_t none = SIZE_MAX;

  struct Atom {
    Truth truth = Truth::undefined;
    bool is_derivable = false;
    std::size_t rules_left = 0;  // whose bodies are not yet false
    std::size_t first_use = none;
  };
  struct Rule {
    std::size_t head;
    std::size_t open_literals = 0;  // that are not yet true
    std::size_t open_positives = 0;
    std::size_t underived = 0;
    bool has_failed = false;
  };
  /// An atom in the body of a rule.
  struct Use {
    std::size_t rule;
    std::size_t next;
    bool is_negative;
  };

  void decide(std::size_t atom, Truth truth);
  void propagate();
  void falsify_unfounded();

  Fuel& fuel_;
  std::size_t steps_ = 0;
  WorkTable<Atom> atoms_;
  WorkTable<Rule> rules_;
  WorkTable<Use> uses_;
  WorkTable<std::size_t> pending_;
};

}  // namespace mgu::core::tabling
