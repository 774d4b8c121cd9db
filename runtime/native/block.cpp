#include "runtime/native/block.hpp"

#include "runtime/database/liveness.hpp"
#include "runtime/machine/linker.hpp"
#include "runtime/native/native.hpp"

namespace mgu::core::native {
namespace {

using enum Condition;

constexpr std::size_t typed = Context::typed_registers;
constexpr std::size_t longest_block = 400;  // instructions
constexpr std::size_t liveness_horizon = 24;
/// After this many wrong guesses about one instruction, a chain of references gets a loop.
constexpr std::size_t most_attempts = 3;

constexpr Reg temporary_register(std::size_t n) { return n == 0 ? Reg::t0 : Reg::t1; }

/// Paths may join at an instruction that tests or chooses. The others are too small to be worth a
/// jump.
bool starts_version(Opcode opcode) {
  return opcode < Opcode::move || opcode == Opcode::call || opcode == Opcode::allocate ||
         (opcode >= Opcode::get_const && opcode <= Opcode::builtin && opcode != Opcode::read_var &&
          opcode != Opcode::end_write);
}

/// These call no C++ but by call_step(), so floats can stay in the processor's registers.
bool keeps_floats(Opcode opcode) {
  return opcode == Opcode::move || opcode == Opcode::put_const || opcode == Opcode::load ||
         is_operation(opcode) || is_comparison(opcode);
}

}  // namespace

BlockTranslator::BlockTranslator(Translator& translator, Session& session, const Context& context)
    : translator_(translator),
      session_(session),
      out_(translator.out_),
      layout_(translator.layout_),
      routines_(translator.routines_),
      context_(context),
      start_(out_.here()),
      result_(start_) {
  // The code is about to do the same, and the samples must look as they will after that.
  if (context.is_backtracking) undo_trail(session, nullptr);
  const Registers& registers = registers_of(session.machine);
  std::copy_n(registers.x.begin(), typed, samples_.begin());
  std::ranges::copy(session.temporaries, samples_.begin() + typed);
  other_samples_ = registers.x.data();
  structure_sample_ = registers.structure;
  environment_sample_ = registers.environment;
}

bool BlockTranslator::leads_somewhere(const Translator& translator, Session& session, Point point) {
  if (point.kind == Point::instruction) return true;
  const Word* code = nullptr;
  if (point.kind == Point::label) {
    code = read_published(point.word()->label);
  } else {
    const auto* predicate = static_cast<const Predicate*>(point.address);
    code = selector_of(translator, session, predicate);
    if (code == nullptr) return predicate != nullptr;
  }
  // A clause that was not compiled also starts with `foreign`, but calls another function.
  return code->head.opcode != Opcode::foreign || code[1].foreign != grow_selector;
}

BlockTranslator::Code BlockTranslator::translate(Point point) {
  const Word* in_sequence = nullptr;
  at_ = point.kind == Point::instruction ? point.word() : go_on(point);
  for (; at_ != nullptr; ++instruction_count_) {
    if (at_ != in_sequence) translator_.sources_.push_back(Cell::opaque(at_));
    in_sequence = following();
    if (!context_.is_resuming) {
      if (instruction_count_ > longest_block ||
          (instruction_count_ != 0 && !translator_.has_margin())) {
        end_with(elsewhere({Point::instruction, at_}));
        break;
      }
      if (!keeps_floats(unfused(at_->head.opcode))) untagged_.reset();
      if (instruction_count_ == 0 ||
          (starts_version(unfused(at_->head.opcode)) && untagged_.none())) {
        settle_heap();
        forget_dead_registers();
        if (const Code version = translator_.find_or_add(at_, context_)) {
          if (out_.here() == start_ && instruction_count_ == 0) {
            result_ = version;
          } else {
            out_.branch(always, version);
          }
          break;
        }
      }
    }
    if (std::exchange(context_.is_backtracking, false)) {
      untagged_.reset();
      routines_.emit_backtrack(context_.mode);
    }
    at_ = context_.is_slow ? call_step() : translate_instruction();
    context_.drop_temporaries();
  }
  session_.native.count_work(instruction_count_);
  return result_;
}

BlockTranslator::Next BlockTranslator::translate_instruction() {
  switch (unfused(at_->head.opcode)) {
#define MGU_CASE(name, ...) \
  case Opcode::name: return name##_();
    MGU_INSTRUCTIONS(MGU_CASE)
#undef MGU_CASE
  }
  return nullptr;
}

// ---- Registers

Address BlockTranslator::home_of(std::size_t number) const {
  return in_machine(layout_.x + static_cast<std::ptrdiff_t>(number * sizeof(Cell)));
}

Reg BlockTranslator::fetch(std::size_t number, Reg spare) {
  if (number < resident_registers) return resident(number);
  out_.load(spare, home_of(number));
  return spare;
}

Reg BlockTranslator::destination(std::size_t number) {
  return number < resident_registers ? resident(number) : Reg::scratch;
}

void BlockTranslator::define(std::size_t number, Reg value, Type type, Cell sample) {
  number < resident_registers ? out_.move(resident(number), value)
                              : out_.store(home_of(number), value);
  note_defined(number, type, sample);
}

void BlockTranslator::note_defined(std::size_t number, Type type, Cell sample) {
  if (number < untagged_.size()) untagged_.reset(number);
  if (context_.key_register == number) {
    context_.key_register = Context::no_register;
    context_.key = Cell::none();
  }
  // The level of a condition that can never hold is not kept.
  if (context_.level_register == number) context_.level_register = Context::no_register;
  std::ranges::replace(context_.in_temporary, number, Context::anonymous);
  if (number >= typed) {
    other_samples_ = nullptr;
    return;
  }
  context_.x.at(number) = type;
  context_.pinned &= static_cast<std::uint16_t>(~(1U << number));
  samples_.at(number) = sample;
}

Type BlockTranslator::type_of(std::size_t number) const {
  return number < typed ? context_.x.at(number) : Type();
}

Cell BlockTranslator::sample_of(std::size_t number) const {
  if (number < typed) return samples_.at(number);
  return other_samples_ != nullptr ? other_samples_[number] : Cell::none();
}

Cell BlockTranslator::key_of(std::size_t number) const {
  return context_.key_register == number ? context_.key : Cell::none();
}

// What is known of a dead register would only tell versions apart. A short look ahead finds most.
void BlockTranslator::forget_dead_registers() {
  if (unfused(at_->head.opcode) < Opcode::move || context_.delayed != nullptr) return;
  std::uint32_t live = 0;
  std::uint32_t set = 0;
  const Word* at = at_;
  for (std::size_t steps = 0;; ++steps) {
    const Opcode opcode = unfused(at->head.opcode);
    const Format& format = format_of(opcode);
    const std::array fields = {at->head.a, at->head.b, at->head.c};
    for (const Format::Operand kind : {Format::in, Format::out}) {
      for (std::size_t n = 0; n < fields.size(); ++n) {
        if (format.fields.at(n) != kind || fields.at(n) >= typed) continue;
        (kind == Format::in ? live : set) |= 1U << fields.at(n) & ~set;
      }
    }
    if (opcode == Opcode::call || opcode == Opcode::execute) {
      live |= ((1U << std::min(at[1].predicate->arity(), typed)) - 1) & ~set;
      break;
    }
    const Word* label = label_of(at);
    if (steps == liveness_horizon || (label != nullptr && label != &fail_code) ||
        opcode == Opcode::foreign) {
      live |= ~set;
      break;
    }
    if (format.flow == Format::stop) break;
    at += format.size();
  }
  for (std::size_t n = 0; n < typed; ++n) {
    if ((live >> n & 1U) != 0) continue;
    context_.x.at(n) = Type();
    if (context_.key_register != n) continue;
    context_.key_register = Context::no_register;
    context_.key = Cell::none();
  }
}

// ---- Operands

BlockTranslator::Operand BlockTranslator::operand(std::size_t number, std::size_t temporary) {
  const Operand copy = {temporary_register(temporary), typed + temporary};
  if (context_.in_temporary.at(temporary) != Context::no_register) return copy;
  const Type type = type_of(number);
  if (number < resident_registers && (!context_.is_pinned(number) || type.decides(tags::nonvar)))
    return {resident(number), number};
  out_.move(copy.reg, fetch(number, copy.reg));
  context_.in_temporary.at(temporary) = static_cast<std::uint16_t>(number);
  context_.x.at(copy.index) = type;
  samples_.at(copy.index) = sample_of(number);
  return copy;
}

BlockTranslator::Operand BlockTranslator::operand_at(Address address, Cell sample,
                                                     std::size_t temporary) {
  const Operand copy = {temporary_register(temporary), typed + temporary};
  if (context_.in_temporary.at(temporary) != Context::no_register) return copy;
  out_.load(copy.reg, address);
  context_.in_temporary.at(temporary) = Context::anonymous;
  samples_.at(copy.index) = sample;
  return copy;
}

std::size_t BlockTranslator::source_of(Operand term) const {
  return term.index < typed ? term.index : context_.in_temporary.at(term.index - typed);
}

void BlockTranslator::learn(Context& context, Operand term, Type type) const {
  context.x.at(term.index) = type;
  if (const std::size_t source = source_of(term); source < typed) context.x.at(source) = type;
}

void BlockTranslator::learn_key(Operand term, Cell key) {
  if (!key.is_functor()) learn(context_, term, Type::with(key.tag()));
  if (source_of(term) >= typed) return;
  context_.key = key;
  context_.key_register = static_cast<std::uint16_t>(source_of(term));
}

Cell BlockTranslator::peek(const Cell* at) const {
  return session_.machine.heap().contains(at) ? *at : Cell::none();
}

Cell BlockTranslator::peek_into(Cell compound, std::size_t cell) const {
  return compound.is_compound() ? peek(compound.address() + cell) : Cell::none();
}

void BlockTranslator::lose_samples() {
  samples_.fill(Cell::none());
  other_samples_ = structure_sample_ = nullptr;
  environment_sample_ = nullptr;
}

bool BlockTranslator::resolve(Operand term, Tags wanted) {
  while (!type_of(term).decides(wanted)) {
    const Cell sample = sample_of(term);
    if (!sample || !type_of(term).may_be(tags::of(sample.tag()))) return defer() != nullptr;
    if (sample.is_ref()) {
      if (!peek(sample.target())) return defer() != nullptr;
      context_.attempts < most_attempts ? follow_reference(term, sample)
                                        : follow_chain(term, sample);
    } else if (wanted == tags::nonvar ||
               ((wanted & tags::of(sample.tag())) == 0 && type_of(term).may_be(tags::ref))) {
      test_guess(term, tags::nonvar);
    } else if ((wanted & tags::of(sample.tag())) == 0 &&
               (wanted == tags::compound || std::has_single_bit(wanted))) {
      test_guess(term, tags::any & ~wanted);
    } else {
      test_guess(term, wanted == tags::compound ? wanted : tags::of(sample.tag()));
    }
  }
  return true;
}

bool BlockTranslator::resolve_tag(Operand term) {
  while (!type_of(term).is_unbound() &&
         (type_of(term).may_be(tags::ref) || !std::has_single_bit(type_of(term).possible()))) {
    const Cell sample = sample_of(term);
    if (!sample || !type_of(term).may_be(tags::of(sample.tag()))) return defer() != nullptr;
    if (!resolve(term, sample.is_ref() ? tags::nonvar : tags::of(sample.tag()))) return false;
  }
  return true;
}

/// The guess is one tag or both of a compound, or else all but those.
void BlockTranslator::test_guess(Operand term, Tags guessed) {
  const bool is_positive = std::popcount(guessed) <= 2;
  const Tags tested = is_positive ? guessed : tags::any & ~guessed;
  if (tested == tags::compound) {
    out_.test_compound(term.reg);
  } else {
    out_.test_tag(term.reg, static_cast<Tag>(std::countr_zero(tested)));
  }
  const Tags possible = type_of(term).possible();
  branch(is_positive ? not_equal : equal, again_with(term, Type::among(possible & ~guessed)));
  learn(context_, term, Type::among(possible & guessed));
}

/// Takes one step along a chain of references.
void BlockTranslator::follow_reference(Operand term, Cell sample) {
  if (!type_of(term).is(tags::ref)) test_guess(term, tags::ref);
  ++context_.attempts;
  if (peek(sample.target()) == sample) {
    out_.compare(term.reg, Address{term.reg});
    branch(not_equal, again());
    learn(context_, term, Type::unbound());
    return;
  }
  out_.load(Reg::scratch, Address{term.reg});
  out_.compare(Reg::scratch, term.reg);
  branch(equal, again_with(term, Type::unbound()));
  out_.move(term.reg, Reg::scratch);
  note_dereferenced(term, peek(sample.target()));
}

void BlockTranslator::follow_chain(Operand term, Cell sample) {
  for (std::size_t n = 0; n < 16 && sample && sample.is_ref() && peek(sample.target()) != sample;
       ++n)
    sample = peek(sample.target());
  settle_heap();
  const Code next_link = out_.here();
  out_.test_tag(term.reg, Tag::ref);
  const Emitter::Branch is_bound = out_.skip_if(not_equal);
  out_.move(Reg::scratch, term.reg);
  out_.load(term.reg, Address{term.reg});
  out_.compare(Reg::scratch, term.reg);
  out_.branch(not_equal, next_link);
  out_.land_skip(is_bound);
  note_dereferenced(term, sample);
  out_.test_tag(term.reg, Tag::ref);
  const std::array types = {Type::among(tags::nonvar), Type::unbound()};
  branch(sample.is_ref() ? not_equal : equal, again_with(term, types.at(sample.is_ref() ? 0 : 1)));
  learn(context_, term, types.at(sample.is_ref() ? 1 : 0));
}

void BlockTranslator::dereference(Reg term, const Target& if_unbound) {
  settle_heap();
  out_.test_tag(term, Tag::ref);
  const Emitter::Branch is_value = out_.skip_if(not_equal);
  const Code next_link = out_.here();
  out_.move(Reg::scratch, term);
  out_.load(term, Address{term});
  out_.compare(Reg::scratch, term);
  branch(equal, if_unbound);
  out_.test_tag(term, Tag::ref);
  out_.branch(equal, next_link);
  out_.land_skip(is_value);
}

/// A copy is written back, unless its register is pinned.
void BlockTranslator::note_dereferenced(Operand term, Cell sample) {
  const std::size_t source = source_of(term);
  if (term.index >= typed && source != Context::anonymous) {
    if (context_.is_pinned(source)) {
      context_.in_temporary.at(term.index - typed) = Context::anonymous;
    } else {
      // The other temporary may be a copy of the same register, which is now out of date.
      define(source, term.reg, Type(), sample);
      context_.in_temporary.at(term.index - typed) = static_cast<std::uint16_t>(source);
    }
  }
  learn(context_, term, Type());
  samples_.at(term.index) = sample;
}

// ---- Branches

void BlockTranslator::branch(Condition condition, Target target) {
  settle_heap();
  if (target.point.kind == Point::instruction && !target.context.is_resuming) {
    if (const Code version = translator_.find(target.point.word(), target.context)) {
      out_.branch(condition, version);
      return;
    }
  }
  // It may be all that holds the code that it leads to.
  if (target.point.address != at_)
    translator_.sources_.push_back(Cell::opaque(target.point.address));
  Stub& stub = translator_.add_stub(target.point, target.context);
  stub.branch = out_.branch(condition);
  out_.patch(stub.branch, stub.code);
}

BlockTranslator::Next BlockTranslator::end_with(const Target& target) {
  branch(always, target);
  return nullptr;
}

BlockTranslator::Target BlockTranslator::again() const {
  Target target = {{Point::instruction, at_}, context_};
  target.context.is_resuming = true;
  return target;
}

BlockTranslator::Target BlockTranslator::again_with(Operand term, Type type) const {
  Target target = again();
  learn(target.context, term, type);
  return target;
}

BlockTranslator::Target BlockTranslator::slowly() const {
  Target target = elsewhere({Point::instruction, at_});
  target.context.is_resuming = target.context.is_slow = true;
  return target;
}

BlockTranslator::Target BlockTranslator::elsewhere(Point point) const {
  Target target = {point, context_};
  target.context.drop_temporaries();
  return target;
}

BlockTranslator::Next BlockTranslator::defer() { return end_with(again()); }

BlockTranslator::Next BlockTranslator::go_on(Point point) {
  if (point.kind == Point::instruction) return point.word() == &fail_code ? fail_() : point.word();
  if (!leads_somewhere(translator_, session_, point)) return end_with(elsewhere(point));
  if (point.kind == Point::predicate) return enter(*static_cast<const Predicate*>(point.address));
  translator_.sources_.push_back(Cell::opaque(point.address));
  return go_on({Point::instruction, read_published(point.word()->label)});
}

void BlockTranslator::fail_if(Condition condition) {
  if (context_.delayed != nullptr) {
    Target target = elsewhere({Point::instruction, context_.delayed});
    target.context.in_write_stream = target.context.may_hold_variable = false;
    branch(condition, target);
  } else if (const Forwarding* known = context_.alternative) {
    branch(condition, {known->stub->point, known->stub->context});
  } else {
    out_.branch(condition, routines_.in(context_.mode).fail);
  }
}

BlockTranslator::Next BlockTranslator::test(Condition holds, std::optional<bool> is_likely) {
  const Word* otherwise = label_of(at_);
  if (otherwise == &fail_code) {
    fail_if(opposite(holds));
  } else if (is_likely == false) {
    branch(holds, elsewhere({Point::instruction, following()}));
    return otherwise;
  } else {
    branch(opposite(holds), elsewhere({Point::instruction, otherwise}));
  }
  if (is_likely != true) lose_samples();
  return following();
}

BlockTranslator::Next BlockTranslator::test_is(bool holds) {
  return go_on({Point::instruction, holds ? following() : label_of(at_)});
}

BlockTranslator::Next BlockTranslator::call_step() {
  const Opcode opcode = unfused(at_->head.opcode);
  const Format& format = format_of(opcode);
  const bool may_bind = (opcode >= Opcode::get_const && opcode <= Opcode::end_write) ||
                        opcode == Opcode::builtin || opcode == Opcode::put_arg;
  untagged_.reset();
  if (may_bind || opcode == Opcode::put_block) push_delayed_choice();
  settle_heap();
  store_barrier();
  if (context_.in_write_stream) out_.store_flag(in_machine(layout_.may_hold_variable), true);
  out_.load_pointer(Reg::scratch, at_);
  out_.load_pointer(Reg::t0, reinterpret_cast<const void*>(step_helper(opcode, context_.mode)));
  out_.call(routines_.in(context_.mode).step);

  context_.drop_temporaries();
  if (may_bind) note_binding();
  const std::array fields = {at_->head.a, at_->head.b, at_->head.c};
  for (std::size_t n = 0; n < fields.size(); ++n) {
    if (format.fields.at(n) == Format::out) note_defined(fields.at(n), Type(), Cell::none());
  }
  if (opcode == Opcode::set_value) context_.may_hold_variable = context_.in_write_stream;
  if (opcode >= Opcode::cut && opcode <= Opcode::soft_cut) context_.alternative = nullptr;
  if (opcode == Opcode::finish) return nullptr;
  if (opcode == Opcode::end_write) context_.in_write_stream = context_.may_hold_variable = false;
  const bool is_test = opcode >= Opcode::test_less && opcode <= Opcode::test_key;
  if (!may_bind && !is_test && opcode != Opcode::switch_clash) return following();

  out_.compare_count(Reg::scratch, outcome::went_on);
  if (is_test) return test(equal, std::nullopt);
  if (opcode == Opcode::switch_clash) {
    branch(not_equal, selecting(at_ + 3));
    return end_with(selecting(at_ + 2));
  }
  fail_if(not_equal);
  lose_samples();
  return opcode == Opcode::end_write ? at_[1].label : following();
}

}  // namespace mgu::core::native
