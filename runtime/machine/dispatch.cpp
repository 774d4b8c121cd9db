// The dispatch loop. It is made from the lists of instructions and fusions, and the work is in
// steps/. Each handler ends in a jump of its own, which the processor predicts apart from the rest.
#include "runtime/database/fusions.hpp"
#include "runtime/machine/steps/calling.hpp"
#include "runtime/machine/steps/inspecting.hpp"
#include "runtime/machine/steps/unifying.hpp"

// clang-format off
// NOLINTBEGIN(bugprone-macro-parentheses)
#if defined(__GNUC__) && !defined(MGU_SWITCH_DISPATCH)
#define MGU_THREADED
#define DISPATCH() goto* handlers[static_cast<std::size_t>(in_register(r.p)->head.opcode)]
#else
#define DISPATCH() goto next_instruction
#endif

// A processor remembers thousands of branches, but only hundreds of jumps through a table.
#define EXPECT(name) if (r.p->head.opcode == Opcode::name) goto name

/// Does an instruction, and falls through if the next one is to follow.
#define STEP(name)                                                                       \
  {                                                                                      \
    constexpr Opcode opcode = Opcode::name;                                              \
    const bool wakes = follows_wake_ups<opcode> && r.must_wake();                        \
    const Flow flow = wakes ? r.leave(Exit::poll, r.p) : steps::name(r);                 \
    if (flow == Flow::fail) goto fail;                                                   \
    if (flow == Flow::leave) return r.exit;                                              \
    if (flow != Flow::next) {                                                            \
      if (flow == Flow::select && r.p->head.opcode <= Opcode::fail) goto select;         \
      if constexpr (opcode == Opcode::fail) goto retry;                                  \
      if constexpr (opcode == Opcode::end_write || opcode == Opcode::foreign ||           \
                    opcode == Opcode::retry_foreign) {                                    \
        EXPECT(proceed); EXPECT(execute);                                                \
      }                                                                                  \
      DISPATCH();                                                                        \
    }                                                                                    \
    r.p += size_of<opcode>;                                                               \
  }

namespace mgu::core {

/// Hides where a value came from, so that GCC keeps it and does not work it out again.
template <class Pointer>
MGU_HOT Pointer in_register(Pointer& value) {
  asm("" : "+r"(value));
  return value;
}

// The code for pairs is large and slow to compile, so the rare mode and slow builds do without it.
#if defined(__OPTIMIZE__) && !defined(MGU_INSTRUMENTED)
template <Mode M>
constexpr bool runs_pairs = M != Mode::attributed;
#else
template <Mode>
constexpr bool runs_pairs = false;
#endif

template <Opcode O>
constexpr std::size_t size_of = formats[static_cast<std::size_t>(O)].size();
template <Opcode O>
constexpr bool follows_wake_ups = formats[static_cast<std::size_t>(O)].flow == Format::wake;

template <Mode M>
Exit dispatch(Machine& machine) {
  using steps::Flow;
  steps::LoopIn<M> r{{machine}};

#ifdef MGU_THREADED
#define MGU_PLAIN(name, ...) &&name,
#define MGU_FUSED(first, second) &&first##_##second,
  static const void* const table[] = {MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED)};
  const void* const* handlers = table;
  in_register(handlers);
  DISPATCH();
#else
#define MGU_PLAIN(name, ...) case Handler::name: goto name;
#define MGU_FUSED(first, second) MGU_PLAIN(first##_##second, )
next_instruction:
  switch (static_cast<Handler>(r.p->head.opcode)) { MGU_INSTRUCTIONS(MGU_PLAIN) MGU_FUSIONS(MGU_FUSED) }
#endif

select:
  EXPECT(switch_key); EXPECT(try_clause); EXPECT(switch_clash); EXPECT(switch_tag);
  EXPECT(switch_compare); EXPECT(try_shallow);
  goto fail;
retry:
  EXPECT(trust_clause); EXPECT(retry_clause); EXPECT(trust_shallow);
  DISPATCH();

#define MGU_HANDLER(name, ...) name: STEP(name) DISPATCH();
  MGU_INSTRUCTIONS(MGU_HANDLER)

#define MGU_PAIR(first, second)                                                          \
  first##_##second:                                                                      \
  if constexpr (!runs_pairs<M>) goto first; else STEP(first)                             \
  goto second;
  MGU_FUSIONS(MGU_PAIR)
}
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

template Exit dispatch<Mode::plain>(Machine&);
template Exit dispatch<Mode::checked>(Machine&);
template Exit dispatch<Mode::attributed>(Machine&);

}  // namespace mgu::core
