#include "interp/compile/compiler.hpp"

#include "interp/compile/passes.hpp"

namespace mgu::core {
namespace {

// Within these bounds the passes may treat a clause as a tree, and recurse on it.
constexpr std::size_t max_cells = 16384;
constexpr std::size_t max_depth = 100;

/// Whether the terms are within those bounds. The tail of a list or of a conjunction adds no depth,
/// so a long one counts as shallow.
/// Code spells out each occurrence of a subterm, so a clause with much sharing is refused too.
bool is_modest(std::span<const Cell> roots, std::size_t stored_cells) {
  const std::size_t most_cells = std::min(max_cells, 4 * stored_cells + 64);
  std::vector<std::pair<Cell, std::size_t>> pending;
  for (const Cell root : roots) pending.emplace_back(root, 0);
  for (std::size_t cells = 0; !pending.empty();) {
    const auto [cell, depth] = pending.back();
    pending.pop_back();
    const Cell term = deref(cell);
    const std::span<Cell> args = args_of(term);
    cells += args.size() + (term.is_structure() ? 1 : 0);
    if (cells > most_cells || depth > max_depth) return false;
    const bool is_chain = term.is_list() || has_functor(term, atoms::comma, 2);
    for (std::size_t n = 0; n < args.size(); ++n)
      pending.emplace_back(args[n], is_chain && n == 1 ? depth : depth + 1);
  }
  return true;
}

}  // namespace

std::unique_ptr<Code> compile_clause(Heap& heap, Names& names, Arithmetic& arithmetic,
                                     const Clause& clause, Inspector* inspector) {
  if (clause.size > max_cells) return nullptr;
  Cell* const start = load_block(heap, clause.block());
  const std::span<const Cell> roots(start, clause.owner->arity() + (clause.has_body ? 1 : 0));
  std::size_t variable_count = 0;
  for (Cell& cell : std::span(start, clause.size)) {
    if (cell == Cell::ref(&cell)) cell = Cell::marker(VariableNumbers::first + variable_count++);
  }
  auto code = std::make_unique<Code>(heap.account);
  try {
    if (!is_modest(roots, clause.size)) throw compile::TooLarge();
    const compile::Analysis analysis = compile::analyse(heap, names, clause, roots, variable_count);
    compile::Program program = compile::generate(arithmetic, analysis);
    heap.spend(program.instructions.size());
    compile::allocate_registers(program);
    const std::vector<Cell> goals = compile::emit(heap, program, *code);
    if (inspector != nullptr) inspector->inspect(*code, goals, roots);
    code->guards = compile::find_guards(analysis);
    code->is_shallow = program.is_shallow;
  } catch (const compile::TooLarge&) {
    code.reset();
  }
  heap.top = start;
  return code;
}

}  // namespace mgu::core
