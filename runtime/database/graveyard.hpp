// Where dropped clauses, tables and selectors wait until no query can be using them.
//
// Calls keep no counts of references. Instead, sweep() looks through the stacks for pointers into
// what is here (census.hpp). It frees the lists that have none, which releases their clauses. A
// clause that no list holds is freed at once if it has no code, and else once no stack points into
// that code.
//
// Retiring never allocates, so it works when memory is full.
#pragma once

#include "runtime/database/clause.hpp"

namespace mgu::core {

class Graveyard {
 public:
  explicit Graveyard(Account& account) : account_(account) {}
  Graveyard(const Graveyard&) = delete;
  Graveyard& operator=(const Graveyard&) = delete;
  ~Graveyard();

  /// `bytes` estimates what freeing it would give back.
  void retire(std::unique_ptr<ClauseList> list, std::size_t bytes);
  /// Drops one holder of a clause.
  void release(Clause& clause);

  bool wants_sweep() const {
    return bytes_ > threshold_ || bytes_ + spared_bytes_ > account_.room() + 1024;
  }
  /// An estimate of what has been retired since the last sweep.
  std::size_t fresh_bytes() const { return bytes_; }
  /// Frees whatever no word of these stacks points into. Returns whether any clause's code went.
  bool sweep(Stacks stacks);
  /// Keeps the symbols of what is still here.
  void mark(Symbols& symbols) const;

 private:
  static constexpr std::size_t least_threshold = std::size_t{64} << 10U;

  void destroy(Clause& clause);

  Account& account_;
  std::unique_ptr<ClauseList> lists_;
  Clause* clauses_ = nullptr;     // linked through `owner`, which they need no more
  std::size_t bytes_ = 0;         // retired since the last sweep
  std::size_t spared_bytes_ = 0;  // in use at the last sweep; 0 if sweeps are costly
  std::size_t threshold_ = least_threshold;
};

}  // namespace mgu::core
