// Chooses among the clauses of a small static predicate, with a decision tree of instructions. This
// is the WAM's indexing, but on any argument, and on the clauses' guards as well as their heads.
//
// The tree grows on demand. A leaf that still has several candidate clauses is a stub, which calls
// grow(). That replaces it with a test that helps the call in hand, so the tree tests the arguments
// that calls do bind. What no test can tell apart is tried by a row of try, retry and trust.
//
// A test drops a clause only if it is sure to fail, or an earlier one is sure to cut it away. The
// rest keep their order. A Selector's clauses never change: a changed predicate gets a new one.
// An image's selectors grow under its lock, while other threads run through them: a test is
// complete before its label is published.
//
// Each switch is followed by its operands:
//
//   switch_tag a b        eight labels, by the tag of the term at Place{a, b}
//   switch_key a b c      the same eight, then c + 1 hashed slots: a key, a label, and the slot
//                         to try next
//   switch_compare a b c  the right operand (a constant if c is set, else a place), then labels for
//                         less, equal, greater, and "not two small integers or two floats"
//   switch_clash a        a place, then labels for "its term may unify with X[a]" and "it cannot"
#pragma once

#include "runtime/database/clause.hpp"
#include "runtime/platform/published.hpp"
#include "runtime/term/walk.hpp"

namespace mgu::core {

/// Where the table of a switch_key starts looking.
inline std::size_t key_slot(Cell key) { return (key.bits() >> 3U) + (key.bits() >> 32U); }

/// Takes one step of a Place; false if the term has no such cell.
[[gnu::always_inline]] inline bool step_into(Cell& term, std::size_t cell) {
  if (term.is_list() && cell <= 2) [[likely]] {
    term = term.address(Tag::list)[cell - 1];
    return true;
  }
  if (!term.is_structure() || cell - 1 > term.address(Tag::structure)->arity()) return false;
  term = term.address(Tag::structure)[cell - 1];
  return true;
}

/// Whether a call is sure not to match a head that has one variable in two places. `twin` is the
/// call's term at the first, which is an argument, and `place` is the second.
[[gnu::always_inline]] inline bool repeat_clashes(Cell twin, const Cell* args,
                                                  const Word::Head& place) {
  Cell term = args[place.a];
  if (is_unbound(twin) || is_unbound(term)) return false;
  if (place.b != 0) {
    if (!step_into(term, place.b)) return true;
    if (is_unbound(term)) return false;
    if (place.c != 0) {
      if (!step_into(term, place.c)) return true;
      if (is_unbound(term)) return false;
    }
  }
  return twin != term &&
         (twin.is_atomic() || !have_same_functor(twin, term) || surely_clash(twin, term));
}

class Selector : public ClauseList {
 public:
  static constexpr std::size_t max_clauses = 256;
  /// Where the slots of a switch_key start.
  static constexpr std::size_t key_table = 9;
  static constexpr std::size_t slot_words = 3;

  /// Every clause has its code. `on_stub` must call Selector::grow() on the stub that it is run
  /// from.
  Selector(Account& account, Graveyard& graveyard, std::span<Clause* const> clauses,
           Foreign on_stub);
  Selector(const Selector&) = delete;
  Selector& operator=(const Selector&) = delete;
  ~Selector() override;

  const Word* entry() const { return read_published(root_.label); }
  /// Returns the test or the row of clauses that suits this call, which may replace the stub.
  static const Word* grow(const Word* stub, const Cell* args);

  void list_extents(std::vector<Extent>& extents) const override;

 private:
  /// The clauses that may still match, in order, by their positions in `clauses_`.
  using Candidates = std::vector<std::uint8_t>;

  /// What the tests on the way to a node have shown about the call.
  struct Knowledge {
    struct Fact {
      Place place;
      Tag tag;
      Cell key;  // none() if only the tag is known
    };

    const Fact* fact_at(Place place) const;
    Cell key_at(Place place) const;
    bool implies(const Guards::Type& guard) const;
    bool decides(const Guards::Comparison& comparison) const;

    std::vector<Fact> facts;
    std::vector<Guards::Repeat> repeats;  // those that have been tested
    std::vector<Guards::Comparison> compared;
    bool is_decided = false;  // the last comparison was of two numbers
  };
  struct Node;
  /// What one clause asks of the term at one place.
  struct Need {
    Cell key;  // none() if any will do
    TypeMask mask;

    bool operator==(const Need&) const = default;
  };

  const Guards& guards_of(std::size_t candidate) const { return codes_[candidate]->guards; }
  Need need_at(std::size_t candidate, Place place) const;
  bool tells_apart(const Candidates& candidates, Place place) const;
  bool leads_to_test(const Candidates& candidates, std::uint16_t arg) const;
  bool surely_commits(std::size_t candidate, const Knowledge& knowledge) const;
  void list_tests(Node& node) const;
  std::optional<Guards::Comparison> choose_comparison(const Node& node) const;

  const Word* build_test(const Node& node, const Cell* args);
  const Word* build_switch(const Node& node, Place place);
  const Word* build_comparison(const Node& node, const Guards::Comparison& comparison);
  const Word* build_clash(const Node& node, const Guards::Repeat& repeat);
  const Word* build_row(const Candidates& candidates, const Knowledge& knowledge);
  const Word* entry_of(std::size_t candidate, const Knowledge& knowledge) const;
  void attach(Word& slot, Candidates candidates, const Knowledge& knowledge);
  Word* new_words(std::size_t count);

  Foreign grow_;
  std::size_t arity_ = 0;
  Word root_;
  std::vector<const Code*> codes_;
  std::vector<std::unique_ptr<Node>> nodes_;
  std::vector<Buffer<Word>> blocks_;
};

}  // namespace mgu::core
