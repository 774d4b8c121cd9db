// An operation loads its operands from the symbol table into Boost's cpp_int, and interns the
// result. Nothing can interrupt a call into Boost. So long products, quotients and conversions are
// split in halves until the pieces are short, and fuel is spent between them.
#include "runtime/arith/big.hpp"

#include <boost/multiprecision/cpp_int.hpp>
#include <charconv>
#include <cmath>

#include "runtime/term/fault.hpp"
#include "runtime/term/number.hpp"

namespace mgu::core::big {
namespace {

using Integer = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;
static_assert(sizeof(boost::multiprecision::limb_type) == sizeof(std::uint64_t));

// Operands up to these sizes go to Boost in one uninterrupted call.
constexpr std::size_t short_factor_bits = std::size_t{1} << 14U;
constexpr std::size_t short_quotient_bits = std::size_t{1} << 11U;

std::size_t bits(const Integer& value) {
  const std::size_t size = value.backend().size();
  return (size - 1) * 64 +
         static_cast<std::size_t>(std::bit_width(value.backend().limbs()[size - 1]));
}

/// A result may take a thirty-second of the cap: a longer one would take minutes to compute.
void require_bits(const Heap& heap, double count) {
  constexpr std::size_t max_bits = std::size_t{1} << 27U;
  if (count > static_cast<double>(std::min(max_bits, heap.account.limit() / 4)))
    throw resource_error(atoms::memory);
  heap.account.require(static_cast<std::size_t>(count) / 2);  // the result and three temporaries
}

Integer load(const Heap& heap, Cell integer) {
  if (integer.is_small()) return integer.small_value();
  const auto [negative, limbs] = magnitude_of(heap.symbols, integer);
  Integer value;
  const auto size = static_cast<unsigned>(limbs.size());
  value.backend().resize(size, size);
  std::ranges::copy(limbs, value.backend().limbs());
  value.backend().sign(negative);
  return value;
}

Cell save(Heap& heap, const Integer& value) {
  if (value.is_zero()) return Cell::small(0);
  const std::size_t size = value.backend().size();
  heap.spend(size * 4);
  const auto* limbs = reinterpret_cast<const std::uint64_t*>(value.backend().limbs());
  return make_integer(heap.symbols, {value.sign() < 0, {limbs, size}});
}

/// Cuts a natural number into its high part and its `low` lowest bits.
std::pair<Integer, Integer> split(const Integer& value, std::size_t low) {
  Integer high = value >> low;
  Integer rest = value - (high << low);
  return {std::move(high), std::move(rest)};
}

/// Karatsuba's method, for natural numbers.
Integer product(Heap& heap, const Integer& a, const Integer& b) {
  if (bits(a) < bits(b)) return product(heap, b, a);
  if (bits(a) <= short_factor_bits || bits(b) <= short_quotient_bits) {
    heap.spend(bits(a) / 64 * (bits(b) / 64) / 4);
    return a * b;
  }
  const std::size_t half = bits(a) / 128 * 64;
  const auto [a1, a0] = split(a, half);
  if (bits(b) <= half) return (product(heap, a1, b) << half) + product(heap, a0, b);
  const auto [b1, b0] = split(b, half);
  const Integer high = product(heap, a1, b1);
  const Integer low = product(heap, a0, b0);
  const Integer middle = product(heap, a1 + a0, b1 + b0) - high - low;
  return (((high << half) + middle) << half) + low;
}

/// The quotient and remainder of natural numbers, by halving the quotient.
std::pair<Integer, Integer> division(Heap& heap, const Integer& a, const Integer& b) {
  const std::size_t size = bits(a) - std::min(bits(a), bits(b));
  Integer quotient;
  Integer remainder;
  if (size <= short_quotient_bits) {
    heap.spend((size / 64 + 1) * (bits(a) / 64));
    divide_qr(a, b, quotient, remainder);
  } else if (bits(b) > size + 128) {
    // The leading bits decide the quotient to within one.
    const std::size_t ignored = bits(b) - size - 64;
    quotient = division(heap, a >> ignored, b >> ignored).first;
    for (remainder = a - product(heap, quotient, b); remainder.sign() < 0; --quotient)
      remainder += b;
  } else {
    const auto [high, low] = split(a, size / 2);
    const auto [upper, carry] = division(heap, high, b);
    std::tie(quotient, remainder) = division(heap, (carry << size / 2) + low, b);
    quotient += upper << size / 2;
  }
  return {std::move(quotient), std::move(remainder)};
}

Integer natural_power(Heap& heap, const Integer& base, std::uint64_t exponent) {
  Integer result = 1;
  for (std::uint64_t bit = std::bit_floor(exponent); bit != 0; bit >>= 1U) {
    result = product(heap, result, result);
    if ((exponent & bit) != 0) result = product(heap, result, base);
  }
  return result;
}

Integer with_sign(Integer magnitude, bool negative) {
  if (negative) magnitude.backend().negate();
  return magnitude;
}

Integer greatest_common_divisor(Heap& heap, Integer a, Integer b) {
  while (!b.is_zero()) a = std::exchange(b, division(heap, a, b).second);
  return a;
}

constexpr std::size_t digits_in_a_word = 12;  // in any radix up to 36

/// Converts between natural numbers and digits by halves.
class Radix {
 public:
  Radix(Heap& heap, unsigned radix) : heap_(heap), radix_(radix) {}

  /// Appends exactly `digits_in_a_word << level` digits.
  void write(const Integer& value, std::size_t level, std::string& text) {
    if (level == 0 || value.is_zero()) {
      std::array<char, 64> digits{};
      char* end = std::to_chars(digits.begin(), digits.end(), static_cast<std::uint64_t>(value),
                                static_cast<int>(radix_))
                      .ptr;
      text.append((digits_in_a_word << level) - static_cast<std::size_t>(end - digits.data()), '0');
      text.append(digits.data(), end);
      return;
    }
    const auto [high, low] = division(heap_, value, weight(level - 1));
    write(high, level - 1, text);
    write(low, level - 1, text);
  }

  Integer read(std::string_view digits) {
    if (digits.size() <= digits_in_a_word) {
      std::uint64_t value = 0;
      std::from_chars(digits.data(), digits.data() + digits.size(), value,
                      static_cast<int>(radix_));
      return value;
    }
    const std::size_t level = level_for(digits.size()) - 1;
    const std::size_t cut = digits.size() - (digits_in_a_word << level);
    const Integer high = read(digits.substr(0, cut));
    const Integer low = read(digits.substr(cut));
    return product(heap_, high, weight(level)) + low;
  }

  static std::size_t level_for(std::size_t digits) {
    return static_cast<std::size_t>(std::bit_width((digits - 1) / digits_in_a_word));
  }

 private:
  const Integer& weight(std::size_t level) {
    if (weights_.empty()) weights_.push_back(natural_power(heap_, radix_, digits_in_a_word));
    while (weights_.size() <= level)
      weights_.push_back(product(heap_, weights_.back(), weights_.back()));
    return weights_[level];
  }

  Heap& heap_;
  unsigned radix_;
  std::vector<Integer> weights_;
};

}  // namespace

Cell apply(Heap& heap, Operation operation, Cell a, Cell b) {
  const Integer x = load(heap, a);
  const Integer y = load(heap, b);
  const bool signs_differ = (x.sign() < 0) != (y.sign() < 0);
  const bool grows = operation == Operation::multiply;
  require_bits(heap, static_cast<double>(grows ? bits(x) + bits(y) : std::max(bits(x), bits(y))));
  switch (operation) {
    case Operation::add: return save(heap, x + y);
    case Operation::subtract: return save(heap, x - y);
    case Operation::multiply:
      return save(heap, with_sign(product(heap, abs(x), abs(y)), signs_differ));
    case Operation::quotient:
      return save(heap, with_sign(division(heap, abs(x), abs(y)).first, signs_differ));
    case Operation::remainder:
      return save(heap, with_sign(division(heap, abs(x), abs(y)).second, x.sign() < 0));
    case Operation::bit_and: return save(heap, x & y);
    case Operation::bit_or: return save(heap, x | y);
    case Operation::bit_xor: return save(heap, x ^ y);
    case Operation::gcd: break;
  }
  return save(heap, greatest_common_divisor(heap, abs(x), abs(y)));
}

Cell shift(Heap& heap, Cell integer, std::int64_t left) {
  const Integer value = load(heap, integer);
  if (value.is_zero()) return integer;
  if (left >= 0) {
    require_bits(heap, static_cast<double>(bits(value)) + static_cast<double>(left));
    return save(heap, value << static_cast<std::size_t>(left));
  }
  const std::size_t right = std::min(0 - static_cast<std::size_t>(left), bits(value));
  return save(heap, value.sign() > 0 ? value >> right : -((-value - 1) >> right) - 1);
}

Cell power(Heap& heap, Cell base, std::uint64_t exponent) {
  const Integer value = load(heap, base);
  const double base_bits = base.is_small() ? std::log2(std::abs(to_double(heap, base)))
                                           : static_cast<double>(bits(value));
  require_bits(heap, std::max(base_bits, 0.0) * static_cast<double>(exponent));
  const bool negative = value.sign() < 0 && exponent % 2 == 1;
  return save(heap, with_sign(natural_power(heap, abs(value), exponent), negative));
}

double to_double(Heap& heap, Cell integer) {
  if (integer.is_small()) return static_cast<double>(integer.small_value());
  const Integer value = load(heap, integer);
  // Keep 63 bits and a sticky one, so that the conversion rounds once and rightly.
  const std::size_t dropped = bits(value) - std::min<std::size_t>(bits(value), 63);
  const auto [high, low] = split(abs(value), dropped);
  const std::uint64_t leading = static_cast<std::uint64_t>(high) | (low.is_zero() ? 0U : 1U);
  return value.sign() * std::ldexp(static_cast<double>(leading), static_cast<int>(dropped));
}

Cell from_double(Heap& heap, double whole) {
  if (std::abs(whole) < 0x1p60) return Cell::small(static_cast<std::int64_t>(whole));
  int exponent = 0;
  const double mantissa = std::ldexp(std::frexp(whole, &exponent), 53);
  return shift(heap, Cell::small(static_cast<std::int64_t>(mantissa)), exponent - 53);
}

std::string to_digits(Heap& heap, Cell integer, unsigned radix) {
  if (integer.is_small()) {
    std::array<char, 66> digits;
    return {digits.data(), std::to_chars(digits.begin(), digits.end(), integer.small_value(),
                                         static_cast<int>(radix))
                               .ptr};
  }
  const Integer value = load(heap, integer);
  const auto count =
      static_cast<std::size_t>(static_cast<double>(bits(value)) / std::log2(radix)) + 2;
  heap.account.require(count * 3);
  std::string text;
  Radix(heap, radix).write(abs(value), Radix::level_for(count), text);
  return text.replace(0, text.find_first_not_of('0'), value.sign() < 0 ? "-" : "");
}

Cell from_digits(Heap& heap, std::string_view digits, unsigned radix) {
  require_bits(heap, static_cast<double>(digits.size()) * std::log2(radix));
  return save(heap, Radix(heap, radix).read(digits));
}

}  // namespace mgu::core::big
