// Terms are written straight from their blocks, so saving needs no heap.
//
// A compound that two cells of a block point to is written once, in an equation after the term, and
// a variable stands for it. That ends every cycle, and keeps the text in proportion to the block.
#include <charconv>
#include <cmath>

#include "interp/api/saving_format.hpp"
#include "runtime/term/number.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::detail::saving {
namespace {

/// A constant of more bytes than this is shared as a compound is.
constexpr std::size_t longest_repeated = 64;

/// The CRC-32 of zlib and PNG.
constexpr auto crc_table = [] {
  std::array<std::uint32_t, 256> table{};
  for (std::uint32_t byte = 0; byte < table.size(); ++byte) {
    std::uint32_t crc = byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? 0xedb88320 : 0);
    table.at(byte) = crc;
  }
  return table;
}();

}  // namespace

std::string end_mark(std::string_view lines) {
  std::uint32_t crc = UINT32_MAX;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (lines[at] == '\r' && lines.substr(at + 1).starts_with('\n')) continue;
    crc = crc_table[(crc ^ static_cast<unsigned char>(lines[at])) & 0xffU] ^ (crc >> 8U);
  }
  return std::string(last_words) + std::to_string(~crc) + ").";
}

Writer::Writer(const core::Symbols& symbols, core::Account& account, std::uint64_t random_state)
    : symbols_(symbols),
      account_(account),
      charge_(account, 0),
      variables_(account),
      compounds_(account),
      long_constants_(account),
      shared_(account),
      pending_(account) {
  put(first_words);
  number(version);
  put(").\nrandom(");
  number(random_state);
  put(").\n");
}

std::string Writer::finish() {
  put(end_mark(text_));
  return std::move(text_);
}

// ---- Records

void Writer::predicate(std::string_view module, std::string_view name, std::size_t arity) {
  put("predicate(");
  atom(module);
  put(",");
  atom(name_ = name);
  put(",");
  number(arity_ = arity);
  put(").\n");
}

void Writer::library(std::string_view name, std::size_t arity) {
  put("library(");
  atom(name_ = name);
  put(",");
  number(arity_ = arity);
  put(").\n");
}

void Writer::clause(std::span<const Cell> block, bool has_body) {
  begin_record(has_body ? "rule(" : "fact(", block);
  atom(name_);
  for (std::size_t n = 0; n < arity_; ++n) {
    put(n == 0 ? "(" : ",");
    term(block[n]);
  }
  if (arity_ > 0) put(")");
  if (has_body) {
    put(",");
    term(block[arity_]);
  }
  end_record();
}

void Writer::global(std::string_view name, std::span<const Cell> block) {
  begin_record("global(", block);
  atom(name);
  put(",");
  term(block[0]);
  end_record();
}

void Writer::begin_record(std::string_view kind, std::span<const Cell> block) {
  block_ = block;
  variables_.assign(block.size(), {});
  compounds_.assign(block.size(), {});
  if (long_constants_.size() > 0) long_constants_ = core::CellMap<Usage>(account_);
  shared_.clear();
  variable_count_ = 0;
  for (const Cell cell : block) {
    if (cell.is(core::Box::handle)) throw HandleFound();
    if (Usage* usage = usage_of(cell)) usage->is_repeated = std::exchange(usage->is_seen, true);
  }
  put(kind);
}

void Writer::end_record() {
  // NOLINTNEXTLINE(modernize-loop-convert): it may grow
  for (std::size_t n = 0; n < shared_.size(); ++n) {
    put(n == 0 ? ",['='(" : ",'='(");
    term(shared_[n]);
    put(",");
    term(shared_[n], true);
    put(")");
  }
  put(shared_.empty() ? ").\n" : "]).\n");
}

// ---- Terms

/// Null for what is always written in place.
Writer::Usage* Writer::usage_of(Cell cell) {
  if (cell.is_ref()) return &variables_[cell.offset()];
  if (cell.is_compound()) return &compounds_[cell.offset()];
  if (cell.is_functor() || !cell.has_symbol() || symbols_.text(cell).size() <= longest_repeated)
    return nullptr;
  return &long_constants_[cell];
}

/// With `defines`, the term itself is written out even if it is shared.
void Writer::term(Cell cell, bool defines) {
  do {
    if (std::exchange(defines, false) || !write_as_variable(cell)) open(cell);
  } while (continue_compound(cell));
}

bool Writer::write_as_variable(Cell cell) {
  Usage* usage = usage_of(cell);
  if (usage == nullptr || !usage->is_repeated) return false;
  if (usage->number == 0) {
    usage->number = ++variable_count_;
    if (!cell.is_ref()) shared_.push_back(cell);
  }
  put("V");
  number(usage->number);
  return true;
}

/// Writes a leaf, or the start of a compound.
void Writer::open(Cell cell) {
  const auto at = static_cast<std::uint32_t>(cell.offset());
  if (cell.is_ref()) {
    put("_");
  } else if (cell.is_list()) {
    put("[");
    pending_.push_back({Pending::head, at, 0});
  } else if (cell.is_structure()) {
    atom(symbols_.text(block_[at]));
    pending_.push_back(
        {Pending::first_argument, at + 1, at + 1 + static_cast<std::uint32_t>(block_[at].arity())});
  } else {
    constant(cell);
  }
}

/// Writes punctuation up to the next subterm, and gives that. Returns false if there is none.
bool Writer::continue_compound(Cell& next) {
  for (; !pending_.empty(); pending_.pop_back()) {
    Pending& rest = pending_.back();
    if (rest.kind == Pending::head) {
      rest.kind = Pending::tail;
    } else if (rest.kind == Pending::first_argument) {
      put("(");
      rest.kind = Pending::later_argument;
    } else if (rest.kind == Pending::later_argument) {
      put(rest.next == rest.end ? ")" : ",");
      if (rest.next == rest.end) continue;
    } else if (rest.kind == Pending::closing_bracket || block_[rest.next] == core::atoms::nil) {
      put("]");
      continue;
    } else if (const Cell tail = block_[rest.next];
               tail.is_list() && !usage_of(tail)->is_repeated) {
      put(",");
      rest.next = static_cast<std::uint32_t>(tail.offset());
    } else {
      put("|");
      rest.kind = Pending::closing_bracket;
    }
    next = block_[rest.next++];
    return true;
  }
  return false;
}

// ---- Constants

void Writer::constant(Cell cell) {
  if (cell == core::atoms::nil) {
    put("[]");
  } else if (cell.is_atom()) {
    atom(symbols_.text(cell));
  } else if (cell.is(core::types::string)) {
    quoted(symbols_.text(cell), '"');
  } else if (cell.is(core::types::real)) {
    real(core::float_value(symbols_, cell));
  } else if (cell.is_small()) {
    if (cell.small_value() < 0) put("-");
    number(static_cast<std::uint64_t>(std::abs(cell.small_value())));
  } else {
    big_integer(cell);
  }
}

// Hexadecimal takes linear time both ways.
void Writer::big_integer(Cell cell) {
  const auto [negative, limbs] = core::magnitude_of(symbols_, cell);
  if (negative) put("-");
  if (limbs.size() > 1) put("0x");
  number(limbs.back(), limbs.size() > 1 ? 16 : 10);
  for (std::size_t n = limbs.size() - 1; n > 0; --n) number(limbs[n - 1], 16, 16);
}

// The fewest digits that read back exactly. Prolog wants a fraction even before an exponent.
void Writer::real(double value) {
  if (std::isinf(value)) {
    put(value < 0 ? "-1.0Inf" : "1.0Inf");
    return;
  }
  std::array<char, 32> buffer{};
  const std::string_view text(
      buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr);
  const std::string_view mantissa = text.substr(0, text.find('e'));
  put(mantissa);
  if (mantissa.find('.') == std::string_view::npos) put(".0");
  put(text.substr(mantissa.size()));
}

void Writer::atom(std::string_view text) {
  const bool is_word =
      !text.empty() && is_lower(text[0]) && std::ranges::all_of(text, is_alphanumeric);
  is_word ? put(text) : quoted(text, '\'');
}

void Writer::quoted(std::string_view text, char quote) {
  put({&quote, 1});
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    const char32_t code = core::utf8::decode(text, at);
    if (is_plain(c) || c == '\\') {
      if (c == quote || c == '\\') put("\\");
      put({&c, 1});
    } else {
      put("\\x");
      number(code, 16);
      put("\\");
    }
  }
  put({&quote, 1});
}

void Writer::number(std::uint64_t value, int base, std::size_t least_digits) {
  std::array<char, 20> buffer{};
  const std::string_view digits(
      buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, base).ptr);
  for (std::size_t n = digits.size(); n < least_digits; ++n) put("0");
  put(digits);
}

void Writer::put(std::string_view text) {
  if (text_.size() + text.size() > charge_.bytes()) {
    const std::size_t more = text.size() + 4096;
    account_.require(more);
    charge_.add(more);
  }
  text_ += text;
}

}  // namespace mgu::detail::saving
