// Showing a program the state of the solver: domains, and the propagators that are still at work.
#include "interp/parts/constraints/constraints.hpp"
#include "runtime/constraints/selection.hpp"

namespace mgu::core {
namespace {

using fd::Kind;

/// It only reads, so it makes no variable attributed.
class Inspector : public fd::Solver {
 public:
  explicit Inspector(Call call) : Solver(call.store(), call.runtime().arithmetic()) {}

  fd::Var domain_of(Cell term) {
    if (term.is_ref() && !has_record(term))
      return constant(number(fd::Int::inf), number(fd::Int::sup));
    return var_of(term);
  }

  Cell term_of(fd::Int bound) const {
    return bound.is_finite() ? bound.cell() : heap.symbols.atom(bound < 0 ? "inf" : "sup");
  }

  /// A list of From-To.
  Cell term_of(const fd::Ranges& set) const {
    Cells items(heap.account);
    for (const fd::Range& range : set)
      items.push_back(heap.make(atoms::minus, {term_of(range.low), term_of(range.high)}));
    return heap.make_list(items);
  }
};

/// Lists what can be reached from some variables, through propagators that have not retired.
class Network {
 public:
  explicit Network(Call call)
      : call_(call),
        solver_(call),
        seen_(call.heap()),
        records_(call.cells()),
        items_(call.cells()) {}

  Cell describe(std::span<const Cell> terms) {
    for (const Cell term : terms) {
      if (Inspector::has_record(term)) reach(Heap::attributes(term));
    }
    for (std::size_t done = 0; done < records_.size();) add_variable({solver_, records_[done++]});
    return call_.make_list(items_);
  }

 private:
  bool is_new(Cell record) {
    solver_.spend(8);
    if (seen_.find(record)) return false;
    seen_.set(record, 0);
    return true;
  }

  void reach(Cell record) {
    if (is_new(record)) records_.push_back(record);
  }

  void add_variable(fd::Var var) {
    const fd::Range bounds = var.bounds();
    if (bounds.low.is_finite() || bounds.high.is_finite() || var.has_holes() ||
        degree(solver_, var) == 0)
      add("domain", std::array{var[fd::Var::variable], solver_.term_of(var.ranges())});
    const std::size_t first = items_.size();
    for (const fd::Event event : {fd::Event::fixed, fd::Event::bounds, fd::Event::domain}) {
      for (Cell rest = var.watchers_of(event); rest.is_list(); rest = arg_of(rest, 1)) {
        const fd::Propagator watcher(solver_, arg_of(rest, 0));
        const fd::Propagator propagator(
            solver_, watcher.kind() == Kind::exclude ? watcher[1] : watcher.record());
        if (is_new(propagator.record()) && propagator.kind() != Kind::retired)
          add_propagator(propagator);
      }
    }
    std::reverse(items_.begin() + static_cast<std::ptrdiff_t>(first), items_.end());
  }

  /// A record is shown as its value, its variable, or else its set.
  Cell shown(Cell arg) {
    if (!is_sealed(arg)) return arg;
    const fd::Var var(solver_, arg);
    if (var.is_fixed()) return var.min().cell();
    if (args_of(arg).size() != fd::Var::fields) return solver_.term_of(var.ranges());
    reach(arg);
    return var[fd::Var::variable];
  }

  void add_propagator(fd::Propagator propagator) {
    static constexpr auto names = std::to_array<std::string_view>(
        {"", "differ", "linear", "linear", "function", "connective", "member"});
    Cells args = call_.cells();
    for (std::size_t n = 0; n < propagator.size(); ++n) args.push_back(shown(propagator[n]));
    solver_.spend(args.size());
    if (propagator.kind() == Kind::all_different && std::ranges::count_if(args, &Cell::is_ref) < 2)
      return;
    if (propagator.kind() >= Kind::all_different) {
      if (args[0] != atoms::true_) add("goal", {args.data(), 1});
      return;
    }
    if (propagator.kind() == Kind::function)
      args[0] = call_.atom(name_of(static_cast<fd::Function>(propagator.count(0))));
    add(names.at(static_cast<std::size_t>(propagator.kind())), args);
  }

  void add(std::string_view kind, std::span<const Cell> args) {
    items_.push_back(call_.make(atoms::minus, {call_.atom(kind), call_.make_list(args)}));
  }

  Call call_;
  Inspector solver_;
  Marks seen_;
  Cells records_;
  Cells items_;
};

/// A list of Kind-Arguments, as in runtime/constraints/propagators.hpp.
bool network(Call call, Cell variables, Cell items) {
  const Cell found = Network(call).describe(need_list(call, variables));
  return call.unify(items, found);
}

bool measures(Call call, Cell term, Cell low, Cell high, Cell size) {
  Inspector solver(call);
  const fd::Var var = solver.domain_of(term);
  return call.unify(low, solver.term_of(var.min())) &&
         call.unify(high, solver.term_of(var.max())) &&
         call.unify(size, solver.term_of(var.size()));
}

bool ranges_of_variable(Call call, Cell term, Cell ranges) {
  Inspector solver(call);
  return call.unify(ranges, solver.term_of(solver.domain_of(term).ranges()));
}

bool ranges_of_domain(Call call, Cell domain, Cell ranges) {
  Inspector solver(call);
  return call.unify(ranges, solver.term_of(fd::read_domain(solver, domain)));
}

bool degree_of(Call call, Cell term, Cell count) {
  Inspector solver(call);
  return call.unify(
      count, Cell::small(Inspector::has_record(term) ? degree(solver, solver.var_of(term)) : 0));
}

constexpr std::array table = {
    builtin<network>("$fd_network"),           builtin<measures>("$fd_measures"),
    builtin<ranges_of_variable>("$fd_ranges"), builtin<ranges_of_domain>("$fd_domain_ranges"),
    builtin<degree_of>("$fd_degree"),
};

}  // namespace

Builtins domain_builtins() { return table; }

}  // namespace mgu::core
