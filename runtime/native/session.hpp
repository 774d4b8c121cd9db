// One run of native code, and the C++ that it calls.
//
// Native code keeps the busiest registers of the machine in the processor's. It writes them back
// before any C++ runs, and leaves environments and choice points just as the dispatch loop would.
// So the collector needs no maps, and either can go on where the other has left off.
//
// No exception passes through native code, which has no unwinding tables. A helper catches it, and
// either unwinds the machine or has the session end.
#pragma once

#include <exception>

#include "runtime/machine/machine.hpp"
#include "runtime/native/context.hpp"

namespace mgu::core::native {

class Native;

/// Finds the native code for an address that the dispatch loop or C++ has stored, and the first
/// bytes of a name (lead_of_text()) by its index.
struct CodeCache {
  static constexpr std::size_t size = 1024;

  struct Entry {
    const Word* word = nullptr;
    const std::byte* code = nullptr;
  };

  struct Lead {
    std::uint64_t index = no_name;
    Cell lead = Cell::none();  // lead_of_text(), as a small integer
  };
  static constexpr std::uint64_t no_name = UINT64_MAX;

  Entry& entry_for(const Word* word, Mode mode) {
    return entries.at(mode == Mode::plain ? 0
                                          : 1)[reinterpret_cast<std::uintptr_t>(word) / 8 % size];
  }

  std::array<std::array<Entry, size>, 2> entries;
  std::array<Lead, size> leads;
};

/// The part of a Session that native code reads and writes.
struct SessionWords {
  CodeCache* cache;
  const Cell* heap_begin;
  const std::uint64_t* ground_bits;
  std::array<Cell, 2> temporaries;
  /// The index of a name that a comparison has just missed in the cache. Its step adds it.
  std::uint64_t name_without_lead = CodeCache::no_name;
};

struct Session : SessionWords {
  Machine& machine;
  Native& native;
  const std::byte& witness;  // see CodeSpace
  Exit exit = Exit::poll;
  bool hands_over = false;  // the dispatch loop is to go on
  std::exception_ptr exception{};
};

/// Where native code finds the machine's fields, counted from the machine.
struct Layout {
  explicit Layout(Machine& machine);

  std::ptrdiff_t next, continuation, environment, choice, cut_barrier, watched, structure, x;
  std::ptrdiff_t written, may_hold_variable;
  std::ptrdiff_t heap_top, collect_at, standalone, fuel, jumps, trail_top, heap_backtrack;
};

Registers& registers_of(Machine& machine);

/// A helper returns one of these, or else the address of the instruction to go on from.
namespace outcome {
constexpr std::uintptr_t went_on = 0;
constexpr std::uintptr_t failed = 1;  // or, for a test, did not hold
constexpr std::uintptr_t left = 2;    // the session ends
}  // namespace outcome

using Helper = std::uintptr_t (*)(Session&, const Word*) noexcept;

/// Does one instruction by its own step, as the dispatch loop would.
Helper step_helper(Opcode opcode, Mode mode);
/// Undoes the trail as far as the newest choice point.
std::uintptr_t undo_trail(Session& session, const Word*) noexcept;
/// Ends the session, with the machine at an instruction.
std::uintptr_t leave_to_poll(Session& session, const Word* next) noexcept;

/// Returns the code for a Stub, whose address has 1 added, or for an instruction; or else
/// outcome::left. native.cpp defines it.
std::uintptr_t find_code(Session& session, const Word* wanted) noexcept;

/// Makes the machine what the dispatch loop would have at an instruction, from what native code has
/// there in this context.
void hand_over(Machine& machine, const Word* next, const Context& context);

}  // namespace mgu::core::native
