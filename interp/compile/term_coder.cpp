#include "interp/compile/term_coder.hpp"

#include <algorithm>

namespace mgu::core::compile {
namespace {

// The write stream of each nested compound builds all that is inside it, so the code for a match
// can be quadratic. A larger term is built whole and then unified.
constexpr std::size_t most_cells_to_match = 64;
constexpr std::size_t most_ground_cells_to_set = 24;

std::size_t cells_in(Cell compound) {
  return args_of(compound).size() + (compound.is_structure() ? 1 : 0);
}

std::uint32_t narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

}  // namespace

TermCoder::TermCoder(Arithmetic& arithmetic, const Analysis& analysis)
    : arithmetic_(arithmetic),
      clause_level_(analysis.clause_level),
      slots_(analysis.variable_count) {
  program.arity = analysis.head.size();
  program.registers = home(analysis.variable_count);
  state.registers.resize(analysis.variable_count, nowhere);
  state.seen.set(clause_level_);
}

Instruction& TermCoder::emit(Opcode opcode, std::uint32_t a, std::uint32_t b, std::uint32_t c) {
  program.instructions.push_back({.opcode = opcode,
                                  .fields = {a, b, c},
                                  .on_failure = shallow_alternative,
                                  .goal = current_goal,
                                  .in_write_stream = writing_});
  return program.instructions.back();
}

Register TermCoder::define(std::size_t variable) {
  state.seen.set(variable);
  return state.registers[variable] = home(variable);
}

Register TermCoder::fetch(std::size_t variable) {
  Register& held = state.registers[variable];
  if (held != nowhere) return held;
  if (state.saved.test(variable)) {
    emit(Opcode::load, held = new_register(), slots_[variable].value_or(0));
  } else {
    emit(variable == clause_level_ ? Opcode::get_level : Opcode::put_var, define(variable));
  }
  return held;
}

void TermCoder::save(const Variables& variables) {
  const Variables due = variables & state.seen & ~state.saved;
  if (due.test(clause_level_)) fetch(clause_level_);
  if (!std::exchange(state.has_environment, true)) emit(Opcode::allocate);
  for (std::size_t variable = 0; variable < slots_.size(); ++variable) {
    if (!due.test(variable)) continue;
    const std::uint32_t slot = slots_[variable].value_or(slot_count_);
    if (!std::exchange(slots_[variable], slot)) ++slot_count_;
    emit(Opcode::store, slot, state.registers[variable]);
  }
  state.saved |= due;
}

void TermCoder::forget_registers() {
  std::ranges::fill(state.registers, nowhere);
  state.seen = state.saved;
  state.has_called = true;
}

void TermCoder::match(Register subject, Cell term) {
  if (is_new(term)) {
    state.seen.set(number_of(term));
    state.registers[number_of(term)] = subject;
  } else if (is_variable(term) || shape_of(term).cells > most_cells_to_match) {
    emit(Opcode::get_value, subject, build(term));
  } else if (!term.is_compound()) {
    emit(Opcode::get_const, subject).word.cell = term;
  } else if (!(term.is_list() ? match_simple_list(subject, term)
                              : match_simple_structure(subject, term))) {
    match_compound(subject, term);
  }
}

bool TermCoder::has_only_new_arguments(Cell term) const {
  const std::span<Cell> args = args_of(term);
  return std::ranges::all_of(args, [this](Cell arg) { return is_new(deref(arg)); }) &&
         shape_of(term).variables.count() == args.size();
}

bool TermCoder::match_simple_structure(Register subject, Cell term) {
  const std::size_t arity = args_of(term).size();
  if (arity > 2 || !has_only_new_arguments(term)) return false;
  const Register first = define(number_of(arg_of(term, 0)));
  const Register second = arity == 2 ? define(number_of(arg_of(term, 1))) : 0;
  emit(arity == 2 ? Opcode::get_binary : Opcode::get_unary, subject, first, second).word.cell =
      functor_of(term);
  return true;
}

bool TermCoder::match_simple_list(Register subject, Cell list) {
  const Cell head = arg_of(list, 0);
  const Cell tail = arg_of(list, 1);
  if (head.is_compound() || head == tail || !(is_new(tail) || tail.is_compound())) return false;
  if (shape_of(list).variables.none()) return false;  // data, which a write stream builds sooner
  const Register rest = is_new(tail) ? define(number_of(tail)) : new_register();
  if (is_new(head)) {
    emit(Opcode::get_list_new, subject, define(number_of(head)), rest);
  } else if (is_variable(head)) {
    emit(Opcode::get_list_value, subject, fetch(number_of(head)), rest);
  } else {
    emit(Opcode::get_list_const, subject, 0, rest).word.cell = head;
  }
  if (tail.is_compound()) match(rest, tail);
  return true;
}

/// The general case: a get_ instruction, a write stream that builds the whole term, and a read
/// stream that matches its arguments.
void TermCoder::match_compound(Register subject, Cell term) {
  // Both streams must leave every variable in the same register.
  const Variables old = shape_of(term).variables & state.seen;
  for (std::size_t variable = 0; variable < slots_.size(); ++variable) {
    if (old.test(variable)) fetch(variable);
  }
  const Label read = new_label();
  const Label done = new_label();
  Instruction& get = emit(term.is_list() ? Opcode::get_list : Opcode::get_struct, subject);
  get.word.cell = functor_of(term);
  get.label = read;

  const State before = state;
  writing_ = true;
  set_cells(term);
  emit(Opcode::end_write).label = done;
  writing_ = false;
  state = before;

  place(read);
  std::vector<std::pair<Register, Cell>> nested;
  for (const Cell& cell : args_of(term)) {
    const Cell arg = deref(cell);
    const auto at = static_cast<std::uint32_t>(&cell - term.address());
    if (is_new(arg)) {
      emit(Opcode::read_var, define(number_of(arg)), at);
    } else if (is_variable(arg)) {
      emit(Opcode::read_value, fetch(number_of(arg)), at);
    } else if (arg.is_compound()) {
      emit(Opcode::read_var, nested.emplace_back(new_register(), arg).first, at);
    } else {
      emit(Opcode::read_const, 0, at).word.cell = arg;
    }
  }
  for (const auto& [part, arg] : nested) match(part, arg);
  place(done);
}

/// Pushes the cells of a compound, breadth first, and returns their number. The caller has pushed
/// the outermost functor, which is counted too.
std::size_t TermCoder::set_cells(Cell compound) {
  std::vector<Cell> queue = {compound};
  std::size_t at = compound.is_structure() ? 1 : 0;
  std::size_t size = cells_in(compound);
  for (std::size_t n = 0; n < queue.size(); ++n) {
    const Cell term = queue[n];
    if (n > 0 && term.is_structure()) {
      emit(Opcode::set_const).word.cell = functor_of(term);
      ++at;
    }
    for (const Cell cell : args_of(term)) {
      const Cell arg = deref(cell);
      if (is_new(arg)) {
        emit(Opcode::set_var, define(number_of(arg)));
      } else if (is_variable(arg)) {
        emit(Opcode::set_value, fetch(number_of(arg)));
      } else if (arg.is_compound()) {
        emit(Opcode::set_pointer, 0, static_cast<std::uint32_t>(arg.tag()), narrow(size - at));
        size += cells_in(arg);
        queue.push_back(arg);
      } else {
        emit(Opcode::set_const).word.cell = arg;
      }
      ++at;
    }
  }
  return size;
}

Register TermCoder::build(Cell term) {
  if (is_variable(term)) return fetch(number_of(term));
  const Register result = new_register();
  const Shape shape = shape_of(term);
  const auto is_held = [this](Cell part) { return is_variable(part) && !is_new(part); };
  if (!term.is_compound()) {
    emit(Opcode::put_const, result).word.cell = term;
  } else if (shape.variables.none() && shape.cells > most_ground_cells_to_set) {
    emit(Opcode::put_block, result).word.cell = term;
  } else if (term.is_list() && is_held(arg_of(term, 0)) && is_held(arg_of(term, 1))) {
    const Register head = build(arg_of(term, 0));
    emit(Opcode::put_list, result, head, build(arg_of(term, 1)));
  } else {
    if (term.is_structure()) emit(Opcode::set_const).word.cell = functor_of(term);
    const std::size_t size = set_cells(term);
    emit(Opcode::put_built, result, static_cast<std::uint32_t>(term.tag()), narrow(size));
  }
  return result;
}

Register TermCoder::operand(Cell expression) {
  const Evaluable* function =
      expression.is_structure() ? arithmetic_.find(functor_of(expression)) : nullptr;
  return function != nullptr && function->in_iso ? apply(*function, expression) : build(expression);
}

Register TermCoder::evaluate(Cell expression) {
  const Register value = operand(expression);
  const bool is_computed = expression.is_structure() &&
                           program.instructions.back().opcode != Opcode::put_built &&
                           program.instructions.back().opcode != Opcode::put_block;
  if (is_computed || expression.is(types::number)) return value;
  const Register result = new_register();
  emit(Opcode::evaluate, result, value);
  return result;
}

Register TermCoder::apply(const Evaluable& function, Cell expression) {
  static constexpr std::array<std::pair<Cell, Opcode>, 6> dedicated = {
      {{atoms::plus, Opcode::add},
       {atoms::minus, Opcode::subtract},
       {atoms::star, Opcode::multiply},
       {atoms::slash, Opcode::divide},
       {atoms::slash2, Opcode::quotient},
       {atoms::mod, Opcode::modulo}}};
  Opcode opcode = Opcode::function;
  for (const auto& [name, own] : dedicated) {
    if (has_functor(expression, name, 2)) opcode = own;
  }
  Cell left = arg_of(expression, 0);
  Cell right = arg_of(expression, function.arity - 1);
  if (left.is_small() && (opcode == Opcode::add || opcode == Opcode::multiply))
    std::swap(left, right);
  const Register result = new_register();
  const Register first = operand(left);
  if (right.is_small() && right.small_value() > 0 &&
      (opcode == Opcode::add || opcode == Opcode::subtract)) {
    emit(Opcode::add_const, result, first).word.cell =
        opcode == Opcode::add ? right : Cell::small(-right.small_value());
  } else {
    const Register second = function.arity == 2 ? operand(right) : first;
    emit(opcode, result, first, second).word.function = &function;
  }
  return result;
}

}  // namespace mgu::core::compile
