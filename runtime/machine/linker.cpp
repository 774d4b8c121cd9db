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

bool interpret_clause(Machine& machine, const Clause& clause, Cell* args) {
  const Cell body = unify_clause(machine.store(), clause, args);
  if (!body || !clause.has_body) return static_cast<bool>(body);
  return machine.enter(hooks::call_body, {body, clause.owner->module->name, machine.cut_barrier()});
}

bool interpret(Machine& machine, Cell* args) {
  return interpret_clause(machine, *static_cast<const Clause*>(machine.call_site()[3].data), args);
}

/// The image's code is not this engine's to replace, so rules whose code is stale go without.
bool search_table_with_stale_code(Machine& machine, Cell* args) {
  Predicate& mirror = *machine.callee();
  return search_with_image(
      machine, mirror, args, mirror.arity(), [](Machine& same, Clause& clause, Cell* cells) {
        return clause.owner->is_shared() ? interpret_clause(same, clause, cells)
                                         : run_clause(same, clause, cells);
      });
}

bool resume_with_image(Machine& machine, Cell* args);

bool step_with_image(Machine& machine, MergedCursor& cursor, Cell* args, std::size_t count,
                     TryClause attempt) {
  Clause* clause = cursor.take(args);
  if (clause == nullptr) return false;
  machine.set_cut_barrier();
  if (!cursor.is_at_end()) {
    args[count] = Cell::small(reinterpret_cast<std::uintptr_t>(attempt));
    cursor.save(args + count + 1);
    machine.push_retry(resume_with_image, {args, count + 1 + MergedCursor::cells});
  }
  return attempt(machine, *clause, args);
}

bool resume_with_image(Machine& machine, Cell* args) {
  const std::size_t count = machine.retried_cells() - 1 - MergedCursor::cells;
  MergedCursor cursor(args + count + 1);
  return step_with_image(machine, cursor, args, count,
                         reinterpret_cast<TryClause>(args[count].small_value()));
}

Foreign table_search_for(const Predicate& predicate) {
  const SharedClauses* shared = predicate.shared_clauses.get();
  return shared != nullptr && shared->has_stale_code ? search_table_with_stale_code : search_table;
}

bool qualify_and_run(Machine& machine, Cell* args) {
  const Predicate& predicate = *machine.callee();
  qualify_arguments(machine.heap(), predicate.meta_modes, *predicate.module, args);
  return (predicate.wrapper != nullptr ? predicate.wrapper->call : run_clauses)(machine, args);
}

Foreign stub_for(const Predicate& predicate) {
  if (predicate.qualifies_own_calls) return qualify_and_run;
  return predicate.wrapper != nullptr ? predicate.wrapper->call : table_search_for(predicate);
}

void link_own(Machine& machine, Predicate& predicate) {
  const Foreign stub = stub_for(predicate);
  if (predicate.is_dynamic || !predicate.table || predicate.shared_clauses ||
      predicate.table->live_count() > Selector::max_clauses) {
    predicate.set_stub(stub);
    return;
  }
  std::vector<Clause*> clauses;
  predicate.table->for_each([&](Clause& clause) { clauses.push_back(&clause); });
  for (Clause* clause : clauses) code_of(machine, *clause);
  predicate.selector = std::make_unique<Selector>(
      machine.runtime().account(), machine.runtime().database().graveyard, clauses, grow_selector);
  predicate.set_stub(stub);
  predicate.refresh_entries();
}

[[gnu::cold]] void link_to(Machine& machine, Predicate& predicate, Predicate& definition) {
  // A reset may undo the definition, and then must undo the link.
  if (&definition != &predicate && !definition.module->is_library)
    machine.runtime().database().note_change(predicate);
  predicate.definition = &definition;
  if (!definition.is_defined) {
    predicate.set_stub(definition.builtin->foreign);
  } else if (&definition == &predicate) {
    link_own(machine, predicate);
  } else if (std::ranges::any_of(definition.meta_modes, is_module_sensitive)) {
    predicate.set_stub(qualify_and_redirect);
  } else {
    predicate.redirect_to(definition);
  }
}

/// Whether a mirror must be run in place of its original.
bool stands_in(const Predicate& mirror) {
  return mirror.takes_detour || mirror.original->detour->is_permanent;
}

}  // namespace

bool link_predicate(Machine& machine, Cell*) {
  Predicate& predicate = *machine.callee();
  Language& language = machine.runtime().language();
  if (predicate.original != nullptr && !stands_in(predicate)) {
    predicate.redirect_to(*predicate.original);
  } else if (Predicate* definition = language.definition_of(predicate)) {
    link_to(machine, predicate, *definition);
  } else {
    language.report_unknown(machine.heap(), predicate);
    return false;
  }
  return machine.jump(predicate.entries[0]);
}

void qualify_arguments(Heap& heap, std::string_view modes, const Module& caller, Cell* args) {
  for (const char mode : modes) {
    Cell& arg = *args++;
    if (is_module_sensitive(mode) && !has_functor(deref(arg), atoms::colon, 2))
      arg = heap.make(atoms::colon, {caller.name, arg});
  }
}

bool qualify_and_redirect(Machine& machine, Cell* args) {
  const Predicate& predicate = *machine.callee();
  const Predicate& definition = machine.runtime().database().as_seen(*predicate.definition);
  qualify_arguments(machine.heap(), definition.meta_modes, *predicate.module, args);
  return machine.jump(read_published(predicate.definition->entries[0]));
}

bool grow_selector(Machine& machine, Cell* args) {
  Predicate& predicate = *machine.callee();
  std::unique_lock<std::mutex> lock;
  if (predicate.is_shared()) lock = std::unique_lock(machine.runtime().database().image_lock());
  const Word* code = Selector::grow(machine.call_site(), args);
  if (predicate.selector) predicate.refresh_entries();
  return machine.jump(code);
}

bool run_clauses(Machine& machine, Cell* args) {
  const Predicate& predicate = *machine.callee();
  machine.set_cut_barrier();
  if (predicate.selector) return machine.jump(predicate.selector->entry());
  return table_search_for(predicate)(machine, args);
}

void link_ahead(Machine& machine, Predicate& predicate) {
  predicate.for_each_clause([&](Clause& clause) {
    try {
      if (clause.has_body) code_of(machine, clause);
    } catch (const Fault&) {
      clause.code = interpreted_code(machine.runtime().account(), clause);  // a call will raise it
    }
  });
  Predicate* definition = machine.runtime().language().definition_of(predicate);
  if (definition == nullptr) return;
  // A module shares a dynamic predicate of `user` once it has called it, which this is not.
  const bool would_share =
      definition->is_dynamic && definition != &predicate && predicate.imported == nullptr;
  if (!would_share || predicate.definition == definition) link_to(machine, predicate, *definition);
}

bool take_detour(Machine& machine, Cell*) {
  Predicate& shared = *machine.callee();
  Database& database = machine.runtime().database();
  const Predicate& seen =
      shared.detour->is_permanent ? database.own(shared) : database.as_seen(shared);
  if (&seen != &shared && stands_in(seen)) return machine.jump(seen.entries[0]);
  return machine.jump(shared.start());
}

bool search_with_image(Machine& machine, Predicate& mirror, Cell* args, std::size_t count,
                       TryClause attempt) {
  MergedCursor cursor(mirror.table.get(), mirror.shared_clauses.get(), args,
                      machine.runtime().database().generation());
  return step_with_image(machine, cursor, args, count, attempt);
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
