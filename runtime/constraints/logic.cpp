// Constraints on truth values, which are the integers 0 and 1.
#include "runtime/constraints/propagators.hpp"

namespace mgu::core::fd {
namespace {

bool make_boolean(Solver& solver, Var var) {
  return var.within({solver.number(0), solver.number(1)});
}

Ranges complement(Solver& solver, const Ranges& set) {
  Ranges rest(solver.heap.account);
  Range gap = solver.everything();
  for (const Range& range : set) {
    if (range.low.is_finite()) rest.push_back({gap.low, range.low - 1});
    gap.low = range.high + 1;
  }
  if (gap.low != gap.high) rest.push_back(gap);
  return rest;
}

}  // namespace

bool post_connective(Solver& solver, unsigned table, Var p, Var q, Var truth) {
  if (!make_boolean(solver, p) || !make_boolean(solver, q) || !make_boolean(solver, truth))
    return false;
  const Propagator self =
      solver.post(Kind::connective, {Cell::small(table), p.record(), q.record(), truth.record()});
  for (const Var var : {p, q, truth}) self.watch(var, Event::fixed);
  return true;
}

bool run_connective(Propagator self) {
  const std::array vars = {self.var(1), self.var(2), self.var(3)};
  std::array<std::uint64_t, 3> supported{};
  std::size_t rows = 0;
  for (int row = 0; row < 4; ++row) {
    const std::array values = {row / 2, row % 2, static_cast<int>(self.count(0) >> row & 1U)};
    bool fits = true;
    for (std::size_t n = 0; n < 3; ++n) {
      const std::size_t next = (n + 1) % 3;
      fits = fits && !vars[n].is(1 - values[n]) &&
             (vars[n] != vars[next] || values[n] == values[next]);
    }
    if (!fits) continue;
    ++rows;
    for (std::size_t n = 0; n < 3; ++n) supported[n] |= 1U << values[n];
  }
  if (rows == 0) return false;
  std::size_t combinations = 1;
  for (std::size_t n = 0; n < 3; ++n) combinations *= supported[n] == 3 ? 2 : 1;
  if (rows == combinations) self.retire();
  for (std::size_t n = 0; n < 3; ++n) {
    if (supported[n] != 3 && !vars[n].fix(self.solver().number(supported[n] == 2))) return false;
  }
  return true;
}

bool post_member(Solver& solver, Var x, const Ranges& set, Var truth) {
  if (set.empty()) return truth.fix(solver.number(0));
  if (!make_boolean(solver, truth)) return false;
  Cells gaps(solver.heap.account);
  for (std::size_t n = 1; n < set.size(); ++n)
    gaps.insert(gaps.end(), {(set[n - 1].high + 1).cell(), (set[n].low - 1).cell()});
  const Var members =
      solver.constant(set.front().low, set.back().high,
                      gaps.empty() ? atoms::nil : solver.heap.make(atoms::minus, gaps));
  const Propagator self = solver.post(Kind::member, {x.record(), members.record(), truth.record()});
  self.watch(x, Event::domain);
  self.watch(truth, Event::fixed);
  return true;
}

bool run_member(Propagator self) {
  const Var x = self.var(0);
  const Var truth = self.var(2);
  const Ranges set = self.var(1).ranges();
  if (truth.is_fixed())
    return self.retire() && x.keep(truth.is(1) ? set : complement(self.solver(), set));
  bool may_be_in = false;
  bool may_be_out = false;
  auto next = set.begin();
  for (const Range& range : x.ranges()) {
    while (next != set.end() && next->high < range.low) ++next;
    const bool overlaps = next != set.end() && next->low <= range.high;
    may_be_in = may_be_in || overlaps;
    may_be_out = may_be_out || !overlaps || range.low < next->low || range.high > next->high;
  }
  if (may_be_in && may_be_out) return true;
  return self.retire() && truth.fix(self.solver().number(may_be_in));
}

}  // namespace mgu::core::fd
