// Engine::save() and restore(). Nothing else calls into the saving_ files, so a host that uses
// neither does not link them.
//
// Restoring is all or nothing, in three steps:
//
//   1. Read the whole text, and check that the engine may take it and has the room.
//   2. Read it again, and add its clauses after the old ones. If memory runs out even so, erase
//      what was added.
//   3. Erase the old clauses, and put the globals in place. This cannot fail.
//
// Reading twice spares holding a third copy of the state.
#include "interp/api/engine_state.hpp"
#include "interp/api/printing.hpp"
#include "interp/api/saving_access.hpp"
#include "interp/api/saving_format.hpp"
#include "interp/load/definitions.hpp"
#include "interp/messages/saving_messages.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu {
namespace detail::saving {
namespace {

namespace messages = core::saving_messages;
using core::Clause;
using core::Interpreter;
using core::Predicate;

// ---- Errors

/// For a message.
std::string brief(std::string_view name) {
  return quoted_text(atom(core::utf8::prefix(name, 200)));
}

struct Name {
  Term indicator() const { return term(":", module, term("/", name, arity)); }
  std::string text() const {
    return (module == "user" ? "" : brief(module) + ':') + brief(name) + '/' +
           std::to_string(arity);
  }

  std::string_view module;
  std::string_view name;
  std::size_t arity;
};

[[noreturn]] void refuse_handle(const Term& place, const std::string& message) {
  throw iso_error(term("permission_error", "save", "handle", place), message);
}

// ---- Saving

void write_predicate(Writer& writer, const core::Symbols& symbols, const Predicate& predicate) {
  const LibraryState* library = library_state_of(symbols, predicate);
  const Name name = library != nullptr ? Name{"library", library->name, library->arity}
                                       : Name{symbols.text(predicate.module->name),
                                              symbols.text(predicate.functor), predicate.arity()};
  if (library == nullptr) writer.predicate(name.module, name.name, name.arity);
  std::size_t count = 0;
  try {
    predicate.for_each_clause([&](const Clause& clause) {
      if (library != nullptr && name.name == "flag" && is_scratch(symbols, clause.block()[0]))
        return;
      // With no clause it goes unmentioned, so that an engine without the library can restore.
      if (++count == 1 && library != nullptr) writer.library(name.name, name.arity);
      writer.clause(clause.block(), clause.has_body);
    });
  } catch (const HandleFound&) {
    refuse_handle(term("clause", name.indicator(), count),
                  messages::handle_in_clause(name.text(), count));
  }
}

std::string write_state(Interpreter& engine) {
  const core::Symbols& symbols = engine.symbols();
  const core::Overdraft overdraft(engine.account(), core::Purpose::work_table);
  Writer writer(symbols, engine.account(), engine.runtime().arithmetic().random_state());
  for (const Predicate* predicate : saved_predicates(engine))
    write_predicate(writer, symbols, *predicate);
  for (const Global& global : saved_globals(engine)) {
    const std::string_view name = symbols.text(global.name);
    try {
      writer.global(name, global.value);
    } catch (const HandleFound&) {
      refuse_handle(term("global", name), messages::handle_in_global(brief(name)));
    }
  }
  return writer.finish();
}

// ---- Restoring

/// Gives `take` each record, and for a clause or a global, the block of its terms.
void for_each_record(Interpreter& engine, Reader& reader,
                     const std::function<void(const Record&, core::Block&)>& take) {
  while (!reader.is_at_end()) {
    // A machine is leased afresh for each record, which empties its heap.
    const core::Lease machine = engine.runtime().lease();
    const Record record = reader.next(machine->heap());
    std::vector<Cell> roots;
    if (record.kind == Record::global) roots = {record.term};
    if (record.kind == Record::clause)
      roots.assign(args_of(record.term).begin(), args_of(record.term).end());
    if (record.body != core::atoms::true_) roots.push_back(record.body);
    core::Runtime::Staging staging(engine.runtime());
    store_terms(machine->heap(), roots, staging.block);
    take(record, staging.block);
  }
}

const LibraryState* library_state_in(const core::Symbols& symbols, const Record& record) {
  return find_library_state(symbols.text(record.functor), record.functor.arity());
}

/// Step 1. It also loads the files of the library that the state needs.
void check_state(Interpreter& engine, Reader reader) {
  // For its places in a table, an index and the list of what has been added.
  constexpr std::size_t bytes_beside_clause = sizeof(Clause) + 40;
  const core::Symbols& symbols = engine.symbols();
  std::set<const LibraryState*> libraries;
  std::size_t bytes = 0;
  for_each_record(engine, reader, [&](const Record& record, const core::Block& block) {
    bytes += block.size() * sizeof(Cell) + bytes_beside_clause;
    if (record.kind == Record::predicate && !may_restore(engine, record.name, record.functor)) {
      const Name name{symbols.text(record.name), symbols.text(record.functor),
                      record.functor.arity()};
      throw iso_error(term("permission_error", "modify", "static_procedure", name.indicator()),
                      messages::not_dynamic(name.text()));
    }
    if (record.kind != Record::library) return;
    const LibraryState* library = library_state_in(symbols, record);
    if (library == nullptr) reader.reject();
    if (!engine.program().parts.defines(library->exported))
      throw iso_error(term("existence_error", "part", "library"), messages::needs_library);
    libraries.insert(library);
  });
  engine.account().require(bytes);
  for (const LibraryState* library : libraries) load_library_state(engine, *library);
}

/// A restored clause that is the same as one from a loaded source takes over its origin. So
/// explanations still give its line, and loading the source again replaces it as usual.
class Origins {
 public:
  Origins(core::Account& account, std::span<Clause* const> clauses) : entries_(account) {
    for (const Clause* clause : clauses) {
      if (clause->origin.source != 0) entries_.push_back({clause});
    }
    std::ranges::sort(entries_, {}, [](const Entry& entry) {
      return std::pair(entry.key(), entry.clause->rank());
    });
  }

  core::Origin take(const Predicate& predicate, std::span<const Cell> block) {
    const auto same = std::ranges::equal_range(entries_, key_of(predicate, block), {}, &Entry::key);
    if (same.empty() || same.front().taken == same.size()) return {};
    return same[static_cast<std::ptrdiff_t>(same.front().taken++)].clause->origin;
  }

 private:
  using Key = std::pair<std::uint64_t, std::string_view>;
  struct Entry {
    Key key() const { return key_of(*clause->owner, clause->block()); }

    const Clause* clause;
    std::size_t taken = 0;  // in the first of several that are the same, how many of them
  };

  static Key key_of(const Predicate& predicate, std::span<const Cell> block) {
    return {Cell::opaque(predicate.original != nullptr ? predicate.original : &predicate).bits(),
            {reinterpret_cast<const char*>(block.data()), block.size_bytes()}};
  }

  core::WorkTable<Entry> entries_;
};

/// What step 2 adds to the database. It is taken out again unless it is kept.
class Additions {
 public:
  explicit Additions(Interpreter& engine)
      : database_(engine.database()), predicates_(engine.account()), clauses_(engine.account()) {}
  Additions(const Additions&) = delete;
  Additions& operator=(const Additions&) = delete;
  ~Additions() {
    for (Clause* clause : clauses_) database_.erase(*clause);
    for (Predicate* predicate : predicates_) {
      std::string declared = std::move(predicate->meta_modes);
      database_.undefine(*predicate);
      predicate->meta_modes = std::move(declared);
    }
  }

  void declare(Predicate& predicate) {
    if (predicate.is_dynamic) return;
    predicates_.push_back(&predicate);
    make_dynamic(database_, predicate);
  }
  void add(Predicate& predicate, std::span<const Cell> block, bool has_body, core::Origin origin) {
    make_room_for_one(clauses_);
    qualify_calls_if_needed(database_, predicate, block, has_body);
    clauses_.push_back(&database_.add_clause(predicate, block, has_body, false, origin));
  }
  void keep() {
    predicates_.clear();
    clauses_.clear();
  }

 private:
  core::Database& database_;
  core::WorkTable<Predicate*> predicates_;
  core::WorkTable<Clause*> clauses_;
};

/// Steps 2 and 3.
void replace_state(Interpreter& engine, Reader reader) {
  core::WorkTable<Clause*> old(engine.account());
  const core::WorkTable<Predicate*> replaced = saved_predicates(engine);
  for (const Predicate* predicate : replaced)
    predicate->for_each_clause([&](Clause& clause) { old.push_back(&clause); });
  Origins origins(engine.account(), old);
  Additions additions(engine);
  core::NamedTerms globals = scratch_globals(engine.program());
  Predicate* current = nullptr;
  for_each_record(engine, reader, [&](const Record& record, core::Block& block) {
    switch (record.kind) {
      case Record::predicate:
        current = &predicate_to_restore(engine, record.name, record.functor);
        additions.declare(*current);
        break;
      case Record::library:
        current = &load_library_state(engine, *library_state_in(engine.symbols(), record));
        break;
      case Record::clause:
        additions.add(*current, block, record.body != core::atoms::true_,
                      origins.take(*current, block));
        break;
      case Record::global: globals.set(record.name, block); break;
    }
  });

  additions.keep();
  for (Predicate* predicate : replaced) engine.database().erase_shared_clauses(*predicate);
  for (Clause* clause : old) engine.database().erase(*clause);
  engine.program().globals = std::move(globals);
  engine.runtime().arithmetic().seed(reader.random_state());
}

bool has_open_query(Interpreter& engine) {
  return engine.loading() != nullptr || engine.runtime().machines().has_leases();
}

}  // namespace
}  // namespace detail::saving

std::string Engine::save() {
  detail::EngineState& engine = state();
  const std::shared_ptr<detail::EngineState> alive = state_;
  return engine.for_host([&] {
    return engine.with_room([&] { return detail::saving::write_state(engine.interpreter()); });
  });
}

void Engine::restore(std::string_view saved) {
  using namespace detail::saving;
  detail::EngineState& engine = state();
  const std::shared_ptr<detail::EngineState> alive = state_;
  if (has_open_query(engine.interpreter())) throw Misuse(core::saving_messages::query_is_open);
  const Reader reader(saved);
  engine.for_host([&] {
    engine.with_room([&] {
      engine.tidy();
      check_state(engine.interpreter(), reader);
      replace_state(engine.interpreter(), reader);
    });
  });
}

}  // namespace mgu
