// How a C function becomes a predicate.
//
// The function reads and unifies its own arguments, so all that the engine needs from a declaration
// is the arity and the count of `+`. One with several solutions runs in Solutions::unify(), when
// the choice point is in place, so that backtracking undoes what it binds.
#include <algorithm>
#include <charconv>
#include <cstddef>
#include <forward_list>

#include "interp/c/boundary.hpp"

using namespace mgu;
using namespace mgu::c;
using detail::Binding;

namespace {

/// What the host gave. It keeps nothing of a call, so engines may share it.
struct Definition {
  Definition(mgu_predicate body, void* user_data, void (*destructor)(void*))
      : function(body), data(user_data), destroy(destructor) {}
  Definition(Definition&& other) noexcept
      : function(other.function),
        data(other.data),
        destroy(std::exchange(other.destroy, nullptr)),
        state_size(other.state_size),
        finish(other.finish) {}
  Definition& operator=(Definition&&) = delete;
  ~Definition() {
    if (destroy != nullptr) destroy(data);
  }

  mgu_predicate function;
  void* data;
  void (*destroy)(void*);
  std::size_t state_size = 0;
  void (*finish)(void*, void*) = nullptr;
  std::string declaration;
  std::size_t arity = 0;
  std::vector<std::size_t>
      places;  // of each argument in a detail::Call; empty if they are in order
};

}  // namespace

/// One run of the host's function, which gives at most one solution.
struct mgu_call {
  mgu_engine* engine;
  const Definition& definition;
  const detail::Call& call;
  void* state;
  std::forward_list<Term> arguments{};  // those that it has asked for
  bool unifies = true;
  std::exception_ptr raised{};  // by the engine, in a unification that it left half done
};

namespace {

/// Sets the arity and the places, and returns the count of inputs. The engine reads the declaration
/// in full, and refuses one that is malformed.
std::size_t read_shape(Definition& definition) {
  const std::string_view text = definition.declaration;
  if (!text.ends_with(')')) {
    std::from_chars(text.data() + (text.rfind('/') + 1), text.data() + text.size(),
                    definition.arity);
    return definition.arity;
  }
  std::string signs(text.substr(text.find('(') + 1));
  std::erase_if(signs, [](char sign) { return sign != '+' && sign != '-'; });
  const auto inputs = static_cast<std::size_t>(std::ranges::count(signs, '+'));
  std::size_t next_input = 0;
  std::size_t next_output = inputs;
  for (const char sign : signs)
    definition.places.push_back(sign == '+' ? next_input++ : next_output++);
  definition.arity = signs.size();
  return inputs;
}

struct Outcome {
  bool succeeds;
  bool is_last;
};

Outcome run(const Definition& definition, const detail::Call& call, void* state) {
  auto* engine = static_cast<mgu_engine*>(Binding::wrapper(call));
  mgu_call own{engine, definition, call, state};
  const std::uint64_t failures_before = engine->failure_count;
  const mgu_status status = definition.function(engine, &own, definition.data);
  if (own.raised) std::rethrow_exception(own.raised);
  switch (status) {
    case MGU_OK: return {own.unifies, true};
    case MGU_ANSWER: return {own.unifies, false};
    case MGU_DONE: return {false, true};
    case MGU_PAUSED:
      if (own.unifies) detail::pause_after_call(call.marshaller);
      return {own.unifies, false};
    case MGU_ERROR:
    case MGU_STOPPED:
    case MGU_MISUSE:
      if (engine->failure_count != failures_before)
        std::rethrow_exception(engine->failure.exception);
      misuse('`' + definition.declaration +
             "` returned a failure, but none of its calls had failed: use mgu_raise");
  }
  misuse('`' + definition.declaration + "` returned " + std::to_string(status) +
         ", which is not a status");
}

class Solutions final : public detail::Solutions {
 public:
  explicit Solutions(std::shared_ptr<const Definition> definition)
      : definition_(std::move(definition)),
        state_(definition_->state_size / sizeof(std::max_align_t) + 1) {
    std::ranges::fill(std::as_writable_bytes(std::span(state_)), std::byte());  // padding too
  }
  ~Solutions() override {
    if (definition_->finish != nullptr) definition_->finish(state_.data(), definition_->data);
  }

  bool advance() override { return !is_exhausted_; }
  bool unify(const detail::Call& call) override {
    const Outcome outcome = run(*definition_, call, state_.data());
    is_exhausted_ = outcome.is_last;
    return outcome.succeeds;
  }

 private:
  std::shared_ptr<const Definition> definition_;
  std::vector<std::max_align_t> state_;
  bool is_exhausted_ = false;
};

mgu_status define(mgu_engine* engine, const char* declaration, Definition given, bool has_several) {
  return guarded(engine, [&] {
    if (given.function == nullptr) reject_null("the function");
    const auto definition = std::make_shared<Definition>(std::move(given));
    definition->declaration = need(declaration, "the declaration");
    detail::HostPredicate predicate{};
    predicate.input_count = read_shape(*definition);
    predicate.arity = definition->arity;
    if (has_several) {
      predicate.each = [definition](const detail::Call&) {
        return std::make_unique<Solutions>(definition);
      };
    } else {
      predicate.once = [definition](const detail::Call& call) {
        return run(*definition, call, nullptr).succeeds;
      };
    }
    Binding::define(*engine->prolog, definition->declaration, std::move(predicate));
  });
}

mgu_engine* engine_of(const mgu_call* call) { return call != nullptr ? call->engine : nullptr; }

detail::Word argument_of(const mgu_call& call, std::size_t n) {
  const Definition& definition = call.definition;
  if (n >= definition.arity) reject_index("argument", n, 0, definition.arity);
  return call.call.args[definition.places.empty() ? n : definition.places[n]];
}

/// `make` gives any value that detail::put() takes.
template <class Make>
mgu_status unify(mgu_call* call, std::size_t n, Make make) {
  return guarded(engine_of(call), [&] {
    detail::Marshaller& marshaller = call->call.marshaller;
    const detail::Word argument = argument_of(*call, n);
    const detail::Word value = detail::put(marshaller, make());
    try {
      call->unifies = call->unifies && detail::unify_output(marshaller, argument, value);
    } catch (...) {
      call->unifies = false;
      call->raised = std::current_exception();
      throw;
    }
  });
}

}  // namespace

mgu_status mgu_define(mgu_engine* engine, const char* declaration, mgu_predicate function,
                      void* data, void (*destroy)(void* data)) {
  return define(engine, declaration, {function, data, destroy}, false);
}

mgu_status mgu_define_each(mgu_engine* engine, const char* declaration, mgu_predicate function,
                           size_t state_size, void (*finish)(void* state, void* data), void* data,
                           void (*destroy)(void* data)) {
  Definition definition(function, data, destroy);
  definition.state_size = state_size;
  definition.finish = finish;
  return define(engine, declaration, std::move(definition), true);
}

void* mgu_call_state(const mgu_call* call) { return call != nullptr ? call->state : nullptr; }

const mgu_term* mgu_argument(mgu_call* call, size_t n) {
  return guarded_value(engine_of(call), [&] {
    const detail::View view{&call->call.marshaller, argument_of(*call, n)};
    return lend(&call->arguments.emplace_front(detail::read_term(view)));
  });
}

mgu_status mgu_unify_atom(mgu_call* call, size_t n, const char* name) {
  return unify(call, n, [&] { return need(name, "the name"); });
}

mgu_status mgu_unify_integer(mgu_call* call, size_t n, int64_t value) {
  return unify(call, n, [&] { return value; });
}

mgu_status mgu_unify_double(mgu_call* call, size_t n, double value) {
  return unify(call, n, [&] { return value; });
}

mgu_status mgu_unify_string(mgu_call* call, size_t n, const char* text) {
  return unify(call, n, [&] { return string(need(text, "the text")); });
}

mgu_status mgu_unify_term(mgu_call* call, size_t n, const mgu_term* term) {
  return unify(call, n, [&] { return need_term(term); });
}
