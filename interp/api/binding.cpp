#include "mgu/binding.hpp"

#include "interp/api/goal.hpp"

namespace mgu::detail {

Binding::Compiled Binding::compile(Engine& engine, std::string_view goal) {
  Compiled compiled{engine.compile(runtime(goal), 0), {}, {}};
  const Signature& signature = compiled.prepared->signature;
  for (const auto& [position, number] : signature.parameters)
    compiled.parameters.push_back(number + 1);
  std::ranges::sort(compiled.parameters);
  for (const std::size_t position : signature.results)
    compiled.results.push_back(signature.names[position]);
  return compiled;
}

void Binding::define(Engine& engine, std::string_view declaration, HostPredicate predicate) {
  if (predicate.arity > core::max_procedure_arity) {
    throw Misuse('`' + std::string(declaration) + "` has more than " +
                 std::to_string(core::max_procedure_arity) + " arguments");
  }
  engine.add(declaration, std::move(predicate));
}

Limits Binding::limits(const Engine& engine) { return engine.state().limits(); }
void Binding::set_limits(Engine& engine, const Limits& limits) {
  engine.state().set_limits(limits);
}

void Binding::set_wrapper(Engine& engine, void* wrapper) { engine.state().wrapper = wrapper; }
void* Binding::wrapper(const Call& call) { return call.marshaller.engine->wrapper; }

}  // namespace mgu::detail
