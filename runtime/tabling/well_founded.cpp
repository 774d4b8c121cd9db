#include "runtime/tabling/well_founded.hpp"

namespace mgu::core::tabling {

GroundProgram::GroundProgram(Account& account, Fuel& fuel, std::size_t atom_count)
    : fuel_(fuel),
      atoms_(atom_count, account),
      rules_(account),
      uses_(account),
      pending_(account) {}

void GroundProgram::add_rule(std::size_t head) {
  rules_.push_back({head});
  ++atoms_[head].rules_left;
}

void GroundProgram::add_literal(std::size_t atom, bool is_negative) {
  fuel_.tick(++steps_);
  uses_.push_back({rules_.size() - 1, atoms_[atom].first_use, is_negative});
  atoms_[atom].first_use = uses_.size() - 1;
  ++rules_.back().open_literals;
  if (!is_negative) ++rules_.back().open_positives;
}

void GroundProgram::decide(std::size_t atom, Truth truth) {
  if (atoms_[atom].truth != Truth::undefined) return;
  atoms_[atom].truth = truth;
  pending_.push_back(atom);
}

void GroundProgram::propagate() {
  while (!pending_.empty()) {
    const Atom& atom = atoms_[pending_.back()];
    pending_.pop_back();
    for (std::size_t n = atom.first_use; n != none; n = uses_[n].next) {
      fuel_.tick(++steps_);
      Rule& rule = rules_[uses_[n].rule];
      if (rule.has_failed) continue;
      if ((atom.truth == Truth::yes) == uses_[n].is_negative) {
        rule.has_failed = true;
        if (--atoms_[rule.head].rules_left == 0) decide(rule.head, Truth::no);
        continue;
      }
      if (!uses_[n].is_negative) --rule.open_positives;
      if (--rule.open_literals == 0) decide(rule.head, Truth::yes);
    }
  }
}

// It derives all that it can with every open negation taken as true. The rest is unfounded.
void GroundProgram::falsify_unfounded() {
  fuel_.spend(atoms_.size() + rules_.size() + uses_.size());
  const auto derive = [this](std::size_t head) {
    if (atoms_[head].truth == Truth::undefined && !std::exchange(atoms_[head].is_derivable, true))
      pending_.push_back(head);
  };
  for (Atom& atom : atoms_) atom.is_derivable = false;
  for (Rule& rule : rules_) {
    rule.underived = rule.open_positives;
    if (!rule.has_failed && rule.underived == 0) derive(rule.head);
  }
  while (!pending_.empty()) {
    const Atom& atom = atoms_[pending_.back()];
    pending_.pop_back();
    for (std::size_t n = atom.first_use; n != none; n = uses_[n].next) {
      Rule& rule = rules_[uses_[n].rule];
      if (!uses_[n].is_negative && !rule.has_failed && --rule.underived == 0) derive(rule.head);
    }
  }
  for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
    if (!atoms_[atom].is_derivable) decide(atom, Truth::no);
  }
}

void GroundProgram::solve() {
  for (const Rule& rule : rules_) {
    if (rule.open_literals == 0) decide(rule.head, Truth::yes);
  }
  do {
    propagate();
    falsify_unfounded();
  } while (!pending_.empty());
}

}  // namespace mgu::core::tabling
