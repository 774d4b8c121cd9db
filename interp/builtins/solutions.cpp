// findall/3 and sums. The other all-solutions predicates are in lib/solutions.pl.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/attributes.hpp"

namespace mgu::core {
namespace {

/// Takes in each answer of a goal. It lives as long as its choice point, whose first cell is the
/// term to take.
class Gatherer : public Resource {
 public:
  explicit Gatherer(Machine& machine)
      : machine_(machine),
        charge_(machine.account, bytes),
        choice_(*machine.choice),
        outer_(std::exchange(machine.gatherer, this)) {}
  Gatherer(const Gatherer&) = delete;
  Gatherer& operator=(const Gatherer&) = delete;
  ~Gatherer() override { machine_.gatherer = outer_; }

  void take_answer() { add(deref(choice_.cells()[0])); }

 protected:
  virtual void add(Cell item) = 0;

  Machine& machine_;

 private:
  static constexpr std::size_t bytes = 256;

  Charge charge_;
  Choice& choice_;
  Resource* outer_;
};

class Sum final : public Gatherer {
 public:
  using Gatherer::Gatherer;

  void add(Cell item) override {
    if (!Cell::both_small(total, item) || !Cell::add(total, item, total))
      total = machine_.world.arithmetic.apply(machine_, atoms::plus, total, item);
  }
  void mark(Symbols& symbols) const override { symbols.mark(total); }

  Cell total = Cell::small(0);
};

/// The answers so far, as one block that is already a list.
class Bag final : public Gatherer {
 public:
  using Gatherer::Gatherer;

  void add(Cell item) override {
    const std::size_t start = block_.size();
    if (item.is_atomic()) {
      block_.push_back(item);
      block_.push_back(atoms::nil);
    } else if (const Cell pairs = attributes_in(machine_, item); pairs != atoms::nil) {
      store_terms(machine_, std::array{item, atoms::nil, pairs}, block_);
      attributes_.push_back(start + 2);
    } else {
      store_terms(machine_, std::array{item, atoms::nil}, block_);
    }
    if (start > 0) block_[last_tail_] = Cell::relative(Tag::list, start);
    last_tail_ = start + 1;
  }

  Cell list(Cell tail) {
    if (block_.empty()) return tail;
    Cell* cells = load_block(machine_, block_);
    cells[last_tail_] = machine_.share(tail);
    for (const std::size_t at : attributes_) attach_attributes(machine_, cells[at]);
    return Cell::list(cells);
  }

  void mark(Symbols& symbols) const override { symbols.mark(block_); }

 private:
  World::Staging staging_{machine_.world};
  Block& block_ = staging_.block;
  std::size_t last_tail_ = 0;
  std::vector<std::size_t> attributes_;
};

bool add_answer(Machine& m, Cell*) {
  if (m.gatherer != nullptr) static_cast<Gatherer*>(m.gatherer)->take_answer();
  return false;
}

constexpr std::array add_answer_code = {instruction(Opcode::native), Word{.native = add_answer},
                                        Word{.predicate = nullptr}};

/// When the goal has no more answers, `finish` gets these cells.
template <class Kind>
bool gather(Machine& m, Cell goal, Native finish, std::initializer_list<Cell> cells) {
  m.push_retry(finish, cells);
  m.watch(std::make_unique<Kind>(m));
  m.continuation = add_answer_code.data();
  return m.call(goal, m.context());
}

bool finish_sum(Machine& m, Cell, Cell total) {
  return m.unify(total, static_cast<Sum&>(*m.unwatch()).total);
}

bool sum_all(Machine& m, Cell expression, Cell goal, Cell total) {
  return gather<Sum>(m, goal, native<finish_sum>, {expression, total});
}

bool finish_bag(Machine& m, Cell, Cell list, Cell tail) {
  return m.unify(list, static_cast<Bag&>(*m.unwatch()).list(tail));
}

bool findall_onto(Machine& m, Cell pattern, Cell goal, Cell list, Cell tail) {
  need(types::callable, atoms::callable, goal);
  allow_list(m, list);
  allow_list(m, tail);
  return gather<Bag>(m, goal, native<finish_bag>, {pattern, list, tail});
}

bool findall(Machine& m, Cell pattern, Cell goal, Cell list) {
  return findall_onto(m, pattern, goal, list, atoms::nil);
}

constexpr std::array table = {
    control<findall>("findall"),
    control<findall_onto>("findall"),
    control<sum_all>("$sum_all"),
};

}  // namespace

Builtins solution_builtins() { return table; }

}  // namespace mgu::core
