// The last pass lays the instructions out as words, and turns labels into addresses:
//
//   | the main line | the write streams | the blocks of ground terms |
//
// So matching a bound argument runs straight through, and only building for an unbound one jumps.
// The machine does not test for room as it builds, so a clause that builds much gets a `burn` at
// its start and wherever it resumes. N disjunctions in a row give 2^N paths that may make no call,
// so a clause with many gets a `poll_if_due` wherever it backtracks.
#include "interp/compile/passes.hpp"
#include "runtime/database/fusions.hpp"

namespace mgu::core::compile {
namespace {

constexpr std::ptrdiff_t most_choices_without_polls = 5;

/// At least as many cells as an instruction puts on the heap or the stack.
std::size_t growth(const Instruction& instruction) {
  switch (instruction.opcode) {
    case Opcode::set_const:
    case Opcode::set_value:
    case Opcode::set_var:
    case Opcode::set_pointer:
    case Opcode::get_struct: return 1;
    case Opcode::put_var:
    case Opcode::put_list:
    case Opcode::get_list_new:
    case Opcode::get_list_value:
    case Opcode::get_list_const: return 2;
    case Opcode::get_unary:
    case Opcode::get_binary: return 3;
    case Opcode::try_else: return 8;
    default: return 0;
  }
}

class Emitter {
 public:
  Emitter(Heap& heap, const Program& program)
      : heap_(heap), program_(program), positions_(program.labels), streams_(program.labels) {}

  std::vector<Cell> run(Code& code) {
    std::size_t cells = 0;
    for (const Instruction& instruction : program_.instructions) cells += growth(instruction);
    const bool burns = cells > cells_between_polls;
    const bool polls = std::ranges::count(program_.instructions, Opcode::try_else,
                                          &Instruction::opcode) > most_choices_without_polls;

    if (burns) add({.opcode = Opcode::burn});
    for (const Instruction& instruction : program_.instructions) {
      if (instruction.is_label) positions_[instruction.label] = words_.size();
      if (instruction.is_label || instruction.is_dead || instruction.in_write_stream) continue;
      add(instruction);
      if (burns && (instruction.opcode == Opcode::call || instruction.opcode == Opcode::trust_else))
        add({.opcode = Opcode::burn});
      if (polls && instruction.opcode == Opcode::trust_else) add({.opcode = Opcode::poll_if_due});
    }
    for (const Instruction& instruction : program_.instructions) {
      if (instruction.in_write_stream) {
        add(instruction);
      } else if (instruction.opcode == Opcode::get_struct ||
                 instruction.opcode == Opcode::get_list) {
        streams_[instruction.label] = words_.size();
      }
    }
    fuse_pairs();
    link(code);
    return std::move(goals_);
  }

 private:
  /// A word that link() must fill with an address.
  struct Reference {
    std::size_t at;
    Format::Operand kind;
    Label label;
  };

  void add(const Instruction& source) {
    starts_.push_back(words_.size());
    goals_.push_back(source.goal);
    words_.push_back(
        instruction(source.opcode, source.fields[0], source.fields[1], source.fields[2]));
    for (const Format::Operand kind : format_of(source.opcode).words) {
      if (kind == Format::label || kind == Format::stream || kind == Format::block) {
        references_.push_back({words_.size(), kind, source.label});
      }
      if (kind != Format::no) words_.push_back(source.word);
    }
  }

  void fuse_pairs() {
    std::vector<Opcode> opcodes(starts_.size());
    for (std::size_t n = 0; n < starts_.size(); ++n) opcodes[n] = words_[starts_[n]].head.opcode;
    fuse(opcodes);
    for (std::size_t n = 0; n < starts_.size(); ++n) words_[starts_[n]].head.opcode = opcodes[n];
  }

  /// Appends the size of a term's block and then its cells, and returns where the size is.
  std::size_t add_block(Cell term) {
    const Block block = store_term(heap_, term);
    words_.push_back({.cell = Cell::small(block.size())});
    for (const Cell cell : block) words_.push_back({.cell = cell});
    return words_.size() - block.size() - 1;
  }

  void link(Code& code) {
    code.instruction_words = words_.size();
    std::vector<std::size_t> targets;
    for (const auto& [at, kind, label] : references_) {
      if (kind == Format::block) {
        targets.push_back(add_block(words_[at].cell));
      } else {
        targets.push_back(kind == Format::stream ? streams_[label] : positions_[label]);
      }
    }
    code.words.assign(words_.begin(), words_.end());
    for (std::size_t n = 0; n < targets.size(); ++n) {
      const bool fails = references_[n].kind == Format::label && references_[n].label == fail_label;
      code.words[references_[n].at].label = fails ? &fail_code : code.words.data() + targets[n];
    }
  }

  Heap& heap_;
  const Program& program_;
  std::vector<Word> words_;
  std::vector<Cell> goals_;
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> positions_;
  std::vector<std::size_t> streams_;
  std::vector<Reference> references_;
};

}  // namespace

std::vector<Cell> emit(Heap& heap, const Program& program, Code& code) {
  return Emitter(heap, program).run(code);
}

}  // namespace mgu::core::compile
