#include "runtime/machine/linker.hpp"

#include "runtime/unify/unifier.hpp"

namespace mgu::core {
namespace {

const Word* code_of(Machine& machine, Clause& clause) {
  if (!clause.code || clause.code_is_stale) {
    const Overdraft overdraft(machine.runtime().account(), Purpose::start_call);
    std::unique_ptr<Code> code = machine.runtime().language().compile(machine.heap(), clause);
    code->replaced = std::move(clause.code);
    clause.code = std::move(code);
    clause.code_is_stale = false;
  }
  return clause.code->words.data();
}

/// A fact of constants is unified where it is stored, with no copy.
[[gnu::always_inline]] inline bool unify_flat_fact(Store& store, const Clause& fact,
                                                   const Cell* args) {
  for (const Cell constant : fact.block()) {
    if (!unify_with_constant(store, *args++, constant)) return false;
  }
  return true;
}

[[gnu::always_inline]] inline bool run_clause(Machine& machine, Clause& clause, Cell* args) {
  if (clause.is_flat) return unify_flat_fact(machine.store(), clause, args);
  if (!clause.has_body) return static_cast<bool>(unify_clause(machine.store(), clause, args));
  return machine.jump(code_of(machine, clause));
}

bool search_table(Machine& machine, Cell* args) {
  Predicate& predicate = *machine.callee();
  return ClauseSearch<run_clause>::start(machine, predicate, args, predicate.arity());
}

bool interpret(Machine& machine, Cell* args) {
  const auto& clause = *static_cast<const Clause*>(machine.call_site()[3].data);
  const Cell body = unify_clause(machine.store(), clause, args);
  if (!body || !clause.has_body) return static_cast<bool>(body);
  return machine.enter(hooks::call_body,
                       {body, machine.callee()->module->name, machine.cut_barrier()});
}

/// If the tree starts with a switch on the first argument, the entries by tag skip that switch.
void enter_selector(Predicate& predicate) {
  const Word* root = predicate.selector->entry();
  predicate.set_entry(root);
  const Word::Head head = root->head;
  const bool by_key = head.opcode == Opcode::switch_key;
  if ((head.opcode != Opcode::switch_tag && !by_key) || head.a != 0) return;
  for (std::size_t tag = 1; tag < predicate.entries.size(); ++tag) {
    if (!by_key || static_cast<Tag>(tag) == Tag::list)
      predicate.entries.at(tag) = root[1 + tag].label;
  }
}

bool grow_selector(Machine& machine, Cell* args) {
  const Word* code = Selector::grow(machine.call_site(), args);
  if (machine.callee()->selector) enter_selector(*machine.callee());
  return machine.jump(code);
}

/// A meta-predicate of another module gets its goals as Module:Goal.
bool qualify_and_redirect(Machine& machine, Cell* args) {
  const Predicate& predicate = *machine.callee();
  for (const char mode : predicate.definition->meta_modes) {
    Cell& arg = *args++;
    if (is_module_sensitive(mode) && !has_functor(deref(arg), atoms::colon, 2))
      arg = machine.heap().make(atoms::colon, {predicate.module->name, arg});
  }
  return machine.jump(predicate.definition->entries[0]);
}

void link_own(Machine& machine, Predicate& predicate) {
  if (predicate.is_dynamic || !predicate.table ||
      predicate.table->live_count() > Selector::max_clauses) {
    predicate.set_stub(search_table);
    return;
  }
  std::vector<Clause*> clauses;
  predicate.table->for_each([&](Clause& clause) { clauses.push_back(&clause); });
  for (Clause* clause : clauses) code_of(machine, *clause);
  predicate.selector = std::make_unique<Selector>(
      machine.runtime().account(), machine.runtime().database().graveyard, clauses, grow_selector);
  enter_selector(predicate);
}

}  // namespace

bool link_predicate(Machine& machine, Cell*) {
  Predicate& predicate = *machine.callee();
  Language& language = machine.runtime().language();
  Predicate* definition = language.definition_of(predicate);
  if (definition == nullptr) {
    language.report_unknown(machine.heap(), predicate);
    return false;
  }
  predicate.definition = definition;
  if (!definition->is_defined) {
    predicate.set_stub(definition->builtin->foreign);
  } else if (definition == &predicate) {
    link_own(machine, predicate);
  } else if (std::ranges::any_of(definition->meta_modes, is_module_sensitive)) {
    predicate.set_stub(qualify_and_redirect);
  } else {
    predicate.stub = {instruction(Opcode::redirect), Word{.predicate = definition}};
  }
  return machine.jump(predicate.entries[0]);
}

std::unique_ptr<Code> interpreted_code(Account& account, const Clause& clause) {
  auto code = std::make_unique<Code>(account);
  code->words = {instruction(Opcode::foreign), Word{.foreign = interpret},
                 Word{.predicate = clause.owner}, Word{.data = const_cast<Clause*>(&clause)}};
  code->instruction_words = 3;
  return code;
}

Cell unify_clause(Store& store, const Clause& clause, const Cell* args) {
  if (clause.is_flat) return unify_flat_fact(store, clause, args) ? atoms::true_ : Cell::none();
  const std::size_t arity = clause.owner->arity();
  Cell* copy = load_block(store.heap, clause.block());
  if (!unify_with_fresh_head(store, {args, arity}, copy)) return Cell::none();
  return clause.has_body ? copy[arity] : atoms::true_;
}

}  // namespace mgu::core
