#include "runtime/database/selector.hpp"

#include <algorithm>

#include "runtime/database/predicate.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t tested_args = 16;
constexpr std::size_t tested_subterms = 8;
// With more clauses than this, an argument is worth a test even if this call leaves it unbound.
constexpr std::size_t few_clauses = 8;
constexpr std::size_t tag_count = 8;
constexpr std::size_t node_bytes = 256;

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

struct Selector::Node {
  std::array<Word, 3> stub;  // first, so that its address is the node's
  Selector* selector;
  Word* slot;
  Candidates candidates;
  Knowledge knowledge;
};

Selector::Selector(Account& account, Graveyard& graveyard, std::span<Clause* const> clauses,
                   Native on_stub)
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
  const Code& code = code_of(candidate);
  const Word* entry = code.words.data();
  while (unfused(entry->head.opcode) == Opcode::get_const &&
         std::ranges::count(knowledge.constants, std::pair(entry->head.a, entry[1].cell)) > 0) {
    entry += 2;
  }
  const auto& own = code.guards.comparison;
  if (!knowledge.is_decided || !own || !same_operands(*own, knowledge.compared.back()))
    return entry;
  const Word* test =
      own->constant && unfused(entry->head.opcode) == Opcode::put_const ? entry + 2 : entry;
  const Opcode opcode = unfused(test->head.opcode);
  return opcode >= Opcode::test_less && opcode <= Opcode::test_unequal ? test + 2 : entry;
}

void Selector::attach(Word& slot, Candidates candidates, const Knowledge& knowledge) {
  if (candidates.size() < 2) {
    slot.label = candidates.empty() ? &fail_code : entry_of(candidates[0], knowledge);
    return;
  }
  const std::array stub = {instruction(Opcode::native), Word{.native = grow_},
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
  // The head may bind a variable before a guard sees it, so a guard never rules one out.
  for (const Guards::Type& guard : code_of(candidate).guards.types) {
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
    const auto& comparison = code_of(candidate).guards.comparison;
    return comparison && (comparison->left == place || comparison->right == place);
  };
  return std::ranges::any_of(places_in(arg, functor), [&](Place place) {
    return tells_apart(candidates, place) ||
           std::ranges::any_of(candidates, [&](std::size_t n) { return compares(n, place); });
  });
}

std::optional<Place> Selector::choose_place(const Node& node, const Cell* args) const {
  const auto is_open = [&](Place place) {
    if (std::ranges::count(node.knowledge.tested, place) != 0) return false;
    Cell term = deref(args[place.arg]);
    if (place.cell != 0) term = deref(term.address()[place.cell - 1]);
    return !term.is_ref() || place == Place{} || node.candidates.size() > few_clauses;
  };
  const auto args_to_test = static_cast<std::uint16_t>(std::min(arity_, tested_args));
  for (std::uint16_t arg = 0; arg < args_to_test; ++arg) {
    if (is_open({arg}) &&
        (tells_apart(node.candidates, {arg}) || leads_to_test(node.candidates, arg))) {
      return Place{arg};
    }
    for (const auto& [known_arg, functor] : node.knowledge.functors) {
      if (known_arg != arg) continue;
      for (const Place place : places_in(arg, functor)) {
        if (is_open(place) && tells_apart(node.candidates, place)) return place;
      }
    }
  }
  return std::nullopt;
}

std::optional<Guards::Comparison> Selector::choose_comparison(const Node& node) const {
  const Knowledge& knowledge = node.knowledge;
  const auto is_reachable = [&](Place place) {
    return place.cell == 0 || std::ranges::any_of(knowledge.functors, [&](auto known) {
             return known.first == place.arg;
           });
  };
  for (const std::size_t candidate : node.candidates) {
    const auto& comparison = code_of(candidate).guards.comparison;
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
  const std::size_t slots = by_key ? std::bit_ceil(keys.size() * 2) : 0;
  Word* code = new_words(1 + tag_count + 2 * slots);
  code[0] = instruction(by_key ? Opcode::switch_key : Opcode::switch_tag, place.arg, place.cell,
                        slots - 1);

  const auto branch = [&](Word& slot, Tag tag, Cell key) {
    Knowledge knowledge = node.knowledge;
    knowledge.tested.push_back(place);
    if (place.cell == 0 && key.is_functor()) knowledge.functors.emplace_back(place.arg, key);
    if (place.cell == 0 && by_key && key && !key.is_functor())
      knowledge.constants.emplace_back(place.arg, key);
    attach(slot, accepting(tag, key), knowledge);
  };
  for (std::size_t n = 0; n < tag_count; ++n) {
    const auto tag = static_cast<Tag>(n);
    const auto only = std::ranges::find(keys, tag, tag_of_key);
    const Cell key = by_key || only == keys.end() ? Cell::none() : *only;
    branch(code[1 + n], tag, tag == Tag::list ? list_functor : key);
  }
  Word* table = code + 1 + tag_count;
  for (std::size_t n = 0; n < slots; ++n) table[2 * n].cell = Cell::none();
  for (std::size_t n = 0; by_key && n < keys.size(); ++n) {
    std::size_t at = key_slot(keys[n]) & (slots - 1);
    while (table[2 * at].cell) at = (at + 1) & (slots - 1);
    table[2 * at].cell = keys[n];
    branch(table[2 * at + 1], tag_of_key(keys[n]), keys[n]);
  }
  return code;
}

const Word* Selector::build_comparison(const Node& node, const Guards::Comparison& comparison) {
  Word* code = new_words(6);
  code[0] = instruction(Opcode::switch_compare, comparison.left.arg, comparison.left.cell,
                        comparison.constant ? 1 : 0);
  code[1] = comparison.constant
                ? Word{.cell = comparison.constant}
                : instruction(Opcode::fail, comparison.right.arg, comparison.right.cell);
  Knowledge knowledge = node.knowledge;
  knowledge.compared.push_back(comparison);
  for (unsigned outcome = 0; outcome < 4; ++outcome) {
    const auto may_hold = [&](std::size_t candidate) {
      const auto& own = code_of(candidate).guards.comparison;
      return outcome == 3 || !own || !same_operands(*own, comparison) ||
             (own->orders >> outcome & 1U) != 0;
    };
    knowledge.is_decided = outcome < 3;
    attach(code[2 + outcome], filter(node.candidates, may_hold), knowledge);
  }
  return code;
}

const Word* Selector::build_row(const Candidates& candidates, const Knowledge& knowledge) {
  Word* code = new_words(2 * candidates.size() + 2);
  Word* next = code;
  const auto emit = [&](Opcode opcode, const Word* target) {
    *next++ = instruction(opcode, arity_);
    next++->label = target;
  };
  bool arguments_saved = false;
  bool after_guarded = false;
  for (std::size_t n = 0; n < candidates.size(); ++n) {
    const Code& clause = code_of(candidates[n]);
    const Word* target = entry_of(candidates[n], knowledge);
    if (n + 1 == candidates.size()) {
      emit(after_guarded ? Opcode::trust_shallow : Opcode::trust_clause, target);
    } else if (!clause.guarded && !arguments_saved) {
      if (n > 0) emit(Opcode::trust_shallow, next + 2);
      emit(Opcode::try_clause, target);
      arguments_saved = true;
    } else if (n == 0) {
      emit(Opcode::try_shallow, target);
    } else {
      emit(after_guarded ? Opcode::retry_shallow : Opcode::retry_clause, target);
    }
    after_guarded = clause.guarded;
  }
  return code;
}

const Word* Selector::grow(const Word* stub, const Cell* args) {
  const Node& node = *reinterpret_cast<const Node*>(stub);
  if (node.slot->label != stub) return node.slot->label;
  Selector& selector = *node.selector;
  const Word* code = nullptr;
  if (const auto place = selector.choose_place(node, args)) {
    code = selector.build_switch(node, *place);
  } else if (const auto comparison = selector.choose_comparison(node)) {
    code = selector.build_comparison(node, *comparison);
  } else {
    code = selector.build_row(node.candidates, node.knowledge);
  }
  node.slot->label = code;
  return code;
}

}  // namespace mgu::core
