// A row lists what was on the stack, the oldest first:
//
//   an environment   its Frame, then its live slots
//   a choice point   `;`, its alternative, the number of its cells, then those
//   a level          `!`, an environment, one of its slots, and the choice point to put there
//
// Levels come last, and name the others by their places in the list, counted from 1. Choice point 0
// is the newest when reinstating starts.
#include "runtime/tabling/continuations.hpp"

namespace mgu::core {
namespace {

constexpr std::array only_fails = {instruction(Opcode::trust_else), fail_code};

bool is(const Word* at, Opcode opcode) { return unfused(at->head.opcode) == opcode; }

bool has_no_alternative(const ChoicePoint& choice) {
  const Word* code = past_forwarding(choice.alternative);
  if (!is(code, Opcode::trust_else)) return false;
  ++code;
  while (is(code, Opcode::burn) || is(code, Opcode::poll_if_due)) ++code;
  return is(code, Opcode::fail);
}

/// The address that a slot holds, if it lies among the choice points from `newest` down to `base`.
const ChoicePoint* level_in(Cell slot, const ChoicePoint& newest, const ChoicePoint& base) {
  const Cell value = deref(slot);
  const auto* level = value.as_opaque<const ChoicePoint>();
  return value.is_small() && level >= &newest && level <= &base ? level : nullptr;
}

std::size_t number_in(Cell cell) { return static_cast<std::size_t>(cell.small_value()); }

}  // namespace

Continuations::Continuations(Account& account)
    : by_address_(account), frames_(account), addresses_(account), active_(account) {}

void Continuations::clear() {
  if (!frames_.empty()) *this = Continuations(*frames_.get_allocator().account);
}

// A call leaves every level in a slot, so the first use of one comes straight after its load.
const Continuations::Frame& Continuations::frame_at(Runtime& runtime, const Word* resume) {
  if (const Frame** known = by_address_.find(Cell::opaque(resume))) return **known;
  auto frame = std::make_unique<Frame>(Frame{resume, 0, false, Buffer<Slot>(runtime.account())});
  for (const std::uint16_t number : runtime.liveness(resume).slots)
    frame->slots.push_back({number, Use::term});
  for (const Word* at : reachable_code(resume)) {
    if (is(at, Opcode::foreign)) frame->ends_in_foreign = true;
    if (is(at, Opcode::store)) frame->size = std::max<std::size_t>(frame->size, at->head.a + 1);
    if (!is(at, Opcode::load)) continue;
    frame->size = std::max<std::size_t>(frame->size, at->head.b + 1);
    const auto slot = std::ranges::find(frame->slots, at->head.b, &Slot::number);
    if (slot == frame->slots.end() || at[1].head.a != at->head.a) continue;
    if (is(at + 1, Opcode::commit) || is(at + 1, Opcode::soft_cut)) slot->use = Use::commit;
    if (is(at + 1, Opcode::cut))
      slot->use = is(at + 2, Opcode::fail) && at == resume ? Use::cut_and_fail : Use::cut;
  }
  addresses_.push_back(Cell::opaque(resume));
  frames_.push_back(std::move(frame));
  return *(by_address_[Cell::opaque(resume)] = frames_.back().get());
}

void Continuations::append(const Active& active, Cells& row) {
  row.push_back(Cell::opaque(active.frame));
  for (const Slot slot : active.frame->slots)
    row.push_back(active.environment->slots()[slot.number]);
}

Continuations::Capture Continuations::capture(Machine& machine, const Word* delimiter,
                                              const ChoicePoint& base, Cells& row) {
  active_.clear();
  bool is_plain = true;
  const Word* resume = current(machine);
  for (Environment* environment = machine.registers_.environment;;
       resume = environment->continuation, environment = environment->parent) {
    resume = past_forwarding(resume);
    if (environment->parent == nullptr || resume == Machine::interrupt_return.data())
      return Capture::in_built_in;
    const Frame& frame = frame_at(machine.runtime(), resume);
    active_.push_back({environment, &frame});
    machine.heap().tick(active_.size());
    if (resume == delimiter) break;
    is_plain =
        is_plain && !frame.ends_in_foreign && std::ranges::none_of(frame.slots, [&](Slot slot) {
          return slot.use != Use::term || level_in(environment->slots()[slot.number],
                                                   machine.newest_choice(), base) != nullptr;
        });
  }
  if (!is_plain) return append_with_choice_points(machine, base, row);
  for (std::size_t n = active_.size(); n-- > 0;) append(active_[n], row);
  return Capture::plain;
}

// A body that was not compiled keeps its level as a plain integer. So any integer that is the
// address of a choice point counts as a level, as it does for Machine::cut_to_level().
Continuations::Capture Continuations::append_with_choice_points(Machine& machine,
                                                                const ChoicePoint& base,
                                                                Cells& row) const {
  struct Choice {
    ChoicePoint* point;
    bool is_needed;
    std::size_t place;
  };
  struct Level {
    std::size_t active;
    std::size_t slot;
    const Choice* choice;  // null for `base`
  };
  Account& account = machine.heap().account;
  WorkTable<Choice> choices(account);  // by address, so the newest first
  for (ChoicePoint* point = &machine.newest_choice(); point < &base; point = point->previous) {
    // One that holds cells and has no alternative belongs to a catch/3.
    choices.push_back({point, point->count != 0 && has_no_alternative(*point), 0});
    machine.heap().tick(choices.size());
  }

  WorkTable<Level> levels(account);
  for (std::size_t n = 0; n < active_.size(); ++n) {
    const auto [environment, frame] = active_[n];
    for (const Slot slot : frame->slots) {
      if (slot.use == Use::cut_and_fail) return Capture::in_condition;
      const ChoicePoint* level =
          level_in(environment->slots()[slot.number], machine.newest_choice(), base);
      const auto found = std::ranges::lower_bound(choices, level, std::less<>(), &Choice::point);
      if (found == choices.end() || found->point != level) {
        if (slot.use == Use::commit) return Capture::in_condition;
        if (slot.use == Use::cut || level == &base) levels.push_back({n, slot.number, nullptr});
        continue;
      }
      const Resource* resource = machine.resource_at(Cell::opaque(level));
      if (resource != nullptr && resource->is_gatherer) return Capture::in_built_in;
      if (frame->ends_in_foreign &&
          std::ranges::binary_search(machine.watches_, level, std::greater<>(),
                                     &Machine::Watch::choice))
        return Capture::in_built_in;
      if (slot.use == Use::commit && !has_no_alternative(*level)) return Capture::in_condition;
      found->is_needed = true;
      levels.push_back({n, slot.number, &*found});
    }
  }

  WorkTable<std::size_t> places(active_.size(), account);
  std::size_t place = 0;
  auto choice = choices.rbegin();
  const auto append_choices_older_than = [&](const void* address) {
    for (; choice != choices.rend() && static_cast<const void*>(choice->point) > address;
         ++choice) {
      if (!choice->is_needed) continue;
      ChoicePoint& point = *choice->point;
      const std::size_t count = has_no_alternative(point) ? point.count : 0;
      row.insert(row.end(), {atoms::semicolon,
                             Cell::opaque(count != 0 ? point.alternative : only_fails.data()),
                             Cell::small(count)});
      row.insert(row.end(), point.cells(), point.cells() + count);
      choice->place = ++place;
    }
  };
  for (std::size_t n = active_.size(); n-- > 0;) {
    append_choices_older_than(active_[n].environment);
    append(active_[n], row);
    places[n] = ++place;
  }
  append_choices_older_than(nullptr);
  for (const Level& level : levels) {
    row.insert(row.end(), {atoms::cut, Cell::small(places[level.active]), Cell::small(level.slot),
                           Cell::small(level.choice != nullptr ? level.choice->place : 0)});
  }
  return place == active_.size() && levels.empty() ? Capture::plain : Capture::with_choice_points;
}

void Continuations::reinstate(Machine& machine, std::span<const Cell> row) {
  // Only a row that ends in a level needs to know where each thing went.
  const bool has_levels = row.size() > 4 && row[row.size() - 4] == atoms::cut;
  WorkTable<void*> places(machine.heap().account);
  if (has_levels) places.push_back(&machine.newest_choice());
  machine.heap().spend(row.size());
  for (const Cell* at = row.data(); at != row.data() + row.size();) {
    const Cell kind = *at++;
    if (kind == atoms::cut) {
      static_cast<Cell*>(places[number_in(at[0])])[number_in(at[1])] =
          Cell::opaque(places[number_in(at[2])]);
      at += 3;
      continue;
    }
    // The stack has no test for room, and one call may use only so much of its margin.
    if (machine.stack_top() < machine.heap().top + Machine::margin_cells / 2) throw OutOfMemory();
    void* pushed = nullptr;
    if (kind == atoms::semicolon) {
      const std::size_t count = number_in(at[1]);
      ChoicePoint& choice = machine.push_choice(at[0].as_opaque<const Word>(), count);
      std::copy_n(at + 2, count, choice.cells());
      at += count + 2;
      pushed = &choice;
    } else {
      const Frame& frame = *kind.as_opaque<const Frame>();
      Cell* slots = machine.push_environment(frame.size, frame.resume);
      for (const Slot slot : frame.slots) slots[slot.number] = *at++;
      pushed = slots;
    }
    if (has_levels) places.push_back(pushed);
  }
}

}  // namespace mgu::core
