#include "runtime/database/predicate.hpp"

namespace mgu::core {

// If the selector starts with a switch on the first argument, the entries by tag skip that switch.
void Predicate::refresh_entries() {
  const Word* root = start();
  if (detour && (detour->is_permanent || detour->takers != 0)) root = detour->code.data();
  const Word::Head head = root->head;
  const bool by_key = head.opcode == Opcode::switch_key;
  const bool switches = (head.opcode == Opcode::switch_tag || by_key) && head.a == 0;
  for (std::size_t tag = 0; tag < entries.size(); ++tag) {
    const bool skips = switches && tag != 0 && (!by_key || static_cast<Tag>(tag) == Tag::list);
    publish(entries[tag], skips ? root[1 + tag].label : root);
  }
}

void Predicate::for_each_clause(const std::function<void(Clause&)>& visit) const {
  const auto visit_own = [&](bool at_front) {
    if (!table) return;
    table->for_each([&](Clause& clause) {
      if (clause.at_front == at_front) visit(clause);
    });
  };
  visit_own(true);
  if (shared_clauses) {
    for (Clause* clause : shared_clauses->table().clauses()) {
      if (!shared_clauses->is_erased(*clause)) visit(*clause);
    }
  }
  visit_own(false);
}

}  // namespace mgu::core
