// A query of the C API is a prepared goal, the values of its parameters, and at most one run.
//
// The run starts at the first step, and not before. So a query that is new, restarted or finished
// holds no machine, and does not stand in the way of a reset.
#include <algorithm>
#include <variant>

#include "interp/c/boundary.hpp"

using namespace mgu;
using namespace mgu::c;
using detail::Binding;

namespace {

/// An integer needs no Term, and so no allocation.
using Value = std::variant<std::monostate, std::int64_t, Term>;

}  // namespace

struct mgu_query {
  mgu_engine* engine;
  Binding::Compiled goal;
  std::vector<Value> values{};                 // one for each of goal.parameters
  std::vector<std::optional<Term>> results{};  // those asked for since the last step
  std::optional<detail::Cursor> run{};
  bool is_at_answer = false;
  bool is_running = false;  // Prolog code of its own, which may call a host predicate
};

namespace {

class Running {
 public:
  explicit Running(mgu_query& query) : query_(query) { query_.is_running = true; }
  Running(const Running&) = delete;
  Running& operator=(const Running&) = delete;
  ~Running() { query_.is_running = false; }

 private:
  mgu_query& query_;
};

/// `verb` says what cannot be done to a query from inside itself.
template <class Work>
mgu_status when_idle(mgu_query* query, const char* verb, Work work) {
  return guarded(mgu_query_engine(query), [&] {
    if (query->is_running)
      misuse(std::string("a query cannot be ") + verb + " from inside its own host predicate");
    return work();
  });
}

template <class Make>
mgu_status set_parameter(mgu_query* query, std::size_t n, Make make) {
  return when_idle(query, "bound", [&] {
    if (query->run) misuse("the query has started: call mgu_query_restart before binding again");
    const std::size_t count = mgu_parameter_count(query);
    if (n < 1 || n > count) reject_index("parameter", n, 1, count);
    Value value = make();
    const std::vector<std::size_t>& numbers = query->goal.parameters;
    const auto place = std::ranges::lower_bound(numbers, n);
    if (*place == n) query->values[place - numbers.begin()] = std::move(value);
  });
}

void put_parameters(const void* erased, detail::Marshaller& to, detail::Word* words) {
  const auto& query = *static_cast<const mgu_query*>(erased);
  const std::size_t count = mgu_parameter_count(&query);
  // A goal may skip a number, as p(_2) does.
  if (count > query.values.size()) std::fill_n(words, count, detail::put_signed(to, 0));
  for (std::size_t n = 0; n < query.values.size(); ++n) {
    const Value& value = query.values[n];
    const auto* integer = std::get_if<std::int64_t>(&value);
    words[query.goal.parameters[n] - 1] = integer != nullptr
                                              ? detail::put_signed(to, *integer)
                                              : detail::put_term(to, std::get<Term>(value));
  }
}

void start(mgu_query& query) {
  for (std::size_t n = 0; n < query.values.size(); ++n) {
    if (std::holds_alternative<std::monostate>(query.values[n]))
      misuse("parameter _" + std::to_string(query.goal.parameters[n]) + " has not been bound");
  }
  query.run =
      detail::open(query.goal.prepared, {mgu_parameter_count(&query), &query, put_parameters});
}

/// With no slice it does not pause.
mgu_status advance(mgu_query& query, const Slice* slice) {
  const Running running(query);
  if (!query.run) start(query);
  for (std::optional<Term>& result : query.results) result.reset();
  if (std::exchange(query.is_at_answer, false)) query.run->pass();
  const Step step = slice != nullptr     ? query.run->step(*slice)
                    : query.run->reach() ? Step::answer
                                         : Step::done;
  query.is_at_answer = step == Step::answer;
  return step == Step::answer ? MGU_ANSWER : step == Step::paused ? MGU_PAUSED : MGU_DONE;
}

/// The run is gone even if a cleanup throws. The host takes MGU_MISUSE to mean that it is not, so a
/// mistake in a cleanup's host predicate becomes an error.
void end_run(mgu_query& query) {
  const Running running(query);
  query.is_at_answer = false;
  try {
    if (std::optional<detail::Cursor> run = std::exchange(query.run, std::nullopt)) run->close();
  } catch (const Misuse& mistake) {
    throw std::runtime_error(mistake.what());
  }
}

void need_result(const mgu_query& query, std::size_t n) {
  if (n >= query.results.size()) reject_index("result", n, 0, query.results.size());
}

}  // namespace

mgu_query* mgu_query_new(mgu_engine* engine, const char* goal) {
  return guarded_value(engine, [&] {
    auto query = std::make_unique<mgu_query>(
        mgu_query{engine, Binding::compile(*engine->prolog, need(goal, "the goal"))});
    query->values.resize(query->goal.parameters.size());
    query->results.resize(query->goal.results.size());
    ++engine->owners;
    return query.release();
  });
}

mgu_status mgu_query_restart(mgu_query* query) {
  return when_idle(query, "restarted", [&] { end_run(*query); });
}

mgu_status mgu_query_free(mgu_query* query) {
  return when_idle(query, "freed", [&] {
    const std::unique_ptr<mgu_query> owned(query);
    --query->engine->owners;
    end_run(*query);
  });
}

mgu_engine* mgu_query_engine(const mgu_query* query) {
  return query != nullptr ? query->engine : nullptr;
}

size_t mgu_parameter_count(const mgu_query* query) {
  return query != nullptr && !query->values.empty() ? query->goal.parameters.back() : 0;
}

mgu_status mgu_bind_atom(mgu_query* query, size_t n, const char* name) {
  return set_parameter(query, n, [&] { return atom(need(name, "the name")); });
}

mgu_status mgu_bind_integer(mgu_query* query, size_t n, int64_t value) {
  return set_parameter(query, n, [&] { return value; });
}

mgu_status mgu_bind_double(mgu_query* query, size_t n, double value) {
  return set_parameter(query, n, [&] { return to_term(value); });
}

mgu_status mgu_bind_string(mgu_query* query, size_t n, const char* text) {
  return set_parameter(query, n, [&] { return string(need(text, "the text")); });
}

mgu_status mgu_bind_term(mgu_query* query, size_t n, const mgu_term* term) {
  return set_parameter(query, n, [&] { return need_term(term); });
}

mgu_status mgu_next(mgu_query* query) {
  return when_idle(query, "advanced", [&] { return advance(*query, nullptr); });
}

mgu_status mgu_step(mgu_query* query, uint64_t inferences, double seconds) {
  return when_idle(query, "advanced", [&] {
    const Slice slice = slice_of(inferences, seconds);
    return advance(*query, &slice);
  });
}

size_t mgu_result_count(const mgu_query* query) {
  return query != nullptr ? query->results.size() : 0;
}

const char* mgu_result_name(mgu_query* query, size_t n) {
  return guarded_value(mgu_query_engine(query), [&] {
    need_result(*query, n);
    return query->goal.results[n].c_str();
  });
}

const mgu_term* mgu_result(mgu_query* query, size_t n) {
  return guarded_value(mgu_query_engine(query), [&] {
    need_result(*query, n);
    if (!query->is_at_answer) misuse("the query does not stand at an answer");
    std::optional<Term>& result = query->results[n];
    if (!result) {
      // Asking for the first begins a conversion, so the host's time since the last is not charged.
      const detail::View first = query->run->result(0);
      result = detail::read_term(n == 0 ? first : query->run->result(n));
    }
    return lend(&*result);
  });
}
