// How to write a built-in.
//
// It is a function of a Call and its dereferenced arguments, and a row in the table that ends its
// file. The signature gives the arity:
//
//   bool atom_length(Call call, Cell atom, Cell length) {
//     const TextArgument text = need_atom_text(call, atom);
//     allow_natural(call, length);
//     return call.unify(length, Cell::small(text.length()));
//   }
//
//   constexpr std::array table = {builtin<atom_length>("atom_length")};
//
// A new file's table is listed in builtins.cpp, or in its part's file under interp/parts/. Then
// give the predicate a line in docs/predicates.md and cases in tests/cases/.
//
// The rules. Builds with checks assert them, and verify the heap (runtime/machine/verifier.hpp).
//
// 1. Return false to fail; backtracking undoes what was bound. Throw a Fault to raise: the file
//    arguments.hpp has the checks that raise ISO's errors.
// 2. Allocate at any time. Nothing is collected while a built-in runs, so its cells stay good.
//    Any allocation, and spend() or tick(), may throw: leave the engine sound if one does.
// 3. Fill each cell that allocate() or new_compound() gives, and pass a term through Heap::embed()
//    to put it there. make() and make_list() do both.
// 4. Bind only through unify(), or through the Store. A variable that is marked for a walk must be
//    put back, as VariableNumbers does.
// 5. Keep no cell after returning: the collector moves terms and sweeps symbols. To keep a term,
//    pass it to push_retry() or then(), or copy it to a Block that a Resource or an Extension
//    marks.
// 6. Call spend() or tick() in proportion to any long work, so that limits can stop it. Keep what
//    grows with the arguments in Cells, a WorkTable or a Text (interp/io/charset.hpp), which the
//    memory cap counts.
// 7. Take a Control in place of a Call to leave a choice point, run a goal, load, or change the
//    Mode. A clause may call one that takes a Call in line, and trusts it to do none of those.
#pragma once

#include "interp/builtins/call.hpp"

namespace mgu::core {

namespace detail {

template <auto Function>
struct Signature;

template <class First, class... Args, bool (*Function)(First, Args...)>
struct Signature<Function> {
  static constexpr std::uint32_t arity = sizeof...(Args);
  static constexpr Builtin::Kind kind =
      std::same_as<First, Control> ? Builtin::control : Builtin::simple;

  static bool run(Machine& machine, Cell* args) {
    [[maybe_unused]] const Mode mode = machine.store().mode();
    const bool succeeds = spread(machine, args, std::index_sequence_for<Args...>());
    MGU_ASSERT(kind == Builtin::control || machine.store().mode() == mode);
    MGU_ASSERT(!machine.heap().has_pending_work());
    return succeeds;
  }

  template <std::size_t... N>
  [[gnu::always_inline]] static bool spread(Machine& machine, [[maybe_unused]] Cell* args,
                                            std::index_sequence<N...>) {
    return Function(First(machine), deref(args[N])...);
  }
};

}  // namespace detail

/// A function of that form as the machine calls it, for push_retry() and then().
template <auto Function>
constexpr Foreign foreign = detail::Signature<Function>::run;

/// A row of a table. `meta_modes` are as Predicate has them, for one that takes goals.
template <auto Function>
constexpr Builtin builtin(ShortName name, const char* meta_modes = nullptr) {
  using Form = detail::Signature<Function>;
  return {name, Form::run, Form::arity, Form::kind, meta_modes};
}

/// A row for a function that needs the Machine itself, as those of tabling do. Its arguments come
/// as they are, so it must dereference them.
template <Foreign Function, std::uint32_t Arity>
constexpr Builtin raw_builtin(ShortName name, const char* meta_modes = nullptr) {
  return {name, Function, Arity, Builtin::control, meta_modes};
}

/// The core's built-ins and Prolog files.
const Part& core_part();

}  // namespace mgu::core
