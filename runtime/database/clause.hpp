// A clause is its term, stored as a Block, and the code compiled from that when it was first
// needed. A fact that is reached through a ClauseTable is never compiled: it is unified straight
// from its block.
//
// A call sees the clauses as they stood when it began (ISO's logical update view). So erasing only
// stamps a clause with the generation of its death. It is freed when no ClauseList holds it and no
// stack points into its code: see graveyard.hpp.
#pragma once

#include <limits>
#include <memory>

#include "runtime/database/census.hpp"
#include "runtime/database/instruction.hpp"
#include "runtime/term/block.hpp"

namespace mgu::core {

/// Counts changes to the database. A call sees the clauses of the generation in which it began.
using Generation = std::uint64_t;

/// An argument of a call, or a term up to two levels inside it. `cell` and `inner` are the steps
/// down: each is 1 + the offset in the compound, or 0 for no step. So a list's head is 1 and its
/// tail 2, and a structure's first argument, which follows its functor, is 2.
struct Place {
  std::uint16_t arg = 0;
  std::uint16_t cell = 0;
  std::uint16_t inner = 0;

  bool operator==(const Place&) const = default;
};

/// What a clause asks of a call besides its keys, which are the constants and functors in its head.
/// With these, a Selector can rule the clause out without trying it.
struct Guards {
  /// A type test that starts the body, such as atom(X).
  struct Type {
    Place place;
    TypeMask mask;
  };
  /// An arithmetic comparison of the terms at two places, or of `left` and a small integer.
  /// `constant` is none() in the first case. `orders` are the Orders for which it holds.
  struct Comparison {
    Place left;
    Place right;
    Cell constant;
    std::uint8_t orders;
  };
  /// An argument, and another place whose term must unify with it, as in p(X, [X|_]).
  struct Repeat {
    std::uint16_t arg;
    Place place;

    bool operator==(const Repeat&) const = default;
  };

  std::vector<Type> types;
  std::vector<Repeat> repeats;
  std::optional<Comparison> comparison;
  /// If the arguments have its keys and pass these guards, it is sure to reach a cut.
  bool commits = false;
};

struct Code {
  explicit Code(Account& account) : charge(account, sizeof(Code) + 64), words(account) {}

  Charge charge;  // for this record and its guards
  Buffer<Word> words;
  std::size_t instruction_words = 0;  // blocks of ground terms follow them
  Guards guards;
  /// A shallow clause cuts before any call, and changes no argument register until then. If it
  /// fails sooner, the next clause can start with nothing restored.
  bool is_shallow = false;
  std::unique_ptr<Code> replaced;  // the clause's earlier code, which may still be running
};

/// Where a clause was read. Source 0 is none.
struct Origin {
  std::uint32_t source = 0;
  std::uint32_t line = 0;
};

/// Its cells follow it in memory: the head's arguments, then the body if it has one, then the rest.
struct Clause {
  static constexpr Generation never = std::numeric_limits<Generation>::max();

  std::span<const Cell> block() const { return {reinterpret_cast<const Cell*>(this + 1), size}; }
  std::size_t bytes() const { return sizeof(Clause) + size * sizeof(Cell); }
  bool is_erased() const { return died != never; }
  bool is_visible(Generation generation) const { return born <= generation && generation < died; }
  /// Orders the clauses of a predicate: asserta/1 gives ever lower ranks, and assertz/1 ever
  /// higher.
  std::int64_t rank() const {
    return at_front ? -static_cast<std::int64_t>(born) : static_cast<std::int64_t>(born);
  }

  Generation born = 0;
  Generation died = never;
  std::unique_ptr<Code> code;
  Predicate* owner = nullptr;
  Origin origin;
  std::uint32_t size = 0;
  std::uint32_t holders : 28 = 0;  // the tables and selectors that list it
  bool has_body : 1 = false;
  bool at_front : 1 = false;       // added by asserta/1
  bool is_flat : 1 = false;        // a fact whose arguments are all atomic
  bool code_is_stale : 1 = false;  // a name has changed its meaning, so compile it anew
};

class Graveyard;

/// A Selector or a ClauseTable. Running queries may still use one after its predicate has dropped
/// it, so it keeps its clauses alive.
class ClauseList {
 public:
  ClauseList(const ClauseList&) = delete;
  ClauseList& operator=(const ClauseList&) = delete;
  virtual ~ClauseList();

  std::span<Clause* const> clauses() const { return clauses_; }
  /// Adds the addresses by which a stack could refer to it.
  virtual void list_extents(std::vector<Extent>& extents) const = 0;

 protected:
  ClauseList(Account& account, Graveyard& graveyard) : clauses_(account), graveyard_(graveyard) {}
  Account& account() const { return *clauses_.get_allocator().account; }
  void hold(Clause& clause) {
    clauses_.push_back(&clause);
    ++clause.holders;
  }

  Buffer<Clause*> clauses_;

 private:
  friend class Graveyard;

  Graveyard& graveyard_;
  std::unique_ptr<ClauseList> next_retired_;
  std::size_t retired_bytes_ = 0;
};

}  // namespace mgu::core
