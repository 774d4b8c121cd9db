// all_different/1, element/3 and tuples_in/2.
#include "runtime/constraints/propagators.hpp"
#include "runtime/unify/unifier.hpp"

namespace mgu::core::fd {
namespace {

/// Gathers the values of a variable that are part of some solution, and then removes the others.
class Supports {
 public:
  Supports(Solver& solver, Var var)
      : var_(var), is_narrow_(var.is_narrow()), ranges_(solver.heap.account) {
    if (!is_narrow_) return;
    base_ = var.min().small();
    members_ = var.bits();
  }

  bool is_member(Cell value) const {
    return is_narrow_ ? (members_ & bit_of(value)) != 0 : var_.contains(var_.min().with(value));
  }
  void add(Cell value) {
    if (is_narrow_) {
      supported_ |= bit_of(value);
    } else if (ranges_.empty() || ranges_.back().low.cell() != value) {
      ranges_.push_back({var_.min().with(value), var_.min().with(value)});
    }
  }
  /// All the values of another variable.
  void add(Var other) {
    if (other.is_fixed() && is_narrow_) return add(other[Var::low]);
    other.list_ranges(ranges_);
  }
  bool remove_others() {
    if (is_narrow_ && ranges_.empty() && var_.min().small() == base_)
      return var_.keep_bits(supported_);
    for (; supported_ != 0; supported_ &= supported_ - 1) {
      const Int value = var_.min().with(base_ + std::countr_zero(supported_));
      ranges_.push_back({value, value});
    }
    normalise(ranges_);
    return var_.keep(ranges_);
  }

 private:
  std::uint64_t bit_of(Cell value) const {
    const auto at =
        static_cast<std::uint64_t>(value.small_value()) - static_cast<std::uint64_t>(base_);
    return value.is_small() && at < 64 ? std::uint64_t{1} << at : 0;
  }

  Var var_;
  bool is_narrow_;
  std::int64_t base_ = 0;
  std::uint64_t members_ = 0;
  std::uint64_t supported_ = 0;
  Ranges ranges_;
};

/// The variables that occur more than once among a propagator's arguments.
Cells repeated_in(Propagator self, std::size_t first) {
  Cells all(&self[0] + first, &self[0] + self.size(), self.solver().heap.account);
  std::ranges::sort(all, {}, &Cell::bits);
  Cells repeated(all.get_allocator());
  for (std::size_t n = 1; n < all.size(); ++n) {
    if (all[n] == all[n - 1] && (repeated.empty() || repeated.back() != all[n]))
      repeated.push_back(all[n]);
  }
  return repeated;
}

bool may_be_equal(Var x, Var y) {
  if (x.is_fixed()) return y.contains(x.min());
  if (y.is_fixed()) return x.contains(y.min());
  return x.min() <= y.max() && y.min() <= x.max();
}

/// The solver hears of the unification as it does of a program's, once it has come to rest.
bool post_equal(Solver& solver, Var x, Var y) {
  if (x.is_fixed()) return y.fix(x.min());
  if (y.is_fixed()) return x.fix(y.min());
  return unify_without_check(solver.store, x[Var::variable], y[Var::variable]);
}

namespace element {
enum Argument : std::uint8_t { goal, index, value, first };
}
namespace table {
enum Argument : std::uint8_t { goal, rows, order, live, first };
}

/// Keeps the rows that `fits` accepts. The others move behind them, so that backtracking need only
/// restore the count.
template <class Fits>
std::size_t filter_rows(Propagator self, Fits fits) {
  const Cell* rows = args_of(self[table::rows]).data();
  Cell* order = args_of(self[table::order]).data();
  std::size_t live = self.count(table::live);
  self.solver().spend(live * (self.size() - table::first));
  for (std::size_t n = 0; n < live;) {
    if (fits(rows + order[n].small_value())) {
      ++n;
    } else {
      std::swap(order[n], order[--live]);
    }
  }
  if (live != self.count(table::live)) self.set(table::live, Cell::small(live));
  return live;
}

}  // namespace

bool post_all_different(Solver& solver, Cell goal, std::span<const Cell> terms) {
  Cells args({goal}, solver.heap.account);
  for (const Cell term : terms) args.push_back(solver.var_of(term).record());
  const Propagator group = solver.post(Kind::all_different, args);
  for (std::size_t n = 1; n < group.size(); ++n)
    solver.post(Kind::exclude, {group[n], group.record()}).watch(group.var(n), Event::fixed);
  return repeated_in(group, 1).empty();
}

bool run_exclude(Propagator self) {
  const Var x = self.var(0);
  if (!x.is_fixed()) return true;
  const Propagator group(self.solver(), self[1]);
  self.solver().spend(group.size());
  for (std::size_t n = 1; n < group.size(); ++n) {
    if (group[n] != self[0] && !group.var(n).remove(x.min())) return false;
  }
  return true;
}

bool post_element(Solver& solver, Cell goal, Cell index, Cell value, std::span<const Cell> terms) {
  Cells all({index, value}, solver.heap.account);
  all.insert(all.end(), terms.begin(), terms.end());
  const Propagator self = post_over(solver, Kind::element, {goal}, all, Event::domain);
  return self.var(element::index)
      .within({solver.number(1), solver.number(Cell::small(terms.size()))});
}

bool run_element(Propagator self) {
  Solver& solver = self.solver();
  const Var index = self.var(element::index);
  const Var value = self.var(element::value);
  const auto item = [&](Int at) {
    return self.var(element::first + static_cast<std::size_t>(at.small()) - 1);
  };
  if (index.is_fixed()) return self.retire() && post_equal(solver, item(index.min()), value);
  Supports indices(solver, index);
  Supports values(solver, value);
  for (Int at = index.min(); at <= index.max(); at = at + 1) {
    at = index.next_from(at);
    if (!may_be_equal(item(at), value)) continue;
    indices.add(at.cell());
    values.add(item(at));
  }
  return values.remove_others() && indices.remove_others();
}

bool post_table(Solver& solver, Cell goal, Cell rows, std::span<const Cell> terms) {
  const std::size_t count = args_of(rows).size() / terms.size();
  solver.spend(count);
  const Cell order = solver.heap.new_compound(Cell::functor(atoms::minus, count));
  for (std::size_t n = 0; n < count; ++n) args_of(order)[n] = Cell::small(n * terms.size());
  const Propagator self =
      post_over(solver, Kind::table, {goal, rows, order, Cell::small(count)}, terms, Event::domain);
  for (const Cell record : repeated_in(self, table::first)) merge_columns(self, {solver, record});
  return true;
}

void merge_columns(Propagator self, Var repeated) {
  filter_rows(self, [&](const Cell* row) {
    Cell value = Cell::none();
    for (std::size_t n = table::first; n < self.size(); ++n, ++row) {
      if (self.var(n) != repeated) continue;
      if (value && value != *row) return false;
      value = *row;
    }
    return true;
  });
}

// Simple tabular reduction: drop the rows that no longer fit, and keep the values of the rest.
bool run_table(Propagator self) {
  const std::size_t width = self.size() - table::first;
  WorkTable<Supports> columns(self.solver().heap.account);
  columns.reserve(width);
  for (std::size_t n = table::first; n < self.size(); ++n)
    columns.emplace_back(self.solver(), self.var(n));
  const std::size_t live = filter_rows(self, [&](const Cell* row) {
    for (std::size_t n = 0; n < width; ++n) {
      if (!columns[n].is_member(row[n])) return false;
    }
    for (std::size_t n = 0; n < width; ++n) columns[n].add(row[n]);
    return true;
  });
  if (live == 0) return false;
  std::size_t open = 0;
  for (std::size_t n = 0; n < width; ++n) {
    if (!columns[n].remove_others()) return false;
    open += self.var(table::first + n).is_fixed() ? 0 : 1;
  }
  return open > 1 || self.retire();
}

}  // namespace mgu::core::fd
