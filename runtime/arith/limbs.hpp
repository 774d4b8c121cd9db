// The inner loops of big integers: the schoolbook methods of Knuth's TAOCP 4.3.1.
//
// A natural number is an array of 64-bit limbs, the least significant first. Nothing here allocates
// or looks at limits. `out` has as many limbs as `a`, and may be the same array, unless it is said
// otherwise.
#pragma once

#include <cstdint>
#include <span>

namespace mgu::core::limbs {

using Limb = std::uint64_t;
using Wide = __uint128_t;
using View = std::span<const Limb>;

/// The same number without leading zeros. Zero has no limbs.
View trimmed(View a);
/// Both must be trimmed, or of one size.
bool is_less(View a, View b);

/// These two need `b` no longer than `a`. They return the carry or the borrow.
Limb add(Limb* out, View a, View b);
Limb subtract(Limb* out, View a, View b);

/// a * factor + carry. Returns the limb that does not fit.
Limb multiply_by_limb(Limb* out, View a, Limb factor, Limb carry = 0);
/// Returns the remainder.
Limb divide_by_limb(Limb* out, View a, Limb divisor);
/// By fewer than 64 bits.
void shift_right(Limb* out, View a, unsigned bits);

/// `out` is a separate array, as long as both factors together. `b` is not empty.
void multiply(Limb* out, View a, View b);
/// Leaves the remainder in `rest`, and `rest.size() - divisor.size()` limbs in `quotient`, which
/// must be enough. The divisor has at least two limbs, and its top bit is set.
void divide(Limb* quotient, std::span<Limb> rest, View divisor);

/// Takes about 63 bits off both numbers by Euclid's algorithm, in one pass. Needs a >= b, a trimmed
/// `a` of at least two limbs, and `b` padded to that size. Returns false, with both unchanged, if
/// their leading bits do not allow a step.
bool lehmer_step(std::span<Limb> a, std::span<Limb> b);

}  // namespace mgu::core::limbs
