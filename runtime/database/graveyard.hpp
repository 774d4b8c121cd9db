// Clauses, tables and selectors wait here until no stack refers to them. Retiring never allocates.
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
  /// Frees whatever none of these words points into. Returns whether any code went.
  bool sweep(Stacks stacks);
  void mark(Symbols& symbols) const;

 private:
  static constexpr std::size_t least_threshold = std::size_t{64} << 10U;

  void destroy(Clause& clause);

  Account& account_;
  std::unique_ptr<ClauseList> lists_;
  Clause* clauses_ = nullptr;  // linked through `owner`, which they need no more
  std::size_t bytes_ = 0;
  std::size_t spared_bytes_ = 0;  // by the last sweep, if another would cost little
  std::size_t threshold_ = least_threshold;
};

}  // namespace mgu::core
