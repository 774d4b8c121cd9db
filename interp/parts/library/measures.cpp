// The hash and the size of a term. Both are linear on shared terms, and end on cyclic ones.
#include "interp/builtins/arguments.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {
namespace {

constexpr std::uint64_t mix(std::uint64_t hash, std::uint64_t more) {
  hash = (hash ^ more) * 0x9e3779b97f4a7c15ULL + 1;
  hash = (hash ^ hash >> 32U) * 0xbf58476d1ce4e5b9ULL;
  return hash ^ hash >> 29U;
}

/// Hashes from the leaves up, so that the result does not depend on what is shared. Symbols count
/// by their text, so it is the same in every run; variables, by the order in which they occur.
class Hasher {
 public:
  Hasher(Heap& heap, std::uint64_t seed)
      : heap_(heap),
        seed_(seed),
        variables_(heap),
        marks_(heap),
        compounds_(heap.account),
        path_(heap.account) {}

  /// Equal cyclic terms may be unrolled differently, so only the name and arity of one count.
  std::uint64_t hash(Cell term) {
    if (!term.is_compound()) return of_leaf(term);
    enter(term);
    for (std::size_t steps = 1; !path_.empty(); heap_.tick(++steps)) {
      const std::size_t top = path_.back();
      if (compounds_[top].is_done()) {
        path_.pop_back();
        continue;
      }
      const Cell argument = arg_of(compounds_[top].term, compounds_[top].next);
      if (!argument.is_compound()) {
        compounds_[top].add(of_leaf(argument));
      } else if (const std::optional<std::size_t> known = marks_.find(argument); !known) {
        enter(argument);
      } else if (compounds_[*known].is_done()) {
        compounds_[top].add(compounds_[*known].hash);
      } else {
        return of_functor(term);
      }
    }
    return compounds_[0].hash;
  }

 private:
  struct Compound {
    bool is_done() const { return next == args_of(term).size(); }
    void add(std::uint64_t argument) {
      hash = mix(hash, argument);
      ++next;
    }

    Cell term;
    std::uint64_t hash;
    std::size_t next = 0;
  };

  void enter(Cell term) {
    marks_.set(term, compounds_.size());
    path_.push_back(compounds_.size());
    compounds_.push_back({term, of_functor(term)});
  }

  std::uint64_t of_text(Cell symbol, std::uint64_t kind) const {
    const std::string_view text = heap_.symbols.text(symbol);
    heap_.spend(text.size());
    std::uint64_t hash = mix(seed_, kind);
    for (const char byte : text) hash = mix(hash, static_cast<unsigned char>(byte));
    return hash;
  }
  std::uint64_t of_functor(Cell term) const {
    return mix(of_text(functor_of(term), 0), args_of(term).size());
  }
  std::uint64_t of_leaf(Cell term) {
    if (term.is_ref()) term = variables_.add(term);
    if (term.is_atom()) return of_text(term, 1);
    if (term.tag() == Tag::boxed && !term.is(Box::handle))
      return of_text(term, 2 + static_cast<std::uint64_t>(term.box()));
    return mix(mix(seed_, 8), term.bits());
  }

  Heap& heap_;
  std::uint64_t seed_;
  VariableNumbers variables_;
  Marks marks_;
  WorkTable<Compound> compounds_;
  WorkTable<std::size_t> path_;  // the compounds that are not done, outermost first
};

/// 56 bits, which variants share.
bool hash_of(Call call, Cell term, Cell seed, Cell result) {
  const std::uint64_t hash = Hasher(call.heap(), need_natural(call, seed)).hash(term);
  return call.unify(result, Cell::small(hash >> 8U));
}

bool term_size(Call call, Cell term, Cell size) {
  std::size_t cells = 0;
  {
    Marks marks(call.heap());
    Cells pending(1, term, call.account());
    for (std::size_t steps = 1; !pending.empty(); call.tick(++steps)) {
      const Cell next = deref(pending.back());
      pending.pop_back();
      if (!next.is_compound() || marks.find(next)) continue;
      marks.set(next, 0);
      cells += args_of(next).size() + (next.is_list() ? 0 : 1);
      pending.insert(pending.end(), args_of(next).begin(), args_of(next).end());
    }
  }
  return call.unify(size, Cell::small(cells));
}

constexpr std::array table = {
    builtin<hash_of>("$hash"),
    builtin<term_size>("term_size"),
};

}  // namespace

Builtins measure_builtins() { return table; }

}  // namespace mgu::core
