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

std::shared_ptr<AnswerData> make_answer(EngineState& engine, Marshaller& marshaller,
                                        std::span<const std::string> names,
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
    marshaller.count_made(sizeof(std::string) * 3);
    if (!data->names.contains(variable)) data->names[variable] = fresh.next();
  }
  return data;
}

}  // namespace detail

namespace {

Error cyclic_answer() {
  return detail::iso_error(term("representation_error", "acyclic_term"),
                           detail::messages::cyclic_answer);
}

/// Writes the arguments of a term, as parts of an answer. It has no engine, so it keeps the limits
/// itself. They apply only once the work is long, so that a short answer can always be written.
class AnswerWriter final : private core::Supervisor {
 public:
  AnswerWriter(const Answer& answer, const detail::AnswerData& data, const Term& parts,
               std::ostream& out, std::size_t max_depth)
      : answer_(answer),
        limits_(data.limits),
        scratch_(parts.tree_size(), this),
        syntax_(scratch_.symbols, scratch_.account),
        sink_(out),
        max_depth_(max_depth != 0 ? max_depth : detail::depth_to_write(parts.tree_size())) {
    scratch_.store.heap.fuel.refill(free_inferences);
    parts_ = args_of(scratch_.marshaller.to_heap(parts));
    syntax_.set_iso(data.notation->iso);
    syntax_.clear_operators();
    for (const auto& [name, op] : data.notation->operators)
      syntax_.set_operator(scratch_.symbols.atom(name), op);
  }

  void write_part(std::size_t n, int priority) {
    core::Heap& heap = scratch_.store.heap;
    // The writer takes time for each name, so a part is given only its own.
    std::vector<core::VariableName> names;
    for (const core::Cell variable : term_variables(heap, parts_[n]))
      names.push_back(
          {variable, heap.symbols.atom(answer_.name_of(scratch_.marshaller.from_heap(variable)))});
    write_term(heap, syntax_, sink_, parts_[n],
               {.quoted = true,
                .as_operand = true,
                .priority = priority,
                .max_depth = max_depth_,
                .names = names});
  }

 private:
  static constexpr std::int64_t free_inferences = 4096;

  void check_limits() override {
    inferences_ += scratch_.store.heap.fuel.take_burnt();
    if (limits_.stop.stop_requested()) throw Stopped(Stopped::cancelled);
    if (limits_.inferences && std::cmp_greater(inferences_, *limits_.inferences))
      throw Stopped(Stopped::inferences);
    if (limits_.time && core::Clock::now() - start_ > *limits_.time) throw Stopped(Stopped::time);
  }

  const Answer& answer_;
  const Limits& limits_;
  core::Clock::time_point start_ = core::Clock::now();
  std::int64_t inferences_ = -free_inferences;
  detail::Scratch scratch_;
  core::Syntax syntax_;
  detail::OstreamSink sink_;
  std::size_t max_depth_;
  std::span<core::Cell> parts_;
};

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
  AnswerWriter writer(*this, *data_, compound("answer", std::move(parts)), out, max_depth);
  std::string_view separator;
  for (std::size_t n = 0; n < data_->equations.size(); ++n) {
    const auto& [name, value] = data_->equations[n];
    if (value.kind() == Kind::variable && name_of(value) == name) continue;
    out << std::exchange(separator, ", ") << name << " = ";
    writer.write_part(data_->pending.size() + n, 699);
  }
  for (std::size_t n = 0; n < data_->pending.size(); ++n) {
    out << std::exchange(separator, ", ");
    writer.write_part(n, 999);
  }
  if (separator.empty()) out << "true";
}

void Answer::write(std::ostream& out, const Term& term) const {
  AnswerWriter(*this, *data_, mgu::term("answer", term), out, 0).write_part(0, 1200);
}

std::ostream& operator<<(std::ostream& out, const Answer& answer) {
  answer.write(out);
  return out;
}

}  // namespace mgu
