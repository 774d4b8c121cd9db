#include "runtime/machine/linker.hpp"

namespace mgu::core {
namespace {

const Word* code_of(Machine& machine, Clause& clause) {
  if (!clause.code || clause.code_is_stale) {
    // Code is a small multiple of a clause that has been paid for, and must come when memory is
    // full.
    const Account::Overdraft overdraft(machine.account);
    std::unique_ptr<Code> code = machine.world.compile(machine, clause);
    code->replaced = std::move(clause.code);
    clause.code = std::move(code);
    clause.code_is_stale = false;
  }
  return clause.code->words.data();
}

[[gnu::always_inline]] inline bool unify_flat_fact(Machine& machine, const Clause& fact,
                                                   const Cell* args) {
  for (const Cell constant : fact.block()) {
    Cell arg = *args++;
    if (arg == constant) continue;
    if (is_unbound(arg)) {
      machine.bind_and_wake(arg, constant);
    } else if (arg != constant) {
      return false;
    }
  }
  return true;
}

[[gnu::always_inline]] inline bool run_clause(Machine& machine, Clause& clause, Cell* args) {
  if (clause.is_flat) return unify_flat_fact(machine, clause, args);
  if (!clause.has_body) return static_cast<bool>(unify_clause(machine, clause, args));
  machine.next = code_of(machine, clause);
  return true;
}

bool search_table(Machine& machine, Cell* args) {
  Predicate& predicate = *machine.current;
  return ClauseSearch<run_clause>::start(machine, predicate, args, predicate.arity());
}

bool interpret(Machine& machine, Cell* args) {
  const auto& clause = *static_cast<const Clause*>(machine.caller[3].data);
  const Cell body = unify_clause(machine, clause, args);
  if (!body || !clause.has_body) return static_cast<bool>(body);
  return machine.enter_system(atoms::call_body,
                              {body, machine.context().name, Cell::opaque(machine.cut_level)});
}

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
  machine.next = Selector::grow(machine.caller, args);
  if (machine.current->selector) enter_selector(*machine.current);
  return true;
}

bool qualify_and_redirect(Machine& machine, Cell* args) {
  const Predicate& predicate = *machine.current;
  for (std::uint32_t rest = predicate.definition->meta_arguments; rest != 0; rest &= rest - 1) {
    Cell& arg = args[std::countr_zero(rest)];
    if (!has_functor(deref(arg), atoms::colon, 2))
      arg = machine.make(atoms::colon, {predicate.module->name, arg});
  }
  machine.next = predicate.definition->entries[0];
  return true;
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
  predicate.selector = std::make_unique<Selector>(machine.account, machine.world.database.graveyard,
                                                  clauses, grow_selector);
  enter_selector(predicate);
}

}  // namespace

bool link_predicate(Machine& machine, Cell*) {
  Predicate& predicate = *machine.current;
  Predicate* definition = machine.world.definition_of(machine, predicate);
  if (definition == nullptr) {
    machine.world.report_unknown(machine, predicate);
    return false;
  }
  predicate.definition = definition;
  if (!definition->is_defined) {
    predicate.set_stub(definition->builtin->native);
  } else if (definition == &predicate) {
    link_own(machine, predicate);
  } else if (definition->meta_arguments != 0) {
    predicate.set_stub(qualify_and_redirect);
  } else {
    predicate.stub = {instruction(Opcode::redirect), Word{.predicate = definition}};
  }
  machine.next = predicate.entries[0];
  return true;
}

std::unique_ptr<Code> interpreted_code(Account& account, const Clause& clause) {
  auto code = std::make_unique<Code>(account);
  code->words = {instruction(Opcode::native), Word{.native = interpret},
                 Word{.predicate = clause.owner}, Word{.data = const_cast<Clause*>(&clause)}};
  code->instruction_words = 3;
  return code;
}

Cell unify_clause(Machine& machine, const Clause& clause, const Cell* args) {
  if (clause.is_flat) return unify_flat_fact(machine, clause, args) ? atoms::true_ : Cell::none();
  const std::size_t arity = clause.owner->arity();
  Cell* copy = load_block(machine, clause.block());
  if (!machine.unify_with_copy({args, arity}, copy)) return Cell::none();
  return clause.has_body ? copy[arity] : atoms::true_;
}

}  // namespace mgu::core
