#include "runtime/tabling/codec.hpp"

#include "runtime/term/walk.hpp"
#include "runtime/unify/attributes.hpp"

namespace mgu::core::tabling {
namespace {

/// A walk that gets this deep looks for a cycle, once.
constexpr std::size_t suspicious_depth = 512;
constexpr std::size_t scratch_kept = 1024;

/// While terms are encoded, each variable that has been met holds a marker with its number.
class Numbered {
 public:
  explicit Numbered(const Cells& variables) : variables_(variables) {}
  Numbered(const Numbered&) = delete;
  Numbered& operator=(const Numbered&) = delete;
  ~Numbered() {
    for (const Cell var : variables_) *var.target() = var;
  }

 private:
  const Cells& variables_;
};

}  // namespace

Codec::Codec(Account& account, TermPool& pool)
    : pool_(pool),
      row_(account),
      decoded_(account),
      variables_(account),
      parts_(account),
      open_(account),
      holes_(account),
      notes_(account),
      buckets_(account),
      not_ground_(account) {}

// ---- From the heap

Codec::Refusal Codec::encode_from(Machine& machine, std::span<const Cell> terms,
                                  std::size_t first) {
  const Numbered numbered(variables_);
  refusal_ = Refusal::none;
  bool has_compound = false;
  for (std::size_t n = first; n < terms.size() && refusal_ == Refusal::none; ++n) {
    const Cell term = deref(terms[n]);
    if (term.is_compound()) {
      if (!std::exchange(has_compound, true)) begin_batch(machine);
      row_[n] = encode_compound(machine.heap(), term);
    } else {
      row_[n] = term.is_ref() || term.is_marker() ? encode_variable(term) : term;
    }
  }
  if (has_compound) end_batch(machine);
  return refusal_;
}

Cell Codec::encode_variable(Cell term) {
  if (term.is_marker()) return pooled_variable(VariableNumbers::number(term));
  if (has_attributes(term)) refusal_ = Refusal::attributed;
  variables_.push_back(term);
  *term.target() = Cell::marker(VariableNumbers::first + variables_.size() - 1);
  return pooled_variable(variables_.size() - 1);
}

// The arguments of a compound are encoded before it is, and wait in `parts_`.
Cell Codec::encode_compound(Heap& heap, Cell term) {
  if (const Cell known = node_noted_for(term)) return known;
  const Cell root = term;
  const auto open = [this](Cell compound) {
    const std::span<Cell> args = args_of(compound);
    parts_.push_back(functor_of(compound));
    return Open{compound, args.data(), args.data() + args.size(), parts_.size() - 1};
  };
  parts_.clear();
  open_.clear();
  bool may_be_cyclic = true;
  Open now = open(term);
  for (std::size_t steps = 1;; heap.tick(steps++)) {
    if (now.next == now.end) {
      const Cell node = pool_.intern(std::span(parts_).subspan(now.first_part));
      if (pool_.is_large(node)) note(now.term, node, now.term);
      if (open_.empty()) return node;
      parts_.resize(now.first_part + 1);
      parts_.back() = node;
      now = open_.back();
      open_.pop_back();
      continue;
    }
    term = deref(*now.next++);
    if (!term.is_compound()) {
      parts_.push_back(term.is_ref() || term.is_marker() ? encode_variable(term) : term);
    } else if (const Cell known = node_noted_for(term)) {
      parts_.push_back(known);
    } else {
      if ((open_.size() == suspicious_depth || parts_.size() > heap.size()) &&
          std::exchange(may_be_cyclic, false) && is_cyclic(heap, root)) {
        refusal_ = Refusal::cyclic;
        return atoms::nil;
      }
      open_.push_back(now);
      now = open(term);
    }
  }
}

// ---- To the heap

std::span<const Cell> Codec::decode_pointers(Machine& machine, std::span<const Cell> row) {
  Heap& heap = machine.heap();
  variables_.clear();
  decoded_.assign(row.begin(), row.end());
  bool has_compound = false;
  for (Cell& term : decoded_) {
    if (term.is_ref()) {
      term = decode_variable(heap, term, nullptr);
    } else if (term.is_structure()) {
      if (!std::exchange(has_compound, true)) begin_batch(machine);
      term = decode_compound(heap, term);
    }
  }
  if (has_compound) end_batch(machine);
  return decoded_;
}

/// `home` is a cell of a compound in which a new variable can live, or null.
Cell Codec::decode_variable(Heap& heap, Cell variable, Cell* home) {
  const std::size_t number = variable_number(variable);
  while (variables_.size() <= number) variables_.push_back(Cell::none());
  Cell& known = variables_[number];
  if (!known) known = home != nullptr ? Cell::ref(home) : heap.new_var();
  return known;
}

// A compound is made with holes where other compounds go, and those are filled afterward.
Cell Codec::decode_compound(Heap& heap, Cell node) {
  Cell root = Cell::none();
  holes_.clear();
  Hole hole = {&root, node};
  for (std::size_t steps = 1;; heap.tick(steps++)) {
    const bool is_large = pool_.is_large(hole.node);
    Cell term = is_large ? term_noted_for(hole.node) : Cell::none();
    if (!term) {
      const Cell* part = pool_.parts_of(hole.node);
      term = heap.new_compound(*part++);
      if (is_large) note(term, hole.node, hole.node);
      heap.spend(args_of(term).size());
      for (Cell& arg : args_of(term)) {
        arg = *part++;
        if (arg.is_ref()) {
          arg = decode_variable(heap, arg, &arg);
        } else if (arg.is_structure()) {
          holes_.push_back({&arg, std::exchange(arg, atoms::nil)});
        }
      }
    }
    *hole.at = term;
    if (holes_.empty()) return root;
    hole = holes_.back();
    holes_.pop_back();
  }
}

// ---- The notes

void Codec::begin_batch(Machine& machine) {
  ++batch_;
  if (not_ground_.size() != 0) not_ground_ = CellMap<Cell>(machine.heap().account);
  if (machine_ != &machine || mutations_ != machine.store().mutations) {
    empty_out(notes_, scratch_kept);
    buckets_.clear();
    machine_ = &machine;
    mutations_ = machine.store().mutations;
  }
  const std::int64_t newest = machine.stamp().is_small() ? machine.stamp().small_value() : 0;
  for (; !notes_.empty() && notes_.back().batch > newest; notes_.pop_back()) {
    bucket_of(notes_.back().term).by_term = notes_.back().next_by_term;
    bucket_of(notes_.back().node).by_node = notes_.back().next_by_node;
  }
}

void Codec::end_batch(Machine& machine) {
  if (!notes_.empty() && notes_.back().batch == batch_)
    machine.store().assign(machine.stamp(), Cell::small(batch_));
  if (parts_.capacity() + holes_.capacity() <= scratch_kept) return;
  empty_out(parts_);
  empty_out(open_);
  empty_out(holes_);
}

void Codec::note(Cell term, Cell node, Cell key_if_not_ground) {
  if (!pool_.is_ground(node)) {
    not_ground_[key_if_not_ground] = key_if_not_ground == term ? node : term;
    return;
  }
  if (notes_.size() >= buckets_.size()) {
    buckets_.assign(std::max<std::size_t>(64, buckets_.size() * 4), Bucket());
    for (std::uint32_t n = 0; n < notes_.size(); ++n) file(n);
  }
  notes_.push_back({term, node, batch_, none, none});
  file(static_cast<std::uint32_t>(notes_.size() - 1));
}

void Codec::file(std::uint32_t number) {
  Note& filed = notes_[number];
  filed.next_by_term = std::exchange(bucket_of(filed.term).by_term, number);
  filed.next_by_node = std::exchange(bucket_of(filed.node).by_node, number);
}

Cell Codec::node_noted_for(Cell term) {
  for (std::uint32_t n = notes_.empty() ? none : bucket_of(term).by_term; n != none;
       n = notes_[n].next_by_term) {
    if (notes_[n].term == term) return notes_[n].node;
  }
  const Cell* known = not_ground_.find(term);
  return known != nullptr ? *known : Cell::none();
}

Cell Codec::term_noted_for(Cell node) {
  for (std::uint32_t n = notes_.empty() ? none : bucket_of(node).by_node; n != none;
       n = notes_[n].next_by_node) {
    if (notes_[n].node == node) return notes_[n].term;
  }
  const Cell* known = not_ground_.find(node);
  return known != nullptr ? *known : Cell::none();
}

void Codec::forget() {
  machine_ = nullptr;
  empty_out(notes_);
  empty_out(buckets_);
  for (Cells* scratch : {&row_, &decoded_, &variables_}) empty_out(*scratch);
}

}  // namespace mgu::core::tabling
