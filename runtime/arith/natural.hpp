// Natural numbers of any size. Long operations are halved until the pieces suit the loops of
// limbs.hpp. Each piece burns fuel, so that a limit can stop the work, and all temporary limbs are
// charged to the account.
#pragma once

#include "runtime/arith/limbs.hpp"
#include "runtime/term/heap.hpp"

namespace mgu::core::natural {

using limbs::Limb;
using limbs::View;

/// Uninitialised limbs. A few of them need no allocation.
class Scratch {
 public:
  Scratch(Heap& heap, std::size_t size)
      : account_(heap.account),
        size_(size),
        data_(size <= few_.size() ? few_.data() : Charged<Limb>(account_).allocate(size)) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    if (size_ > few_.size()) Charged<Limb>(account_).deallocate(data_, size_);
  }

  Limb* data() const { return data_; }
  std::span<Limb> all() const { return {data_, size_}; }

 private:
  std::array<Limb, 48> few_;
  Account& account_;
  std::size_t size_;
  Limb* data_;
};

/// Fills `out`, a separate array that is at least as long as both trimmed factors together.
void multiply(Heap& heap, std::span<Limb> out, View a, View b);

/// Divides trimmed numbers. The results are trimmed, and last while both this and `a` do.
class Division {
 public:
  Division(Heap& heap, View a, View b);

  View quotient;
  View remainder;

 private:
  Scratch scratch_;
};

/// Takes trimmed numbers. The result is in `room`, which has twice the limbs of the longer.
View gcd(Heap& heap, Limb* room, View a, View b);

/// The result is in `room`, each half of which has a limb more than the result needs.
View power(Heap& heap, std::span<Limb> room, View base, std::uint64_t exponent);

}  // namespace mgu::core::natural
