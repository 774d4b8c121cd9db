#include "runtime/database/selector.hpp"

#include <algorithm>

#include "runtime/database/predicate.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t tested_args = 16;
constexpr std::size_t tested_subterms = 8;
// With more clauses than this, an argument is worth a test even if this call leaves it unbound.
constexpr std::size_t few_clauses = 8;
// A leaf with tests that have helped no call so far stays a stub for this many calls, in case one
// comes that they would help.
constexpr std::size_t watched_calls = 32;
// Clauses with many variables could make the tree exponential.
constexpr std::size_t nodes_per_clause = 64;
constexpr std::size_t tag_count = 8;
constexpr std::size_t node_bytes = 384;

Tag tag_of_key(Cell key) {
  if (key == list_functor) return Tag::list;
  return key.is_functor() ? Tag::structure : key.tag();
}

TypeMask mask_of(Tag tag) { return tag == Tag::boxed ? types::boxed : types::of(tag); }

/// The places inside an argument that has this functor.
std::vector<Place> places_in(std::uint16_t arg, Cell functor) {
  std::vector<Place> places;
  const std::size_t first = functor == list_functor ? 1 : 2;
  for (std::size_t n = 0; n < std::min(functor.arity(), tested_subterms); ++n) {
    places.push_back({arg, static_cast<std::uint16_t>(first + n)});
  }
  return places;
}

/// A Place as an operand. The opcode means nothing.
Word word_for(Place place) { return instruction(Opcode::fail, place.arg, place.cell, place.inner); }

bool same_operands(const Guards::Comparison& a, const Guards::Comparison& b) {
  return a.left == b.left && a.right == b.right && a.constant == b.constant;
}

template <class Keep>
std::vector<std::uint8_t> filter(const std::vector<std::uint8_t>& candidates, Keep keep) {
  std::vector<std::uint8_t> kept;
  std::ranges::copy_if(candidates, std::back_inserter(kept), keep);
  return kept;
}

}  // namespace

/// A leaf that has yet to grow. `slot` is the label that leads to it.
struct Selector::Node {
  std::array<Word, 3> stub;  // first, so that its address is the node's
  Selector* selector;
  Word* slot;
  Candidates candidates;
  Knowledge knowledge;
  std::vector<Place> places{};  // that would tell the candidates apart
  std::vector<Guards::Repeat> repeats{};
  const Word* row = nullptr;
  std::size_t calls = 0;
};

const Selector::Knowledge::Fact* Selector::Knowledge::fact_at(Place place) const {
  const auto found = std::ranges::find(facts, place, &Fact::place);
  return found != facts.end() ? &*found : nullptr;
}

Cell Selector::Knowledge::key_at(Place place) const {
  const Fact* fact = fact_at(place);
  return fact != nullptr ? fact->key : Cell::none();
}

bool Selector::Knowledge::implies(const Guards::Type& guard) const {
  const Fact* fact = fact_at(guard.place);
  return fact != nullptr && (mask_of(fact->tag) & ~guard.mask) == 0;
}

bool Selector::Knowledge::decides(const Guards::Comparison& comparison) const {
  return is_decided && same_operands(comparison, compared.back());
}

Selector::Selector(Account& account, Graveyard& graveyard, std::span<Clause* const> clauses,
                   Foreign on_stub)
    : ClauseList(account, graveyard), grow_(on_stub) {
  Candidates all;
  for (Clause* clause : clauses) {
    all.push_back(static_cast<std::uint8_t>(codes_.size()));
    codes_.push_back(clause->code.get());
    arity_ = clause->owner->arity();
    hold(*clause);
  }
  attach(root_, all, {});
}

Selector::~Selector() { account().refund(nodes_.size() * node_bytes); }

void Selector::list_extents(std::vector<Extent>& extents) const {
  for (const Buffer<Word>& block : blocks_)
    extents.push_back({block.data(), block.data() + block.size()});
  for (const auto& node : nodes_) extents.push_back({node.get(), node.get() + 1});
}

Word* Selector::new_words(std::size_t count) {
  return blocks_.emplace_back(count, account()).data();
}

/// Where a clause starts, past the first instructions if they check only what is known already.
const Word* Selector::entry_of(std::size_t candidate, const Knowledge& knowledge) const {
  const auto is_known = [&](const Word* at) {
    const Opcode opcode = unfused(at->head.opcode);
    if (opcode == Opcode::test_type) return knowledge.implies({{at->head.a}, at->head.b});
    return opcode == Opcode::get_const && knowledge.key_at({at->head.a}) == at[1].cell;
  };
  const Word* entry = codes_[candidate]->words.data();
  while (is_known(entry)) entry += 2;
  const auto& own = guards_of(candidate).comparison;
  if (!own || !knowledge.decides(*own)) return entry;
  const Word* test =
      own->constant && unfused(entry->head.opcode) == Opcode::put_const ? entry + 2 : entry;
  return is_comparison(unfused(test->head.opcode)) ? test + 2 : entry;
}

bool Selector::surely_commits(std::size_t candidate, const Knowledge& knowledge) const {
  const Guards& guards = guards_of(candidate);
  if (!guards.commits || (guards.comparison && !knowledge.decides(*guards.comparison)))
    return false;
  for (std::size_t arg = 0; arg < arity_; ++arg) {
    const Cell key = stored_key(clauses_[candidate]->block().data(), arg);
    if (key && key != knowledge.key_at({static_cast<std::uint16_t>(arg)})) return false;
  }
  return std::ranges::all_of(guards.types,
                             [&](const Guards::Type& guard) { return knowledge.implies(guard); });
}

/// Points a label at `fail`, at the only candidate, or at a new leaf if there are several.
void Selector::attach(Word& slot, Candidates candidates, const Knowledge& knowledge) {
  const auto last = std::ranges::find_if(
      candidates, [&](std::size_t candidate) { return surely_commits(candidate, knowledge); });
  if (last != candidates.end()) candidates.erase(last + 1, candidates.end());
  if (candidates.size() < 2) {
    slot.label = candidates.empty() ? &fail_code : entry_of(candidates[0], knowledge);
    return;
  }
  const std::array stub = {instruction(Opcode::foreign), Word{.foreign = grow_},
                           Word{.predicate = clauses_[0]->owner}};
  nodes_.push_back(
      std::make_unique<Node>(Node{stub, this, &slot, std::move(candidates), knowledge}));
  account().record(node_bytes);
  slot.label = nodes_.back()->stub.data();
}

Selector::Need Selector::need_at(std::size_t candidate, Place place) const {
  const Cell* block = clauses_[candidate]->block().data();
  Need need{stored_key(block, place.arg), types::var | types::nonvar};
  if (place.cell != 0 && need.key)
    need.key = stored_key(block, block[place.arg].offset() + place.cell - 1);
  // The head may bind a variable before a guard sees it, so an unbound term passes any guard.
  for (const Guards::Type& guard : guards_of(candidate).types) {
    if (guard.place == place) need.mask &= guard.mask | types::var;
  }
  return need;
}

bool Selector::tells_apart(const Candidates& candidates, Place place) const {
  const Need first = need_at(candidates[0], place);
  return std::ranges::any_of(candidates, [&](std::size_t n) { return need_at(n, place) != first; });
}

// The clauses agree on this argument, but knowing its functor may open a test inside it.
bool Selector::leads_to_test(const Candidates& candidates, std::uint16_t arg) const {
  const Cell functor = need_at(candidates[0], {arg}).key;
  if (!functor.is_functor()) return false;
  const auto compares = [&](std::size_t candidate, Place place) {
    const auto& comparison = guards_of(candidate).comparison;
    return comparison && (comparison->left == place || comparison->right == place);
  };
  return std::ranges::any_of(places_in(arg, functor), [&](Place place) {
    return tells_apart(candidates, place) ||
           std::ranges::any_of(candidates, [&](std::size_t n) { return compares(n, place); });
  });
}

/// Notes the places and the repeated variables that are worth testing at a leaf.
void Selector::list_tests(Node& node) const {
  const Knowledge& knowledge = node.knowledge;
  const auto args_to_test = static_cast<std::uint16_t>(std::min(arity_, tested_args));
  for (std::uint16_t arg = 0; arg < args_to_test; ++arg) {
    if (knowledge.fact_at({arg}) == nullptr &&
        (tells_apart(node.candidates, {arg}) || leads_to_test(node.candidates, arg))) {
      node.places.push_back({arg});
    }
    if (!knowledge.key_at({arg}).is_functor()) continue;
    for (const Place place : places_in(arg, knowledge.key_at({arg}))) {
      if (knowledge.fact_at(place) == nullptr && tells_apart(node.candidates, place))
        node.places.push_back(place);
    }
  }
  for (const Guards::Repeat& repeat : guards_of(node.candidates[0]).repeats) {
    if (std::ranges::count(knowledge.repeats, repeat) == 0) node.repeats.push_back(repeat);
  }
}

std::optional<Guards::Comparison> Selector::choose_comparison(const Node& node) const {
  const Knowledge& knowledge = node.knowledge;
  const auto is_reachable = [&](Place place) {
    return place.cell == 0 || knowledge.key_at({place.arg}).is_functor();
  };
  for (const std::size_t candidate : node.candidates) {
    const auto& comparison = guards_of(candidate).comparison;
    if (comparison && is_reachable(comparison->left) && is_reachable(comparison->right) &&
        std::ranges::none_of(knowledge.compared,
                             [&](const auto& done) { return same_operands(done, *comparison); })) {
      return comparison;
    }
  }
  return std::nullopt;
}

const Word* Selector::build_switch(const Node& node, Place place) {
  std::vector<Cell> keys;
  std::array<std::size_t, tag_count> keys_by_tag{};
  for (const std::size_t candidate : node.candidates) {
    const Cell key = need_at(candidate, place).key;
    if (!key || key == list_functor || std::ranges::count(keys, key) != 0) continue;
    keys.push_back(key);
    ++keys_by_tag.at(static_cast<std::size_t>(tag_of_key(key)));
  }
  const auto accepting = [&](Tag tag, Cell key) {
    return filter(node.candidates, [&](std::size_t candidate) {
      const Need need = need_at(candidate, place);
      return tag == Tag::ref || ((need.mask & mask_of(tag)) != 0 && (!need.key || need.key == key));
    });
  };
  // The tag is enough where it leaves one clause, which will check the key for itself.
  const bool by_key = std::ranges::any_of(keys, [&](Cell key) {
    const Tag tag = tag_of_key(key);
    return keys_by_tag.at(static_cast<std::size_t>(tag)) > 1 || accepting(tag, key).size() > 1;
  });
  const std::size_t slots = by_key ? std::bit_ceil(keys.size() * 2 - 1) : 0;
  Word* code = new_words(key_table + slot_words * slots);
  code[0] = instruction(by_key ? Opcode::switch_key : Opcode::switch_tag, place.arg, place.cell,
                        slots - 1);

  const auto branch = [&](Word& slot, Tag tag, Cell key) {
    Knowledge knowledge = node.knowledge;
    knowledge.facts.push_back({place, tag, by_key || tag == Tag::list ? key : Cell::none()});
    attach(slot, accepting(tag, key), knowledge);
  };
  for (std::size_t n = 0; n < tag_count; ++n) {
    const auto tag = static_cast<Tag>(n);
    const auto only = std::ranges::find(keys, tag, tag_of_key);
    const Cell key = by_key || only == keys.end() ? Cell::none() : *only;
    branch(code[1 + n], tag, tag == Tag::list ? list_functor : key);
  }
  if (!by_key) return code;

  // Each slot that some key hashes to goes to one such key. The other keys then take spare slots,
  // and are chained from the one that they hash to.
  Word* table = code + key_table;
  std::fill_n(table, slot_words * slots, Word{.cell = Cell::none()});
  const auto home = [&](Cell key) { return table + slot_words * (key_slot(key) & (slots - 1)); };
  for (const Cell key : keys) home(key)->cell = key;
  Word* spare = table;
  for (const Cell key : keys) {
    Word* slot = home(key);
    if (slot->cell != key) {
      while (spare->cell) spare += slot_words;
      spare[0].cell = key;
      spare[2].label = std::exchange(slot[2].label, spare);
      slot = spare;
    }
    branch(slot[1], tag_of_key(key), key);
  }
  return code;
}

const Word* Selector::build_comparison(const Node& node, const Guards::Comparison& comparison) {
  Word* code = new_words(6);
  code[0] = instruction(Opcode::switch_compare, comparison.left.arg, comparison.left.cell,
                        comparison.constant ? 1 : 0);
  code[1] = comparison.constant ? Word{.cell = comparison.constant} : word_for(comparison.right);
  Knowledge knowledge = node.knowledge;
  knowledge.compared.push_back(comparison);
  for (unsigned outcome = 0; outcome < 4; ++outcome) {
    const auto may_hold = [&](std::size_t candidate) {
      const auto& own = guards_of(candidate).comparison;
      return outcome == 3 || !own || !same_operands(*own, comparison) ||
             (own->orders >> outcome & 1U) != 0;
    };
    knowledge.is_decided = outcome < 3;
    attach(code[2 + outcome], filter(node.candidates, may_hold), knowledge);
  }
  return code;
}

const Word* Selector::build_clash(const Node& node, const Guards::Repeat& repeat) {
  Word* code = new_words(4);
  code[0] = instruction(Opcode::switch_clash, repeat.arg);
  code[1] = word_for(repeat.place);
  Knowledge knowledge = node.knowledge;
  knowledge.repeats.push_back(repeat);
  const auto is_indifferent = [&](std::size_t candidate) {
    return std::ranges::count(guards_of(candidate).repeats, repeat) == 0;
  };
  attach(code[2], node.candidates, knowledge);
  attach(code[3], filter(node.candidates, is_indifferent), knowledge);
  return code;
}

/// Tries the candidates in turn. The arguments are saved only from the first clause that is not
/// shallow: there a full choice point replaces the shallow one.
const Word* Selector::build_row(const Candidates& candidates, const Knowledge& knowledge) {
  Word* code = new_words(2 * candidates.size() + 2);
  Word* next = code;
  const auto emit = [&](Opcode opcode, const Word* target) {
    *next++ = instruction(opcode, arity_);
    next++->label = target;
  };
  bool arguments_saved = false;
  bool after_shallow = false;
  for (std::size_t n = 0; n < candidates.size(); ++n) {
    const Code& clause = *codes_[candidates[n]];
    const Word* target = entry_of(candidates[n], knowledge);
    if (n + 1 == candidates.size()) {
      emit(after_shallow ? Opcode::trust_shallow : Opcode::trust_clause, target);
    } else if (!clause.is_shallow && !arguments_saved) {
      if (n > 0) emit(Opcode::trust_shallow, next + 2);
      emit(Opcode::try_clause, target);
      arguments_saved = true;
    } else if (n == 0) {
      emit(Opcode::try_shallow, target);
    } else {
      emit(after_shallow ? Opcode::retry_shallow : Opcode::retry_clause, target);
    }
    after_shallow = clause.is_shallow;
  }
  return code;
}

/// Null if no test would help this call. The first argument is always tested, as users expect.
const Word* Selector::build_test(const Node& node, const Cell* args) {
  if (nodes_.size() > nodes_per_clause * clauses_.size()) return nullptr;
  for (const Place place : node.places) {
    Cell term = deref(args[place.arg]);
    if (place.cell != 0) step_into(term, place.cell);
    if (!is_unbound(term) || place == Place{} || node.candidates.size() > few_clauses)
      return build_switch(node, place);
  }
  if (const auto comparison = choose_comparison(node)) return build_comparison(node, *comparison);
  for (const Guards::Repeat& repeat : node.repeats) {
    if (repeat_clashes(args[repeat.arg], args, word_for(repeat.place).head))
      return build_clash(node, repeat);
  }
  return nullptr;
}

const Word* Selector::grow(const Word* stub, const Cell* args) {
  Node& node = *reinterpret_cast<Node*>(const_cast<Word*>(stub));
  if (node.slot->label != stub) return node.slot->label;
  Selector& selector = *node.selector;
  if (node.calls++ == 0) selector.list_tests(node);
  if (const Word* test = selector.build_test(node, args)) {
    publish(node.slot->label, test);
    return test;
  }
  if (node.row == nullptr) node.row = selector.build_row(node.candidates, node.knowledge);
  if ((node.places.empty() && node.repeats.empty()) || node.calls >= watched_calls)
    publish(node.slot->label, node.row);
  return node.row;
}

}  // namespace mgu::core
