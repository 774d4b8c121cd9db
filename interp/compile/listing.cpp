// Code as text, for '$instructions'/2. A line has the offset in words, the name and the operands.
// `@N` is a label, and a final `+` marks the first instruction of a fused run.
#include "interp/compile/compiler.hpp"

namespace mgu::core {
namespace {

std::string describe(const Symbols& symbols, Cell cell) {
  if (cell.is_small()) return std::to_string(cell.small_value());
  if (cell.is_functor())
    return std::string(symbols.text(cell)) + '/' + std::to_string(cell.arity());
  if (cell.is(types::atom | types::string)) return std::string(symbols.text(cell));
  return cell.is(types::number) ? "<number>" : "<handle>";
}

std::string describe(const Symbols& symbols, const Code& code, Format::Operand kind, Word word) {
  switch (kind) {
    case Format::cell: return describe(symbols, word.cell);
    case Format::pred: return describe(symbols, word.predicate->functor);
    case Format::function: return std::string(std::string_view(word.function->name));
    case Format::data: return "...";
    default:
      return word.label == &fail_code ? "fail"
                                      : '@' + std::to_string(word.label - code.words.data());
  }
}

}  // namespace

std::string list_code(const Symbols& symbols, const Code& code) {
  std::string text;
  for (std::size_t at = 0; at < code.instruction_words;) {
    const Word::Head head = code.words[at].head;
    const Format& format = format_of(head.opcode);
    text += std::to_string(at) + ' ' + std::string(name_of(head.opcode));
    const std::array fields = {head.a, head.b, head.c};
    for (std::size_t n = 0; n < fields.size(); ++n) {
      const Format::Operand kind = format.fields.at(n);
      if (kind == Format::no || kind == Format::data ||
          (kind == Format::in && fields.at(n) == spare_register))
        continue;
      text += ' ';
      if (kind != Format::num) text += kind == Format::in || kind == Format::out ? 'x' : 'y';
      text += std::to_string(fields.at(n));
    }
    ++at;
    for (const Format::Operand kind : format.words) {
      if (kind != Format::no) text += ' ' + describe(symbols, code, kind, code.words[at++]);
    }
    text += unfused(head.opcode) == head.opcode ? "\n" : " +\n";
  }
  return text;
}

}  // namespace mgu::core
