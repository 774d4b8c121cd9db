// Big integers to digits and back.
//
// A word is as many digits as always fit a limb, and a block is a few words. A block is converted a
// word at a time. A longer number is cut in halves, with a division or a product at each cut.
#include <bit>
#include <charconv>
#include <cmath>

#include "runtime/arith/big.hpp"
#include "runtime/arith/natural.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core::big {
namespace {

using limbs::Limb;
using limbs::trimmed;
using limbs::View;
using natural::Scratch;

constexpr std::size_t longest_block = 16;  // in words

/// The largest power of a radix that fits a limb.
struct Word {
  explicit Word(unsigned radix) {
    for (Limb next = 0; !__builtin_mul_overflow(weight, radix, &next); weight = next) ++digits;
  }

  Limb weight = 1;
  std::size_t digits = 0;
};

/// Converts numbers of up to a given number of digits. At level n, a number has 2^n blocks.
class Radix {
 public:
  Radix(Heap& heap, unsigned radix, std::size_t digits)
      : heap_(heap),
        radix_(static_cast<int>(radix)),
        word_(radix),
        levels_(static_cast<std::size_t>(std::bit_width(digits / word_.digits / longest_block))),
        block_((digits / word_.digits >> levels_) + 1),
        weights_(heap, words()) {
    if (levels_ == 0) return;
    Limb* first = weight(0).data();
    first[0] = word_.weight;
    for (std::size_t n = 1; n < block_; ++n)
      first[n] = limbs::multiply_by_limb(first, {first, n}, word_.weight);
    for (std::size_t level = 1; level < levels_; ++level)
      natural::multiply(heap, weight(level), weight(level - 1), weight(level - 1));
  }

  std::size_t levels() const { return levels_; }
  std::size_t words() const { return block_ << levels_; }
  std::size_t digits_at(std::size_t level) const { return word_.digits * block_ << level; }

  /// Writes the digits that end at `end`, over text that is all zeros.
  void write(View value, std::size_t level, char* end) {
    if (level > 0) {
      const natural::Division halves(heap_, value, trimmed(weight(level - 1)));
      write(halves.remainder, level - 1, end);
      write(halves.quotient, level - 1, end - digits_at(level - 1));
      return;
    }
    std::array<Limb, longest_block> rest;
    for (; !value.empty(); end -= word_.digits) {
      const Limb word = limbs::divide_by_limb(rest.data(), value, word_.weight);
      value = trimmed({rest.data(), value.size()});
      std::array<char, 64> digits;
      std::copy_backward(digits.data(),
                         std::to_chars(digits.begin(), digits.end(), word, radix_).ptr, end);
    }
  }

  /// Fills a limb of `out` for each word of the level.
  void read(std::string_view digits, std::size_t level, Limb* out) {
    const std::size_t size = block_ << level;
    if (level > 0) {
      const std::size_t cut = digits.size() - std::min(digits.size(), digits_at(level - 1));
      const Scratch half(heap_, size / 2);
      heap_.spend(digits.size());
      read(digits.substr(0, cut), level - 1, half.data());
      natural::multiply(heap_, {out, size}, half.all(), weight(level - 1));
      read(digits.substr(cut), level - 1, half.data());
      limbs::add(out, {out, size}, half.all());
      return;
    }
    std::fill_n(out, size, 0);
    for (std::size_t n = 0; !digits.empty(); ++n) {
      const std::size_t count = (digits.size() - 1) % word_.digits + 1;
      Limb word = 0;
      std::from_chars(digits.data(), digits.data() + count, word, radix_);
      out[n] = limbs::multiply_by_limb(out, {out, n}, word_.weight, word);
      digits.remove_prefix(count);
    }
  }

 private:
  /// The radix to the power of digits_at(level).
  std::span<Limb> weight(std::size_t level) const {
    return weights_.all().subspan(block_ << level, block_ << level);
  }

  Heap& heap_;
  int radix_;
  Word word_;
  std::size_t levels_;
  std::size_t block_;  // in words
  Scratch weights_;
};

}  // namespace

std::string to_digits(Heap& heap, Cell integer, unsigned radix) {
  if (integer.is_small()) {
    std::array<char, 66> digits;
    return {digits.data(), std::to_chars(digits.begin(), digits.end(), integer.small_value(),
                                         static_cast<int>(radix))
                               .ptr};
  }
  const auto [negative, value] = magnitude_of(heap.symbols, integer);
  const auto count =
      static_cast<std::size_t>(static_cast<double>(value.size() * 64) / std::log2(radix)) + 2;
  const Charge for_text(heap.account, count);
  Radix converter(heap, radix, count);
  std::string text(count, '0');
  converter.write(value, converter.levels(), text.data() + count);
  text.replace(0, text.find_first_not_of('0'), negative ? "-" : "");
  return text;
}

Cell from_digits(Heap& heap, std::string_view digits, unsigned radix) {
  require_bits(heap, static_cast<double>(digits.size()) * std::log2(radix));
  Radix converter(heap, radix, digits.size());
  const Scratch value(heap, converter.words());
  converter.read(digits, converter.levels(), value.data());
  return make_integer(heap.symbols, {false, trimmed(value.all())});
}

}  // namespace mgu::core::big
