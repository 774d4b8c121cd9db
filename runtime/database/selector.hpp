// Chooses among the clauses of a small static predicate with a decision tree of instructions. The
// tree grows as calls reach its leaves, so it tests any argument that they bind, and no other.
//
//   switch_tag a b        eight labels, by the tag of the term at Place{a, b}
//   switch_key a b c      the same eight, then c + 1 slots of key and label, hashed
//   switch_compare a b c  the right operand (a constant if c is set, else a place), then labels for
//                         less, equal, greater, and "not two small numbers"
//
// What no test can tell apart is tried in order, by a row of try, retry and trust instructions.
#pragma once

#include "runtime/database/clause.hpp"

namespace mgu::core {

/// Where the table of a switch_key starts looking.
inline std::size_t key_slot(Cell key) { return (key.bits() >> 3U) + (key.bits() >> 32U); }

class Selector : public ClauseList {
 public:
  static constexpr std::size_t max_clauses = 256;

  /// Every clause has its code. `on_stub` must call Selector::grow() on the stub that it is run
  /// from.
  Selector(Account& account, Graveyard& graveyard, std::span<Clause* const> clauses,
           Native on_stub);
  Selector(const Selector&) = delete;
  Selector& operator=(const Selector&) = delete;
  ~Selector() override;

  const Word* entry() const { return root_.label; }
  /// Replaces a stub by the test or the row of clauses that suits this call, and returns that.
  static const Word* grow(const Word* stub, const Cell* args);

  void list_extents(std::vector<Extent>& extents) const override;

 private:
  using Candidates = std::vector<std::uint8_t>;

  /// What is known on the way to a node.
  struct Knowledge {
    std::vector<Place> tested;
    std::vector<std::pair<std::uint16_t, Cell>> functors;  // of arguments
    std::vector<std::pair<std::uint16_t, Cell>> constants;
    std::vector<Guards::Comparison> compared;
    bool is_decided = false;  // the last comparison was of two numbers
  };
  struct Node;
  struct Need {
    Cell key;  // none() if any will do
    TypeMask mask;

    bool operator==(const Need&) const = default;
  };

  const Code& code_of(std::size_t candidate) const { return *codes_[candidate]; }
  Need need_at(std::size_t candidate, Place place) const;
  bool tells_apart(const Candidates& candidates, Place place) const;
  bool leads_to_test(const Candidates& candidates, std::uint16_t arg) const;
  std::optional<Place> choose_place(const Node& node, const Cell* args) const;
  std::optional<Guards::Comparison> choose_comparison(const Node& node) const;

  const Word* build_switch(const Node& node, Place place);
  const Word* build_comparison(const Node& node, const Guards::Comparison& comparison);
  const Word* build_row(const Candidates& candidates, const Knowledge& knowledge);
  const Word* entry_of(std::size_t candidate, const Knowledge& knowledge) const;
  void attach(Word& slot, Candidates candidates, const Knowledge& knowledge);
  Word* new_words(std::size_t count);

  Native grow_;
  std::size_t arity_ = 0;
  Word root_;
  std::vector<const Code*> codes_;
  std::vector<std::unique_ptr<Node>> nodes_;
  std::vector<Buffer<Word>> blocks_;
};

}  // namespace mgu::core
