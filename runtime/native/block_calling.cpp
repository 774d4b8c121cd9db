// Translating the instructions that call predicates and built-ins, and return from them.
#include "runtime/machine/linker.hpp"
#include "runtime/native/block.hpp"
#include "runtime/native/native.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;

constexpr std::size_t longest_redirection = 8;

/// What a callee is told of an argument. Less than this would seldom spare it a test.
Type as_argument(Type type) {
  if (type.is_unbound() || type.is(tags::ref)) return type.is_unbound() ? type : Type();
  if (std::has_single_bit(type.possible())) return type;
  return type.may_be(tags::ref) ? Type() : Type::among(tags::nonvar);
}

}  // namespace

BlockTranslator::Next BlockTranslator::allocate_() {
  push_record(Reg::e, sizeof(Environment) + at_->head.a * sizeof(Cell));
  out_.load(Reg::scratch, in_machine(layout_.continuation));
  out_.store(field::return_address, Reg::scratch);
  context_.y = {};
  environment_sample_ = nullptr;
  return following();
}

BlockTranslator::Next BlockTranslator::deallocate_() {
  out_.load(Reg::scratch, field::return_address);
  out_.store(in_machine(layout_.continuation), Reg::scratch);
  out_.load(Reg::e, field::parent);
  context_.y = {};
  environment_sample_ = nullptr;
  return following();
}

/// It keeps `scratch` if it does not leave.
void BlockTranslator::leave_to_poll_if(Condition condition, const Word* next) {
  const bool has_burnt = unfused(next->head.opcode) == Opcode::execute;
  out_.branch(condition, out_.in_cold_code([&] {
    if (has_burnt) out_.subtract_count(Reg::fuel, -1);
    out_.load_pointer(Reg::scratch, next);
    out_.branch(always, routines_.poll);
  }));
}

/// It keeps `scratch` if it does not leave.
void BlockTranslator::leave_if_poll_is_due(const Word* next) {
  settle_heap();
  out_.subtract_count(in_machine(layout_.jumps), 1);
  leave_to_poll_if(negative, next);
  out_.compare(Reg::h, in_machine(layout_.collect_at));
  leave_to_poll_if(above, next);
}

BlockTranslator::Next BlockTranslator::call_() {
  Context there{.y = context_.y, .mode = context_.mode};
  out_.load_pointer(Reg::scratch, &translator_.forwarding_to(following(), there));
  out_.store(in_machine(layout_.continuation), Reg::scratch);
  return execute_();
}

BlockTranslator::Next BlockTranslator::execute_() {
  const Predicate& predicate = *at_[1].predicate;
  settle_heap();
  out_.subtract_count(Reg::fuel, 1);
  leave_to_poll_if(negative, predicate.self_call.data());
  Context there{.mode = context_.mode, .barrier_is_b = true};
  for (std::size_t n = 0; n < std::min(predicate.arity(), Context::typed_registers); ++n)
    there.x.at(n) = as_argument(context_.x.at(n));
  context_ = there;
  environment_sample_ = nullptr;
  return go_on({Point::predicate, &predicate});
}

// `predicate` becomes the one whose clauses or entry that is, or null if it has yet to be linked.
// A prepared goal is called through its entry, so that a host can drop one at no cost to other
// code.
const Word* BlockTranslator::selector_of(const Translator& translator, Session& session,
                                         const Predicate*& predicate, CellMap<bool>* relied_on) {
  const Database& database = session.machine.runtime().database();
  const Predicate* const named = predicate;
  std::array<const Predicate*, longest_redirection> passed{};
  for (const Predicate*& step : passed) {
    if (predicate->is_shared() && predicate->detour->is_permanent) break;
    if (!translator.is_shared() && database.as_seen(*predicate).takes_detour)
      predicate = &database.as_seen(*predicate);
    step = predicate;
    const Word* start = predicate->start();
    if (predicate->starts_at_selector() && !predicate->is_prepared_goal) {
      for (const Predicate* relied : passed) {
        if (relied != nullptr && relied_on != nullptr) (*relied_on)[Cell::opaque(relied)] = true;
      }
      return start;
    }
    if (start->head.opcode == Opcode::foreign && start[1].foreign == link_predicate) {
      predicate = nullptr;
      return nullptr;
    }
    if (start->head.opcode != Opcode::redirect) break;
    predicate = start[1].predicate;
  }
  predicate = named;
  return nullptr;
}

BlockTranslator::Next BlockTranslator::enter_by_entry(const Predicate& predicate) {
  store_barrier();
  out_.load_pointer(Reg::scratch, predicate.entries.data());
  out_.load(Reg::scratch, {Reg::scratch});
  out_.branch(always, routines_.in(context_.mode).go_to);
  return nullptr;
}

BlockTranslator::Next BlockTranslator::enter(const Predicate& named) {
  const Predicate* predicate = &named;
  const Word* selector = selector_of(translator_, session_, predicate, &translator_.callees_);
  if (selector == nullptr) {
    const bool is_own = translator_.is_shared() ||
                        !session_.machine.runtime().database().as_seen(named).takes_detour;
    if (is_own && is_library_meta_predicate(named)) return qualify_goals(named);
    return is_own && is_call_n(named) ? call_goal(named) : enter_by_entry(named);
  }
  context_.drop_temporaries();
  if (!predicate->is_shared() || translator_.is_shared() || !session_.native.shares_code())
    return go_on({Point::instruction, selector});

  // The image's own translator takes over, which needs the machine to stand at the call.
  if (instruction_count_ != 0 || at_ != nullptr)
    return end_with(elsewhere({Point::predicate, &named}));
  const Code shared = session_.native.shared_code_for(session_, *predicate, context_);
  if (shared == nullptr) return go_on({Point::instruction, selector});
  out_.load_pointer(Reg::scratch, shared);
  out_.jump(Reg::scratch);
  return nullptr;
}

// find_code() goes past a redirection, and no clause has one.
BlockTranslator::Next BlockTranslator::redirect_() {
  return go_on({Point::predicate, at_[1].predicate});
}

BlockTranslator::Next BlockTranslator::proceed_() {
  settle_heap();
  out_.load(Reg::scratch, in_machine(layout_.continuation));
  routines_.emit_go_to(context_.mode);
  return nullptr;
}

BlockTranslator::Next BlockTranslator::leave_() {
  deallocate_();
  leave_if_poll_is_due(&proceed_code);
  routines_.emit_go_to(context_.mode);
  return nullptr;
}

BlockTranslator::Next BlockTranslator::jump_() { return go_on({Point::instruction, at_[1].label}); }

BlockTranslator::Next BlockTranslator::poll_if_due_() {
  leave_if_poll_is_due(following());
  return following();
}

BlockTranslator::Next BlockTranslator::burn_() { return call_step(); }
BlockTranslator::Next BlockTranslator::finish_() { return call_step(); }

BlockTranslator::Next BlockTranslator::builtin_() {
  if (at_[1].predicate->builtin->name != std::string_view("unify_with_occurs_check"))
    return call_step();
  push_delayed_choice();
  settle_heap();
  note_binding();
  const Operand a = {fetch(at_->head.a, Reg::t0), Context::typed_registers};
  const Operand b = {fetch(at_->head.b, Reg::t1), Context::typed_registers + 1};
  walk_pair(routines_.in(context_.mode).unify_soundly, a, b);
  fail_if(equal);
  lose_samples();
  return following();
}

BlockTranslator::Next BlockTranslator::foreign_() {
  settle_heap();
  store_barrier();
  out_.load_pointer(Reg::scratch, at_);
  out_.branch(always, routines_.in(context_.mode).foreign);
  return nullptr;
}

// The machine stands here after a poll. It has backtracked already, so doing that again changes
// nothing.
BlockTranslator::Next BlockTranslator::retry_foreign_() { return fail_(); }

}  // namespace mgu::core::native
