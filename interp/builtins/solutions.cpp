// findall/3 (ISO 8.10.1). bagof/3 and setof/3 are in lib/core/solutions.pl.
#include "interp/builtins/arguments.hpp"
#include "interp/builtins/copying.hpp"
#include "interp/builtins/gathering.hpp"

namespace mgu::core {
namespace {

/// The answers so far, as one block that is already a list.
class Bag final : public Gatherer {
 public:
  explicit Bag(Runtime& runtime) : Gatherer(runtime.account()), staging_(runtime) {}

  void add(Call call, Cell item) override {
    const std::size_t start = block_.size();
    if (item.is_atomic()) {
      block_.push_back(item);
      block_.push_back(atoms::nil);
    } else if (const Cell pairs = attributes_in(call, item); pairs != atoms::nil) {
      store_graph(call.heap(), std::array{item, atoms::nil, pairs}, block_);
      attributes_.push_back(start + 2);
    } else {
      store_terms(call.heap(), std::array{item, atoms::nil}, block_);
    }
    if (start > 0) block_[last_tail_] = Cell::relative(Tag::list, start);
    last_tail_ = start + 1;
  }

  Cell list(Control call, Cell tail) {
    if (block_.empty()) return tail;
    Cell* cells = load_block(call.heap(), block_);
    cells[last_tail_] = call.heap().embed(tail);
    for (const std::size_t at : attributes_) attach_attributes(call, cells[at]);
    return Cell::list(cells);
  }

  void mark(Symbols& symbols) const override { symbols.mark(block_); }

 private:
  Runtime::Staging staging_;
  Block& block_ = staging_.block;
  std::size_t last_tail_ = 0;
  Buffer<std::size_t> attributes_{block_.get_allocator()};
};

/// It is given its choice point too, so that '$cut'/1 will spare that, and the gatherer with it.
bool take_answer(Call call, Cell item, Cell gatherer, Cell) {
  gatherer.as_opaque<Gatherer>()->add(call, item);
  return false;
}

bool finish_bag(Control call, Cell list, Cell tail) {
  return call.unify(list, static_cast<Bag&>(*call.unwatch()).list(call, tail));
}

bool findall_onto(Control call, Cell pattern, Cell goal, Cell list, Cell tail) {
  need(types::callable, atoms::callable, goal);
  allow_result_list(call, list);
  allow_result_list(call, tail);
  return gather(call, pattern, goal, std::make_unique<Bag>(call.runtime()), foreign<finish_bag>,
                {list, tail});
}

bool findall(Control call, Cell pattern, Cell goal, Cell list) {
  return findall_onto(call, pattern, goal, list, atoms::nil);
}

bool open_bag(Control call, Cell list, Cell level) {
  if (call.is_iso() && list != atoms::nil && !list.is_ref()) {
    const Cell tail = end_of_list(call, list).tail;
    // The error must name findall/3.
    if (tail != atoms::nil && !tail.is_ref())
      return call.solve(call.make(atoms::findall, {list, atoms::fail, list}), call.module());
  }
  return open_gatherer(call, level, std::make_unique<Bag>(call.runtime()), foreign<finish_bag>,
                       {list, atoms::nil});
}

bool gather_at(Call call, Cell level, Cell item) {
  Resource* resource = call.resource_at(level);
  if (resource == nullptr || !resource->is_gatherer) return false;
  static_cast<Gatherer*>(resource)->add(call, item);
  return true;
}

constexpr std::array table = {
    builtin<open_bag>("$open_bag"),
    builtin<gather_at>("$gather"),
    builtin<findall>("findall", "?0-"),
    builtin<findall_onto>("findall", "?0-?"),
};

}  // namespace

bool gather(Control call, Cell item, Cell goal, std::unique_ptr<Gatherer> gatherer, Foreign finish,
            std::initializer_list<Cell> results) {
  const Cell address = Cell::opaque(gatherer.get());
  call.push_retry(finish, results);
  call.watch(std::move(gatherer));
  call.then<foreign<take_answer>>(item, address, call.level());
  return call.solve(goal, call.module());
}

bool open_gatherer(Control call, Cell level, std::unique_ptr<Gatherer> gatherer, Foreign finish,
                   std::initializer_list<Cell> results) {
  call.push_retry(finish, results);
  call.watch(std::move(gatherer));
  return call.unify(level, call.level());
}

Builtins solution_builtins() { return table; }

}  // namespace mgu::core
