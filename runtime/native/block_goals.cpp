// Translating call/N, and the calls of meta-predicates.
//
// Most places that call a goal only ever see a few. So the goal's module and
// functor are compared with those that have come so far, and each leads straight to its predicate.
#include "runtime/machine/linker.hpp"
#include "runtime/native/block.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;

constexpr std::size_t most_guesses = 10;
constexpr Cell qualified = Cell::functor(atoms::colon, 2);

// These hold what the guesses are compared with.
constexpr Reg goal = Reg::t0;
constexpr Reg module_name = Reg::t1;
constexpr Reg key = Reg::s;

constexpr Address argument_of_goal(std::size_t n) {
  return {goal,
          static_cast<std::ptrdiff_t>((n + 1) * sizeof(Cell)) - static_cast<int>(Tag::structure)};
}

}  // namespace

bool BlockTranslator::is_call_n(const Predicate& predicate) {
  const Builtin* builtin = predicate.builtin;
  return builtin != nullptr && builtin->name == std::string_view("call") &&
         predicate.stub[0].head.opcode == Opcode::foreign &&
         predicate.stub[1].foreign == builtin->foreign &&
         !(predicate.is_shared() && predicate.detour->is_permanent);
}

/// Null for a goal that call/N must deal with itself.
const Predicate* BlockTranslator::predicate_for(Cell name, Cell term, std::size_t extra) const {
  Database& database = session_.machine.runtime().database();
  Module* module = name.is_atom() ? database.find_module(name) : nullptr;
  if (module == nullptr || !(term.is_atom() || term.is_structure())) return nullptr;
  const Cell own = functor_of(term);
  if (own == qualified || own.name() == atoms::call ||
      own.arity() + extra > Context::typed_registers)
    return nullptr;
  const Cell functor = Cell::functor(own.name(), own.arity() + extra);
  if (!translator_.is_shared()) return &database.predicate_to_call(*module, functor);
  Predicate** known = module->is_shared ? module->predicates.find(functor) : nullptr;
  return known != nullptr ? *known : nullptr;
}

void BlockTranslator::take_goal_apart(const Predicate& call) {
  Target as_usual = elsewhere({Point::predicate, &call});
  as_usual.context.attempts = most_guesses;
  const auto load_key = [&] {
    dereference(goal, as_usual);
    out_.move(key, goal);
    out_.test_tag(goal, Tag::structure);
    const Emitter::Branch is_other = out_.skip_if(not_equal);
    out_.load(key, {goal, -static_cast<int>(Tag::structure)});
    out_.land_skip(is_other);
  };
  out_.move(goal, resident(0));
  out_.load_constant(module_name, call.module->name);
  load_key();
  out_.compare(key, qualified);
  const Emitter::Branch is_plain = out_.branch(not_equal);
  out_.load(module_name, argument_of_goal(0));
  out_.load(goal, argument_of_goal(1));
  dereference(module_name, as_usual);
  load_key();
  out_.land(is_plain);
}

BlockTranslator::Next BlockTranslator::call_goal(const Predicate& call) {
  if (context_.attempts >= most_guesses) return enter_by_entry(call);
  translator_.callees_[Cell::opaque(&call)] = true;
  Target next_guess = {{Point::predicate, &call}, context_};
  ++next_guess.context.attempts;
  if (context_.attempts == 0) {
    take_goal_apart(call);
    return end_with(next_guess);
  }

  const auto [term, name] = session_.temporaries;
  const std::size_t extra = call.arity() - 1;
  const Predicate* predicate = predicate_for(name, term, extra);
  if (predicate == nullptr) return enter_by_entry(call);
  out_.compare(key, core::key_of(term));
  branch(not_equal, next_guess);
  out_.compare(module_name, name);
  branch(not_equal, next_guess);

  const std::size_t own = args_of(term).size();
  for (std::size_t n = 0; n < extra && own != 1; ++n) {
    const std::size_t from = own == 0 ? n + 1 : extra - n;
    const std::size_t to = from + own - 1;
    define(to, fetch(from, destination(to)), type_of(from), sample_of(from));
  }
  for (std::size_t n = 0; n < own; ++n) define_from(n, argument_of_goal(n), args_of(term)[n]);
  context_.drop_temporaries();
  return predicate->self_call.data();
}

/// Only the library's, whose modes cannot change.
bool BlockTranslator::is_library_meta_predicate(const Predicate& named) {
  return named.stub[0].head.opcode == Opcode::foreign &&
         named.stub[1].foreign == qualify_and_redirect && named.start() == named.stub.data() &&
         named.definition->module->is_library && !named.definition->is_dynamic &&
         !(named.is_shared() && named.detour->is_permanent);
}

BlockTranslator::Next BlockTranslator::qualify_goals(const Predicate& named) {
  if (context_.attempts >= most_guesses) return enter_by_entry(named);
  translator_.callees_[Cell::opaque(&named)] = true;
  const std::string_view modes = named.definition->meta_modes;
  for (std::size_t n = 0; n < modes.size(); ++n) {
    if (!is_module_sensitive(modes[n])) continue;
    Target as_usual = elsewhere({Point::predicate, &named});
    as_usual.context.attempts = most_guesses;
    out_.move(goal, fetch(n, goal));
    dereference(goal, as_usual);
    out_.test_tag(goal, Tag::structure);
    const Emitter::Branch is_other = out_.skip_if(not_equal);
    out_.load(Reg::scratch, {goal, -static_cast<int>(Tag::structure)});
    out_.compare(Reg::scratch, qualified);
    const Emitter::Branch has_module = out_.branch(equal);
    out_.land_skip(is_other);
    const Address functor = take_cells(1);
    store_constant(functor, qualified);
    store_constant(take_cells(1), named.module->name);
    out_.store(take_cells(1), goal);
    out_.load_address(goal, {functor.base, functor.offset + static_cast<int>(Tag::structure)});
    settle_heap();
    out_.land(has_module);
    define(n, goal, Type::with(Tag::structure));
  }
  return go_on({Point::predicate, named.definition});
}

}  // namespace mgu::core::native
