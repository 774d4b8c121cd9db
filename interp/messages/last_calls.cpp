// The frames that last calls hide.
//
// A last call takes its clause off the stack, and noting that would slow every program. So a
// backtrace has gaps, between a goal that called one predicate and a frame of another. The code
// itself says what can be in a gap: the last calls make a graph of predicates, and the query took
// some path through that. Whatever lies on every such path was surely there.
#include <map>

#include "interp/load/rules.hpp"
#include "interp/messages/advice.hpp"

namespace mgu::core {
namespace {

bool calls_its_arguments(const Predicate& predicate) {
  if (predicate.is_defined) return std::ranges::any_of(predicate.meta_modes, is_module_sensitive);
  return predicate.builtin != nullptr && predicate.builtin->meta_modes != nullptr;
}

/// The predicates that one call can come to by last calls. Node 0 stands for that call.
class LastCalls {
 public:
  LastCalls(Database& database, const Predicate* first, std::span<const Cell> names)
      : database_(database), nodes_(1) {
    if (first == nullptr && !names.empty()) {
      for (const Predicate* candidate : named(names[0])) {
        if (candidate->functor == names[0] && candidate->is_defined) first = candidate;
      }
    }
    add_edges(0, {}, first, names);
    for (std::size_t n = 1; n < nodes_.size() && edge_count_ < most_edges; ++n) explore(n);
  }

  std::vector<Site> sites_before(const Predicate& last) const {
    std::vector<Site> sites;
    const auto goal = numbers_.find(&last);
    if (goal == numbers_.end() || edge_count_ >= most_edges) return sites;
    const auto is_needed = [&](const auto& is_closed) {
      return search(is_closed)[goal->second] == nullptr;
    };
    const std::vector<const Edge*> arrivals = search([](const Edge&) { return false; });
    for (const Edge* edge = arrivals[goal->second]; edge->from != 0 && sites.size() < most_sites;
         edge = arrivals[edge->from]) {
      if (is_needed([&](const Edge& other) {
            return other.site.instruction == edge->site.instruction;
          })) {
        sites.push_back(edge->site);
      } else if (is_needed(
                     [&](const Edge& other) { return other.site.clause == edge->site.clause; })) {
        sites.push_back({edge->site.predicate, edge->site.clause});
      } else if (is_needed([&](const Edge& other) { return other.from == edge->from; })) {
        sites.push_back({edge->site.predicate});
      }
    }
    return sites;
  }

 private:
  static constexpr std::size_t most_edges = 5000;
  static constexpr std::size_t most_sites = 32;

  struct Edge {
    std::size_t from;
    std::size_t to;
    Site site;
  };
  struct Node {
    const Predicate* predicate = nullptr;
    std::vector<Edge> edges{};
  };

  /// What the program's modules mean by a name, with any arity.
  const std::vector<const Predicate*>& named(Cell name) {
    if (by_name_.empty()) {
      for (const Predicate* predicate : database_.predicates()) {
        if (!predicate->module->is_library)
          by_name_[predicate->functor.index()].push_back(&meaning_of(database_, *predicate));
      }
    }
    return by_name_[name.index()];
  }

  void add_edge(std::size_t from, const Site& site, const Predicate* to) {
    const auto [entry, is_new] = numbers_.try_emplace(to, nodes_.size());
    if (is_new) nodes_.push_back({to});
    nodes_[from].edges.push_back({from, entry->second, site});
    ++edge_count_;
  }

  void add_edges(std::size_t from, const Site& site, const Predicate* callee,
                 std::span<const Cell> names) {
    if (callee != nullptr) add_edge(from, site, callee);
    if (callee != nullptr && !calls_its_arguments(*callee)) return;
    for (const Cell name : names) {
      if (edge_count_ >= most_edges) return;
      if (!name.is_atom() && !name.is_functor()) continue;
      for (const Predicate* mentioned : named(name)) add_edge(from, site, mentioned);
    }
  }

  /// A clause that has no code has never run.
  void explore(std::size_t node) {
    const Predicate& predicate = *nodes_[node].predicate;
    if (!may_have_rules(predicate)) return;
    predicate.for_each_clause([&](const Clause& clause) {
      if (!clause.code || edge_count_ >= most_edges) return;
      const Word* at = clause.code->words.data();
      for (const Word* end = at + clause.code->instruction_words; at < end;
           at += format_of(at->head.opcode).size()) {
        if (unfused(at->head.opcode) != Opcode::execute) continue;
        const Site site{&predicate, &clause, at};
        add_edges(node, site, callee_at(database_, site),
                  predicate.module->is_library ? std::span<const Cell>() : clause.block());
      }
    });
  }

  /// For each node, the last edge of a shortest path to it that takes no closed one; or null.
  std::vector<const Edge*> search(const std::function<bool(const Edge&)>& is_closed) const {
    std::vector<const Edge*> arrivals(nodes_.size());
    std::vector<std::size_t> queue = {0};
    for (std::size_t n = 0; n < queue.size(); ++n) {
      for (const Edge& edge : nodes_[queue[n]].edges) {
        if (arrivals[edge.to] != nullptr || is_closed(edge)) continue;
        arrivals[edge.to] = &edge;
        queue.push_back(edge.to);
      }
    }
    return arrivals;
  }

  Database& database_;
  std::vector<Node> nodes_;
  std::map<const Predicate*, std::size_t> numbers_;
  std::unordered_map<std::uint32_t, std::vector<const Predicate*>> by_name_;
  std::size_t edge_count_ = 0;
};

}  // namespace

std::vector<Site> find_last_calls(Database& database, const Predicate* first,
                                  std::span<const Cell> names, const Predicate& last) {
  return LastCalls(database, first, names).sites_before(last);
}

Site find_loop(const Predicate& predicate) {
  Site found;
  if (!may_have_rules(predicate)) return found;
  predicate.for_each_clause([&](const Clause& clause) {
    if (!clause.has_body || !clause.code || found.instruction != nullptr) return;
    if (found.clause == nullptr) found = {&predicate, &clause};
    const Word* at = clause.code->words.data();
    for (const Word* end = at + clause.code->instruction_words; at < end;
         at += format_of(at->head.opcode).size()) {
      if (unfused(at->head.opcode) == Opcode::execute && at[1].predicate == clause.owner)
        found = {&predicate, &clause, at};
    }
  });
  return found;
}

}  // namespace mgu::core
