// The dispatch loop. It is made from the lists of instructions and fusions, and the work is in
// steps/. Each handler ends in a jump of its own, which the processor predicts apart from the rest.
#include "runtime/database/fusions.hpp"
#include "runtime/machine/steps/calling.hpp"
#include "runtime/machine/steps/inspecting.hpp"
#include "runtime/machine/steps/unifying.hpp"

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)

// A build that studies the loop can define this, as tests/bench/count_runs.cpp does.
#ifndef MGU_AFTER_STEP
#define MGU_AFTER_STEP(opcode, flow)
#endif

#if defined(__GNUC__) && !defined(MGU_SWITCH_DISPATCH)
#define MGU_THREADED
#define DISPATCH() goto* handlers[handler_at<M>(in_register(r.p))]
#else
#define DISPATCH() goto next_instruction
#endif

// A processor remembers thousands of branches, but only hundreds of jumps through a table.
#define EXPECT(name) if (r.p->head.opcode == Opcode::name) goto name

/// Does an instruction, and falls through if the next one is to follow. `fused` says that this is
/// a copy of the step inside a fusion.
#define STEP(name, fused)                                                                \
  {                                                                                      \
    constexpr Opcode opcode = Opcode::name;                                              \
    if (follows_wake_ups<opcode> && r.must_wake()) goto wake;                            \
    r.in_fusion = fused;                                                                 \
    const Flow flow = steps::name(r);                                                    \
    if (flow == Flow::alone) goto name;                                                  \
    MGU_AFTER_STEP(opcode, flow);                                                        \
    if (flow == Flow::fail) goto fail;                                                   \
    if (flow == Flow::leave) goto leave_loop;                                            \
    if (flow != Flow::next) {                                                            \
      if (flow == Flow::select && r.p->head.opcode <= Opcode::fail) goto select;         \
      if constexpr (opcode == Opcode::fail) goto retry;                                  \
      if constexpr (opcode == Opcode::end_write || opcode == Opcode::foreign ||          \
                    opcode == Opcode::retry_foreign) {                                   \
        EXPECT(proceed); EXPECT(execute);                                                \
      }                                                                                  \
      DISPATCH();                                                                        \
    }                                                                                    \
    r.p += size_of<opcode>;                                                              \
  }

namespace mgu::core {

/// Hides where a value came from, so that GCC keeps it and does not work it out again.
template <class Pointer>
MGU_HOT Pointer in_register(Pointer& value) {
  asm("" : "+r"(value));
  return value;
}

/// How many fusions have code in each loop. The list starts with those that save most. The others
/// are done one instruction at a time, since their code is large and slow to compile.
consteval std::size_t fusions_in([[maybe_unused]] Mode mode) {
#if defined(__OPTIMIZE__) && !defined(MGU_INSTRUMENTED)
  if (mode == Mode::plain) return fusion_count;
  if (mode == Mode::checked) return 20;
#endif
  return 0;
}

consteval bool has_code(Mode mode, Handler fusion) {
  return static_cast<std::size_t>(fusion) < formats.size() + fusions_in(mode);
}

/// A fusion ends by going to the handler of its last instruction. The plain loop copies a short
/// one, which saves the jump and lets the processor predict each copy apart.
consteval bool copies_last_step(Mode mode, Opcode last) {
  using enum Opcode;
  constexpr std::array short_steps = {
      move, load, store, put_const, put_var, put_list, put_built, set_const, set_value, set_var,
      set_pointer, read_var, end_write, call, execute, proceed, leave};
  return mode == Mode::plain && std::ranges::count(short_steps, last) != 0;
}

/// A loop with no fusions has no entries for them in its table.
template <Mode M>
MGU_HOT std::size_t handler_at(const Word* p) {
  const auto opcode = static_cast<std::size_t>(p->head.opcode);
  return fusions_in(M) != 0 ? opcode : static_cast<std::size_t>(first_steps[opcode]);
}

template <Opcode O>
constexpr std::size_t size_of = formats[static_cast<std::size_t>(O)].size();
template <Opcode O>
constexpr bool follows_wake_ups = formats[static_cast<std::size_t>(O)].flow == Format::wake;

template <Mode M>
Exit dispatch(Machine& machine) {
  using steps::Flow;
  steps::LoopIn<M> r{{machine}};

#ifdef MGU_THREADED
#define MGU_LABEL(name, ...) &&name,
  const void* const* handlers = nullptr;
  if constexpr (fusions_in(M) != 0) {
    static const void* const table[] = {MGU_INSTRUCTIONS(MGU_LABEL) MGU_FUSIONS(MGU_LABEL, )};
    handlers = table;
  } else {
    static const void* const table[] = {MGU_INSTRUCTIONS(MGU_LABEL)};
    handlers = table;
  }
  in_register(handlers);
  DISPATCH();
#else
#define MGU_CASE(name, ...) case Handler::name: goto name;
next_instruction:
  switch (static_cast<Handler>(handler_at<M>(r.p))) {
    MGU_INSTRUCTIONS(MGU_CASE) MGU_FUSIONS(MGU_CASE, )
  }
#endif

select:
  EXPECT(switch_key); EXPECT(try_clause); EXPECT(switch_clash); EXPECT(switch_tag);
  EXPECT(switch_compare); EXPECT(try_shallow);
  goto fail;
retry:
  EXPECT(trust_clause); EXPECT(retry_clause); EXPECT(trust_shallow);
  DISPATCH();
wake:
  r.leave(Exit::poll, r.p);
leave_loop:
  return r.exit;

#define MGU_PLAIN(name, ...) name: STEP(name, false) DISPATCH();
  MGU_INSTRUCTIONS(MGU_PLAIN)

#define MGU_STEP(name) if constexpr (is_fused) STEP(name, true) else goto name;
#define MGU_FUSED(name, steps, last)                                                     \
  [[maybe_unused]] name: {                                                               \
    constexpr bool is_fused = has_code(M, Handler::name);                                \
    steps                                                                                \
    if constexpr (copies_last_step(M, Opcode::last)) { MGU_STEP(last) DISPATCH(); }      \
    goto last;                                                                           \
  }
  MGU_FUSIONS(MGU_FUSED, MGU_STEP)
}
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

template Exit dispatch<Mode::plain>(Machine&);
template Exit dispatch<Mode::checked>(Machine&);
template Exit dispatch<Mode::attributed>(Machine&);

}  // namespace mgu::core
