#include "interp/compile/compiler.hpp"

#include "interp/compile/passes.hpp"

namespace mgu::core {
namespace {

// Within these bounds the passes may treat a clause as a tree, and recurse on it.
constexpr std::size_t max_cells = 16384;
constexpr std::size_t max_depth = 100;

bool is_modest(std::span<const Cell> roots) {
  std::vector<std::pair<Cell, std::size_t>> pending;
  for (const Cell root : roots) pending.emplace_back(root, 0);
  for (std::size_t cells = 0; !pending.empty();) {
    const auto [cell, depth] = pending.back();
    pending.pop_back();
    const Cell term = deref(cell);
    const std::span<Cell> args = args_of(term);
    cells += args.size() + (term.is_structure() ? 1 : 0);
    if (cells > max_cells || depth > max_depth) return false;
    const bool is_chain = term.is_list() || has_functor(term, atoms::comma, 2);
    for (std::size_t n = 0; n < args.size(); ++n)
      pending.emplace_back(args[n], is_chain && n == 1 ? depth : depth + 1);
  }
  return true;
}

}  // namespace

Predicate* programs_own(Database& database, Predicate& predicate) {
  const auto is_own = [](const Predicate& named) {
    return named.is_defined || named.imported != nullptr;
  };
  if (is_own(predicate)) return &predicate;
  if (predicate.module->is_library) return nullptr;
  Predicate& inherited = database.predicate(database.user(), predicate.functor);
  return is_own(inherited) ? &inherited : nullptr;
}

bool means_system_predicate(Database& database, Predicate& predicate) {
  if (programs_own(database, predicate) != nullptr) return false;
  if (predicate.module->is_library) return true;
  predicate.is_bypassed = database.predicate(database.user(), predicate.functor).is_bypassed = true;
  return true;
}

std::unique_ptr<Code> compile_clause(Heap& heap, Database& database, Arithmetic& arithmetic,
                                     FindBuiltin find_builtin, const Clause& clause) {
  if (clause.size > max_cells) return nullptr;
  Cell* const start = load_block(heap, clause.block());
  const std::span<const Cell> roots(start, clause.owner->arity() + (clause.has_body ? 1 : 0));
  std::size_t variable_count = 0;
  for (Cell& cell : std::span(start, clause.size)) {
    if (cell == Cell::ref(&cell)) cell = Cell::marker(VariableNumbers::first + variable_count++);
  }
  auto code = std::make_unique<Code>(heap.account);
  try {
    if (!is_modest(roots)) throw compile::TooLarge();
    const compile::Analysis analysis =
        compile::analyse(heap, database, find_builtin, clause, roots, variable_count);
    compile::Program program = compile::generate(arithmetic, analysis);
    compile::allocate_registers(program);
    compile::emit(heap, program, *code);
    code->guards = compile::find_guards(analysis);
    code->guarded = program.guarded;
  } catch (const compile::TooLarge&) {
    code.reset();
  }
  heap.top = start;
  return code;
}

}  // namespace mgu::core
