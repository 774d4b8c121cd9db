#include "tests/support/fixtures.hpp"

#include <ostream>

#include "interp/builtins/builtins.hpp"
#include "interp/load/definitions.hpp"
#include "interp/messages/messages.hpp"

std::ostream& mgu::core::boost_test_print_type(std::ostream& out, Cell cell) {
  return out << "cell " << std::hex << cell.bits() << std::dec;
}

namespace mgu::test {

using namespace core;

Cell TermText::term(std::string_view text) {
  TextSource source(text);
  Reader reader(heap, table, source);
  const Cell read = reader.read_whole();
  variables_ = reader.variables();
  return read;
}

std::pair<Cell, Cell> TermText::sides(std::string_view text) {
  const Cell both = term(text);
  return {arg_of(both, 0), arg_of(both, 1)};
}

Cell TermText::var(std::string_view name) const {
  for (const NamedVariable& named : variables_) {
    if (heap.symbols.text(named.name) == name) return named.variable;
  }
  throw std::invalid_argument("the last term has no variable " + std::string(name));
}

Cell TermText::standalone_var() {
  *heap.allocate(1) = heap.standalone();
  return heap.new_var();
}

Cell TermText::doubled(Cell leaf, std::size_t times) {
  for (const Cell name = heap.symbols.atom("f"); times > 0; --times)
    leaf = heap.make(name, {leaf, leaf});
  return leaf;
}

std::string TermText::written(Cell cell, const WriteOptions& options) {
  struct StringSink : TextSink {
    void write(std::string_view more) override { text += more; }
    std::string text;
  } sink;
  write_term(heap, table, sink, cell, options);
  return sink.text;
}

std::string TermText::text_of(Cell cell) {
  const std::vector<VariableName> names = letter_names(heap, cell);
  return written(cell, {.quoted = true, .names = names});
}

fixture::EngineOwner::EngineOwner() : engine(std::size_t{32} << 20U, core_part(), wording(), {}) {
  engine.account().enforce();
}

Clause& BareEngine::add(Cell clause) {
  const ClauseParts parts = split_clause(engine, heap, clause, engine.database().user());
  return add_clause(engine, heap, parts, false, {});
}

Predicate& BareEngine::predicate(std::string_view name, std::size_t arity) {
  Database& database = engine.database();
  return database.predicate(database.user(), Cell::functor(symbols.atom(name), arity));
}

std::string BareEngine::run(Cell goal, Cell shown) {
  const Lease other = engine.runtime().lease();
  TermText text(other->store(), table);
  const Cell both = load_term(text.heap, store_term(heap, heap.make(atoms::minus, {goal, shown})));
  other->root() = arg_of(both, 1);
  other->start(arg_of(both, 0), engine.database().user());
  for (std::string all;; all += ' ') {
    const Outcome outcome = other->run();
    if (outcome == Outcome::exception) return all + "raises " + text.text_of(other->load_ball());
    if (outcome == Outcome::no_more) return all + "fail";
    all += text.text_of(other->root());
    if (!other->has_alternatives()) return all;
  }
}

std::string BareEngine::run(std::string_view goal) {
  const Cell read = term(goal);
  return run(read, read.is_compound() ? args_of(read).back() : read);
}

}  // namespace mgu::test
