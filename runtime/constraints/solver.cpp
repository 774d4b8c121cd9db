#include "runtime/constraints/propagators.hpp"
#include "runtime/term/fault.hpp"

namespace mgu::core::fd {
namespace {

/// The link of the last propagator in a queue.
constexpr Cell end_of_queue = atoms::true_;
constexpr std::array all_events = {Event::fixed, Event::bounds, Event::domain};

bool run(Propagator propagator) {
  switch (propagator.kind()) {
    case Kind::retired:
    case Kind::all_different: return true;
    case Kind::differ: return run_differ(propagator);
    case Kind::linear: return run_linear(propagator);
    case Kind::small_linear: return run_small_linear(propagator);
    case Kind::function: return run_function(propagator);
    case Kind::connective: return run_connective(propagator);
    case Kind::member: return run_member(propagator);
    case Kind::exclude: return run_exclude(propagator);
    case Kind::element: return run_element(propagator);
    case Kind::table: return run_table(propagator);
    case Kind::matching: return run_matching(propagator);
    case Kind::cardinality: return run_cardinality(propagator);
    case Kind::circuit: return run_circuit(propagator);
    case Kind::cumulative: return run_cumulative(propagator);
  }
  return true;
}

/// Whether a second run would never do more, so that its own changes need not wake it.
bool is_idempotent(Kind kind) { return kind == Kind::table || kind == Kind::matching; }

/// Puts one variable in the place of another. It fails if that must not occur twice, and does.
bool replace(Propagator propagator, Var from, Var into) {
  propagator.solver().spend(propagator.size());
  std::size_t occurrences = 0;
  for (std::size_t n = 0; n < propagator.size(); ++n) {
    if (propagator[n] == from.record()) propagator.set(n, into.record());
    occurrences += propagator[n] == into.record() ? 1 : 0;
  }
  const Kind kind = propagator.kind();
  if (occurrences < 2) return true;
  if (kind == Kind::linear || kind == Kind::small_linear) merge_addends(propagator, into);
  if (kind == Kind::table) merge_columns(propagator, into);
  return kind != Kind::all_different;
}

}  // namespace

void Propagator::watch(Var var, Event event) const {
  if (var.is_fixed()) return;
  Cell rest = var.watchers_of(event);
  while (rest.is_list() && Propagator(solver_, args_of(rest)[0]).kind() == Kind::retired)
    rest = args_of(rest)[1];
  Cell* link = solver_.heap.allocate(2);
  link[0] = record();
  link[1] = rest;
  solver_.store.assign(var.watchers_of(event), Cell::list(link));
}

Solver::~Solver() {
  if (running_) Propagator(*this, running_).link() = Propagator::idle;
  while (const Cell waiting = take()) Propagator(*this, waiting).link() = Propagator::idle;
}

// ---- Variables

Var Solver::constant(Int low, Int high, Cell holes) {
  Cell* cells = heap.allocate(1 + Var::variable);
  std::ranges::copy(std::array{Cell::functor(atoms::sealed, Var::variable), atoms::nil, low.cell(),
                               high.cell(), holes},
                    cells);
  return {*this, Cell::structure(cells)};
}

Var Solver::new_record(Cell term) {
  if (term.is(types::integer)) return constant(number(term), number(term));
  if (!term.is_ref()) throw type_error(atoms::integer, term);
  const Cell record = heap.new_compound(Cell::functor(atoms::sealed, Var::fields));
  std::ranges::fill(args_of(record), atoms::nil);
  const Var var(*this, record);
  if (Heap::is_attributed(term)) var[Var::others] = Heap::attributes(term);
  var[Var::low] = Int::inf;
  var[Var::high] = Int::sup;
  store.put_attributes(term, record);
  var[Var::variable] = deref(term);
  return var;
}

bool Solver::note_binding(Var var, Cell value) {
  if (value.is(types::integer)) return var.fix(number(value));
  const Var other = var_of(value);
  return other == var || merge(var, other);
}

/// Gives one record the domain and the propagators of another, whose variable is no more.
bool Solver::merge(Var from, Var into) {
  if (!into.keep(from.ranges())) return false;
  // A fixed record may be anywhere by now, and needs no replacing.
  if (into.is_fixed()) return from.fix(into.min());
  for (const Event event : all_events) {
    for (Cell rest = from.watchers_of(event); rest.is_list(); rest = args_of(rest)[1]) {
      const Propagator propagator(*this, args_of(rest)[0]);
      if (propagator.kind() == Kind::retired) continue;
      if (!replace(propagator, from, into)) return false;
      if (propagator.kind() == Kind::exclude && !replace({*this, propagator[1]}, from, into))
        return false;
      propagator.watch(into, event);
      schedule(propagator);
    }
  }
  return true;
}

void Solver::note_change(Var var, Event event) {
  if (event == Event::fixed) {
    // Unification may have come first. Then note_binding() is still to come, and will compare.
    const Cell term = deref(var[Var::variable]);
    if (term.is_ref() && Heap::is_attributed(term) && Heap::attributes(term) == var.record()) {
      var[Var::others] == atoms::nil ? store.bind(term, var[Var::low])
                                     : store.bind_and_wake(term, var[Var::low]);
    }
    wake(var.watchers_of(Event::fixed));
  } else if (!var.is_finite()) [[unlikely]] {
    if (patience_ <= 0) return;
    const Int bound = var.min().is_finite() ? var.min() : var.max();
    patience_ -= bound.is_finite() ? 1 + static_cast<std::int64_t>(bound.bit_length() / 32) : 1;
  }
  if (event != Event::domain) wake(var.watchers_of(Event::bounds));
  wake(var.watchers_of(Event::domain));
}

// ---- The queue

Propagator Solver::post(Kind kind, std::span<const Cell> args) {
  if (args.size() > Cell::max_arity - Propagator::header) throw OutOfMemory();
  spend(args.size());
  const Cell record =
      heap.new_compound(Cell::functor(atoms::sealed, Propagator::header + args.size()));
  Cell* cells = args_of(record).data();
  cells[0] = Cell::small(kind);
  cells[1] = Propagator::idle;
  std::ranges::transform(args, cells + Propagator::header,
                         [this](Cell arg) { return heap.embed(arg); });
  const Propagator propagator(*this, record);
  schedule(propagator);
  return propagator;
}

Propagator post_over(Solver& solver, Kind kind, std::initializer_list<Cell> first,
                     std::span<const Cell> terms, Event event) {
  Cells args(first, solver.heap.account);
  for (const Cell term : terms) args.push_back(solver.var_of(term).record());
  const Propagator propagator = solver.post(kind, args);
  for (std::size_t n = first.size(); n < args.size(); ++n)
    propagator.watch(propagator.var(n), event);
  return propagator;
}

[[gnu::always_inline]] inline void Solver::enqueue(Propagator propagator) {
  if (propagator.link() != Propagator::idle || propagator.kind() == Kind::retired) return;
  Queue& queue = queues_[propagator.kind() >= Kind::matching ? 1 : 0];
  (queue.first ? Propagator(*this, queue.last).link() : queue.first) = propagator.record();
  queue.last = propagator.record();
  propagator.link() = end_of_queue;
}

void Solver::schedule(Propagator propagator) { enqueue(propagator); }

[[gnu::always_inline]] inline void Solver::wake(Cell watchers) {
  for (; watchers.is_list(); watchers = watchers.address(Tag::list)[1], ++unpaid_)
    enqueue({*this, watchers.address(Tag::list)[0]});
}

[[gnu::always_inline]] inline Cell Solver::take() {
  Queue& queue = queues_[queues_[0].first ? 0 : 1];
  if (!queue.first) return Cell::none();
  const Cell next = Propagator(*this, queue.first).link();
  return std::exchange(queue.first, next == end_of_queue ? Cell::none() : next);
}

Solver::Result Solver::propagate() {
  while (paid_ < steps_in_a_slice) {
    const Cell next = take();
    if (!next) return Result::fixed_point;
    const Propagator propagator(*this, next);
    if (is_idempotent(propagator.kind())) {
      running_ = next;
    } else {
      propagator.link() = Propagator::idle;
    }
    spend(propagator.size() + 8);
    if (!run(propagator)) return Result::failure;
    if (running_) propagator.link() = Propagator::idle;
    running_ = Cell::none();
  }
  return Result::unfinished;
}

void Solver::pay() {
  paid_ += unpaid_;
  heap.spend(std::exchange(unpaid_, 0));
  // The machine pays for the trail only when it polls, and one run may narrow a great deal.
  constexpr std::ptrdiff_t on_credit = std::ptrdiff_t{8} << 20U;
  const auto trailed = (store.trail.top - trail_at_start_) * std::ptrdiff_t{sizeof(Cell)};
  if (trailed > on_credit && trailed > heap.account.room_for_stacks()) throw OutOfMemory();
}

Cell Solver::suspend() {
  Cells waiting(heap.account);
  while (const Cell next = take()) {
    Propagator(*this, next).link() = Propagator::idle;
    waiting.push_back(next);
  }
  // resume() binds a new variable with the same attributes to the same value.
  Cells woken(heap.account);
  for (const Cell var : store.woken)
    woken.push_back(heap.make(atoms::minus, {Heap::attributes(var), var}));
  store.woken.clear();
  // The collector drops the trail's older values for one cell, so they count toward its next run.
  heap.collect_at -= std::min(store.trail.top - trail_at_start_, heap.collect_at - heap.base());
  return heap.make(atoms::minus,
                   {heap.make_list(waiting), heap.make_list(woken), Cell::small(patience_)});
}

void Solver::resume(Cell suspended) {
  for (Cell rest = arg_of(suspended, 0); rest.is_list(); rest = arg_of(rest, 1))
    enqueue({*this, arg_of(rest, 0)});
  for (Cell rest = arg_of(suspended, 1); rest.is_list(); rest = arg_of(rest, 1)) {
    const Cell pair = arg_of(rest, 0);
    store.bind_and_wake(store.new_attributed(arg_of(pair, 0)), arg_of(pair, 1));
  }
  patience_ = arg_of(suspended, 2).small_value();
}

}  // namespace mgu::core::fd
