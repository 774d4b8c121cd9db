// The third pass gives each virtual register a real one, by graph colouring.
//
// A backward pass finds the registers that are live at each instruction; one is enough, since jumps
// go forward. Two registers conflict if one is set while the other is live, and are partners if one
// is moved to the other. A forward pass then gives each the colour of a partner if no conflict
// forbids it, and that move goes. So do instructions with no effect but a result that is not read.
//
// Nothing is spilled: a clause that runs out of registers is TooLarge. In a shallow clause the
// arguments count as live up to its cut, so nothing overwrites them.
#include <algorithm>

#include "interp/compile/passes.hpp"

namespace mgu::core::compile {
namespace {

using Live = std::vector<Register>;

void insert(Live& live, Register reg) {
  const auto at = std::ranges::lower_bound(live, reg);
  if (at == live.end() || *at != reg) live.insert(at, reg);
}

bool is_pure(Opcode opcode) {
  return opcode == Opcode::move || opcode == Opcode::load || opcode == Opcode::put_const ||
         opcode == Opcode::put_var || opcode == Opcode::read_var || opcode == Opcode::get_level;
}

template <class Visit>
void for_each_field(Instruction& instruction, Format::Operand kind, Visit visit) {
  for (std::size_t n = 0; n < instruction.fields.size(); ++n) {
    if (format_of(instruction.opcode).fields.at(n) == kind) visit(instruction.fields.at(n));
  }
}

class Allocator {
 public:
  explicit Allocator(Program& program)
      : program_(program), nodes_(program.registers - register_count), at_label_(program.labels) {}

  void run() {
    auto& instructions = program_.instructions;
    const auto first_cut = std::ranges::find(instructions, Opcode::neck_cut, &Instruction::opcode);
    for (auto at = instructions.end(); at != instructions.begin();) {
      step_back(*--at);
      if (at != first_cut || !program_.is_shallow) continue;
      for (Register arg = 0; arg < program_.arity; ++arg) insert(live_, arg);
      pinned_ = true;
    }
    for (Instruction& instruction : instructions) {
      if (instruction.is_label || instruction.is_dead) continue;
      for (const auto kind : {Format::in, Format::out}) {
        for_each_field(instruction, kind, [this](Register& reg) { reg = colour(reg); });
      }
      instruction.is_dead =
          instruction.opcode == Opcode::move && instruction.fields[0] == instruction.fields[1];
    }
  }

 private:
  static constexpr Register uncoloured = UINT32_MAX;

  struct Node {
    std::vector<Register> conflicts;
    std::vector<Register> partners;  // in moves, the latest first
    Register colour = uncoloured;
  };

  Node* node(Register reg) {
    return reg < register_count ? nullptr : &nodes_[reg - register_count];
  }
  Register colour_of(Register reg) { return reg < register_count ? reg : node(reg)->colour; }

  void relate(std::vector<Register> Node::* list, Register a, Register b) {
    if (Node* first = node(a)) (first->*list).push_back(b);
    if (Node* second = node(b)) (second->*list).push_back(a);
  }

  void step_back(Instruction& instruction) {
    if (instruction.is_label) {
      at_label_[instruction.label] = live_;
      return;
    }
    if (format_of(instruction.opcode).flow == Format::stop) live_.clear();
    for (const Label label : {instruction.label, instruction.on_failure}) {
      for (const Register reg : at_label_[label]) insert(live_, reg);
    }
    for (Register arg = 0; pinned_ && arg < program_.arity; ++arg) insert(live_, arg);
    const auto [a, b, c] = instruction.fields;
    if (is_pure(instruction.opcode) && !std::ranges::binary_search(live_, a)) {
      instruction.is_dead = true;
      return;
    }

    const bool is_move = instruction.opcode == Opcode::move;
    if (is_move) relate(&Node::partners, a, b);
    for_each_field(instruction, Format::out, [this](Register reg) { insert(live_, reg); });
    for_each_field(instruction, Format::out, [&, source = b](Register reg) {
      for (const Register other : live_) {
        if (other != reg && !(is_move && other == source)) relate(&Node::conflicts, reg, other);
      }
    });
    for_each_field(instruction, Format::out, [this](Register reg) { std::erase(live_, reg); });
    for_each_field(instruction, Format::in, [this](Register reg) { insert(live_, reg); });
    if (instruction.opcode == Opcode::call || instruction.opcode == Opcode::execute) {
      const auto arity = static_cast<Register>(instruction.word.predicate->arity());
      for (Register arg = 0; arg < arity; ++arg) insert(live_, arg);
      first_temporary_ = std::max(first_temporary_, arity);
    }
  }

  Register colour(Register reg) {
    Node* own = node(reg);
    if (own == nullptr) return reg;
    if (own->colour != uncoloured) return own->colour;
    std::bitset<register_count> taken;
    for (const Register other : own->conflicts) {
      if (const Register used = colour_of(other); used != uncoloured) taken.set(used);
    }
    std::vector<Register> wishes(own->partners.rbegin(), own->partners.rend());
    for (const Register partner : own->partners) {
      if (const Node* next = node(partner))
        wishes.insert(wishes.end(), next->partners.begin(), next->partners.end());
    }
    for (const Register wish : wishes) {
      if (const Register wanted = colour_of(wish); wanted != uncoloured && !taken.test(wanted))
        return own->colour = wanted;
    }
    for (Register free = first_temporary_; free < spare_register; ++free) {
      if (!taken.test(free)) return own->colour = free;
    }
    throw TooLarge();
  }

  Program& program_;
  std::vector<Node> nodes_;
  std::vector<Live> at_label_;
  Live live_;
  bool pinned_ = false;  // before the cut of a shallow clause, on every path
  Register first_temporary_ = static_cast<Register>(program_.arity);
};

}  // namespace

void allocate_registers(Program& program) { Allocator(program).run(); }

}  // namespace mgu::core::compile
