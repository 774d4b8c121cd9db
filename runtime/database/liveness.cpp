// The usual backward data-flow analysis, over the code that can be reached from an address.
//
// Jumps on a clause's main line only go forward, so one backward pass is enough. A write stream
// jumps back, but it reads and sets the same registers as its read stream, so it is passed over.
#include "runtime/database/liveness.hpp"

#include <algorithm>
#include <map>

#include "runtime/database/predicate.hpp"

namespace mgu::core {
namespace {

/// A set of registers or slots, in order. Few are live at once.
struct Numbers {
  void insert(std::uint16_t number) {
    const auto place = std::ranges::lower_bound(all, number);
    if (place == all.end() || *place != number) all.insert(place, number);
  }
  void erase(std::uint16_t number) { std::erase(all, number); }

  std::vector<std::uint16_t> all;
};

struct State {
  Numbers registers;
  Numbers slots;
  bool needs_continuation = false;  // it reads the register CP as it stands

  void merge(const State& other) {
    for (const std::uint16_t number : other.registers.all) registers.insert(number);
    for (const std::uint16_t number : other.slots.all) slots.insert(number);
    needs_continuation = needs_continuation || other.needs_continuation;
  }
};

/// Turns what is live after an instruction into what is live before it.
void step_back(const Word* at, State& state) {
  const Format& format = format_of(at->head.opcode);
  const std::array fields = {at->head.a, at->head.b, at->head.c};
  for (std::size_t n = 0; n < fields.size(); ++n) {
    if (format.fields.at(n) == Format::out) state.registers.erase(fields.at(n));
    if (format.fields.at(n) == Format::save) state.slots.erase(fields.at(n));
  }
  for (std::size_t n = 0; n < fields.size(); ++n) {
    if (format.fields.at(n) == Format::in) state.registers.insert(fields.at(n));
    if (format.fields.at(n) == Format::read) state.slots.insert(fields.at(n));
  }
  const Opcode opcode = unfused(at->head.opcode);
  if (opcode == Opcode::call || opcode == Opcode::execute) {
    for (std::size_t n = 0; n < at[1].predicate->arity(); ++n) {
      state.registers.insert(static_cast<std::uint16_t>(n));
    }
  }
  if (opcode == Opcode::allocate || opcode == Opcode::execute || opcode == Opcode::proceed) {
    state.needs_continuation = true;
  }
  if (opcode == Opcode::deallocate) state.needs_continuation = false;
}

}  // namespace

const Word* label_of(const Word* at) {
  const Format& format = format_of(at->head.opcode);
  if (format.words[0] == Format::label) return at[1].label;
  return format.words[1] == Format::label ? at[2].label : nullptr;
}

std::vector<const Word*> reachable_code(const Word* start) {
  std::vector<const Word*> reachable;
  std::vector<const Word*> labels;
  for (const Word* at = start; at != nullptr;) {
    reachable.push_back(at);
    if (const Word* label = label_of(at); label != nullptr && label != &fail_code)
      labels.push_back(label);
    const Format& format = format_of(at->head.opcode);
    if (format.flow != Format::stop) {
      at += format.size();
    } else {
      std::erase_if(labels, [at](const Word* label) { return label <= at; });
      at = labels.empty() ? nullptr : std::ranges::min(labels);
    }
  }
  return reachable;
}

Liveness find_liveness(const Word* start) {
  std::vector<const Word*> reachable = reachable_code(start);
  std::map<const Word*, State> at_labels;
  for (const Word* at : reachable) {
    if (const Word* label = label_of(at); label != nullptr && label != &fail_code) at_labels[label];
  }
  State state;
  std::ranges::reverse(reachable);
  for (const Word* at : reachable) {
    if (format_of(at->head.opcode).flow == Format::stop) state = {};
    if (const auto target = at_labels.find(label_of(at)); target != at_labels.end()) {
      state.merge(target->second);
    }
    step_back(at, state);
    if (const auto here = at_labels.find(at); here != at_labels.end()) here->second.merge(state);
  }
  return {std::move(state.registers.all), std::move(state.slots.all), !state.needs_continuation};
}

}  // namespace mgu::core
