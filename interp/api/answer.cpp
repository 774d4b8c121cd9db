#include "interp/api/answer.hpp"

#include <unordered_set>

#include "interp/api/printing.hpp"
#include "runtime/term/walk.hpp"

namespace mgu {
namespace detail {
namespace {

using core::Cell;

bool is_result(const std::string& name) { return !name.starts_with('_'); }

/// Names the variables that the query did not: _A, _B and so on.
class FreshNames {
 public:
  explicit FreshNames(std::span<const std::string> taken) : taken_(taken.begin(), taken.end()) {}

  std::string next() {
    std::string name;
    do {
      name = '_' + core::letter_name(count_++);
    } while (taken_.contains(name));
    return name;
  }

 private:
  std::unordered_set<std::string> taken_;
  std::size_t count_ = 0;
};

}  // namespace

Answer make_answer(EngineState& engine, Marshaller& marshaller, std::span<const std::string> names,
                   std::span<const Cell> values, Cell pending) {
  core::Heap& heap = marshaller.heap();
  auto data = std::make_shared<AnswerData>();
  data->notation = engine.notation();
  std::vector<Cell> shown = {pending};
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (is_result(names[n])) shown.push_back(values[n]);
  }
  const core::Unrolled unrolled = cut_cycles(heap, heap.make(core::atoms::top_goal, shown));
  std::unordered_map<std::uint64_t, Cell> knots;
  for (const auto& [variable, value] : unrolled.equations) knots.emplace(variable.bits(), value);

  // Of several names for one variable the last counts, so that X = Y is written that way round.
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (!is_result(names[n]) && deref(values[n]).is_ref())
      data->names[marshaller.from_heap(values[n])] = names[n];
  }
  for (std::size_t n = 0; n < names.size(); ++n) {
    if (!is_result(names[n])) continue;
    Cell value = arg_of(unrolled.skeleton, ++data->result_count);
    const auto knot = knots.find(value.bits());
    if (knot != knots.end() || deref(values[n]).is_ref())
      data->names[marshaller.from_heap(value)] = names[n];
    if (knot != knots.end()) value = knots.extract(knot).mapped();
    data->equations.emplace_back(names[n], marshaller.from_heap(value));
    data->is_cyclic.push_back(!unrolled.equations.empty() && is_cyclic(heap, values[n]));
  }
  FreshNames fresh(names);
  for (const auto& [variable, value] : unrolled.equations) {
    if (!knots.contains(variable.bits())) continue;
    data->equations.emplace_back(data->names[marshaller.from_heap(variable)] = fresh.next(),
                                 marshaller.from_heap(value));
  }
  for (Cell goals = arg_of(unrolled.skeleton, 0); goals.is_list(); goals = arg_of(goals, 1))
    data->pending.push_back(marshaller.from_heap(arg_of(goals, 0)));
  for (const auto& [variable, cell] : marshaller.variables()) {
    if (!data->names.contains(variable)) data->names[variable] = fresh.next();
  }
  return Answer(std::move(data));
}

}  // namespace detail

namespace {

Error cyclic_answer() {
  return detail::iso_error(term("representation_error", "acyclic_term"),
                           detail::messages::cyclic_answer);
}

}  // namespace

const Answer::Binding* Answer::begin() const {
  if (std::ranges::count(data_->is_cyclic, true) > 0) throw cyclic_answer();
  return data_->equations.data();
}

const Term& Answer::operator[](std::string_view name) const {
  for (std::size_t n = 0; n < size(); ++n) {
    if (data_->equations[n].first != name) continue;
    if (data_->is_cyclic[n]) throw cyclic_answer();
    return data_->equations[n].second;
  }
  throw Misuse("the query has no result named " + std::string(name));
}

std::size_t Answer::size() const noexcept { return data_->result_count; }
std::span<const Answer::Binding> Answer::equations() const noexcept { return data_->equations; }
std::span<const Term> Answer::pending() const noexcept { return data_->pending; }

std::string Answer::name_of(const Term& variable) const {
  const auto known = data_->names.find(variable);
  return known != data_->names.end() ? known->second : "_";
}

void Answer::write(std::ostream& out, std::size_t max_depth) const {
  std::vector<Term> parts(data_->pending);
  for (const auto& [name, value] : data_->equations) parts.push_back(value);
  const Term all = compound("answer", std::move(parts));
  detail::Scratch scratch(all.tree_size());
  const std::span<core::Cell> cells = args_of(scratch.marshaller.to_heap(all));

  core::Syntax syntax(scratch.symbols, scratch.account);
  syntax.set_iso(data_->notation->iso);
  syntax.clear_operators();
  for (const auto& [name, op] : data_->notation->operators)
    syntax.set_operator(scratch.symbols.atom(name), op);
  std::unordered_map<const core::Cell*, core::Cell> names;
  for (const auto& [variable, cell] : scratch.marshaller.variables())
    names.emplace(deref(cell).target(), scratch.symbols.atom(name_of(variable)));
  core::WriteOptions options = {.quoted = true, .as_operand = true, .priority = 699};
  options.max_depth = max_depth != 0 ? max_depth : detail::depth_to_write(all.tree_size());

  detail::OstreamSink sink(out);
  // The writer takes time for each name, so a part is given only its own.
  const auto write_part = [&](core::Cell part) {
    std::vector<core::VariableName> own;
    for (const core::Cell variable : term_variables(scratch.store.heap, part))
      own.push_back({variable, names.at(variable.target())});
    options.names = own;
    write_term(scratch.store.heap, syntax, sink, part, options);
  };
  std::string_view separator;
  for (std::size_t n = 0; n < data_->equations.size(); ++n) {
    const auto& [name, value] = data_->equations[n];
    if (value.kind() == Kind::variable && name_of(value) == name) continue;
    out << std::exchange(separator, ", ") << name << " = ";
    write_part(cells[data_->pending.size() + n]);
  }
  options.priority = 999;
  for (const core::Cell goal : cells.first(data_->pending.size())) {
    out << std::exchange(separator, ", ");
    write_part(goal);
  }
  if (separator.empty()) out << "true";
}

std::ostream& operator<<(std::ostream& out, const Answer& answer) {
  answer.write(out);
  return out;
}

}  // namespace mgu
