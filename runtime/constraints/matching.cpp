// The constraints that are questions about a graph: all_distinct/1, global_cardinality/2 and
// circuit/1.
//
// The first two follow Régin. Give each variable a value, with no value taken too often. Any other
// such assignment differs from this one by cycles, in which each variable moves to the value that
// the next one leaves. So a variable can take a value just if that is in the same strongly
// connected component as the one that it has.
#include "runtime/constraints/propagators.hpp"

namespace mgu::core::fd {
namespace {

using Node = std::uint32_t;
using Nodes = WorkTable<Node>;
constexpr Node no_node = UINT32_MAX;

/// Lists of edges, which are added node by node.
class Graph {
 public:
  Graph(Account& account, std::size_t nodes) : starts_(account), targets_(account) {
    starts_.reserve(nodes + 1);
    targets_.reserve(8 * nodes);
    starts_.push_back(0);
  }

  void add_edge(std::size_t target) { targets_.push_back(static_cast<Node>(target)); }
  void end_node() { starts_.push_back(targets_.size()); }

  Node size() const { return static_cast<Node>(starts_.size() - 1); }
  std::size_t edge_count() const { return targets_.size(); }
  std::span<const Node> edges(Node from) const {
    return {targets_.data() + starts_[from], targets_.data() + starts_[from + 1]};
  }

 private:
  WorkTable<std::size_t> starts_;
  Nodes targets_;
};

/// Tarjan's algorithm. Two nodes get the same number just if each can reach the other.
Nodes strong_components(Solver& solver, const Graph& graph) {
  struct Visit {
    Node node;
    Node number;
    Node next_edge;
  };
  solver.spend(graph.size() + graph.edge_count());
  // While a node is open, this is the lowest number that it reaches. Then it is above all those.
  Nodes low(graph.size(), 0, solver.heap.account);
  Nodes open(solver.heap.account);
  WorkTable<Visit> path(solver.heap.account);
  open.reserve(graph.size());
  path.reserve(graph.size());
  Node count = 0;
  const auto enter = [&](Node node) {
    path.push_back({node, low[node] = ++count, 0});
    open.push_back(node);
  };
  for (Node root = 0; root < graph.size(); ++root) {
    if (low[root] == 0) enter(root);
    while (!path.empty()) {
      Visit& top = path.back();
      const std::span<const Node> edges = graph.edges(top.node);
      for (; top.next_edge < edges.size() && low[edges[top.next_edge]] != 0; ++top.next_edge)
        low[top.node] = std::min(low[top.node], low[edges[top.next_edge]]);
      if (top.next_edge < edges.size()) {
        enter(edges[top.next_edge]);
        continue;
      }
      if (low[top.node] == top.number) {
        for (Node closed = no_node; closed != top.node; open.pop_back())
          low[closed = open.back()] = no_node - top.number;
      }
      path.pop_back();
    }
  }
  return low;
}

/// Gives each variable one of its values, and each value between `least` and `most` variables.
class Assignment {
 public:
  struct Value {
    Node least = 0;
    Node most = 1;
    Node load = 0;
    Node first_holder = no_node;
    Node reached_from = no_node;  // a variable, in the search for a path
  };

  /// The graph leads from each variable to its values.
  Assignment(Solver& solver, const Graph& domains, std::size_t value_count)
      : values(value_count, solver.heap.account),
        solver_(solver),
        domains_(domains),
        variables_(domains.size(), solver.heap.account),
        components_(solver.heap.account) {}

  /// Moving a variable along a path lowers no load, so the least loads are met first.
  bool find() {
    std::size_t lacking = 0;
    for (const Value& value : values) lacking += value.least;
    for (Node x = 0; x < domains_.size() && lacking > 0; ++x) lacking -= place(x, &Value::least);
    if (lacking > 0) return false;
    for (Node x = 0; x < domains_.size(); ++x) {
      if (variables_[x].value == no_node && !place(x, &Value::most)) return false;
    }
    find_components();
    return true;
  }

  bool can_take(Node x, Node value) const {
    return components_[value] == components_[variables_[x].value];
  }
  /// Whether some assignment gives a value one variable less than its `most`.
  bool can_spare(Node value) const {
    return values[value].load < values[value].most || components_[value] == components_.back();
  }

  WorkTable<Value> values;

 private:
  struct Variable {
    Node value = no_node;
    Node next_holder = no_node;
  };

  void list_holders() {
    solver_.spend(values.size() + variables_.size());
    for (Value& value : values) value.first_holder = value.reached_from = no_node;
    for (Node x = 0; x < domains_.size(); ++x) {
      if (variables_[x].value == no_node) continue;
      variables_[x].next_holder = std::exchange(values[variables_[x].value].first_holder, x);
    }
  }

  /// Searches breadth first for a value with room, moving other variables out of the way.
  bool place(Node start, Node Value::* capacity) {
    for (const Node at : domains_.edges(start)) {
      if (values[at].load >= values[at].*capacity) continue;
      ++values[variables_[start].value = at].load;
      return true;
    }
    list_holders();
    Nodes& queue = components_;  // not needed yet
    queue.reserve(domains_.size());
    queue.assign(1, start);
    for (std::size_t done = 0; done < queue.size(); ++done) {
      solver_.spend(domains_.edges(queue[done]).size());
      for (Node at : domains_.edges(queue[done])) {
        Value& value = values[at];
        if (value.reached_from != no_node) continue;
        value.reached_from = queue[done];
        if (value.load < value.*capacity) {
          ++value.load;
          while (at != no_node) at = std::exchange(variables_[values[at].reached_from].value, at);
          return true;
        }
        for (Node x = value.first_holder; x != no_node; x = variables_[x].next_holder)
          queue.push_back(x);
      }
    }
    return false;
  }

  /// An edge leads from a value to each that one of its holders could move to. One more node lets
  /// a path that starts at a value which can lose a holder, and ends at one with room, be a cycle.
  void find_components() {
    list_holders();
    Graph moves(solver_.heap.account, values.size() + 1);
    for (const Value& value : values) {
      for (Node x = value.first_holder; x != no_node; x = variables_[x].next_holder) {
        for (const Node other : domains_.edges(x)) moves.add_edge(other);
      }
      if (value.load < value.most) moves.add_edge(values.size());
      moves.end_node();
    }
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (values[at].load > values[at].least) moves.add_edge(at);
    }
    moves.end_node();
    components_ = strong_components(solver_, moves);
  }

  Solver& solver_;
  const Graph& domains_;
  WorkTable<Variable> variables_;
  Nodes components_;
};

template <class Visit>
void for_each_value(Solver& solver, Var x, Visit visit) {
  if (x.is_narrow()) {
    for (std::uint64_t bits = x.bits(); bits != 0; bits &= bits - 1)
      visit(solver.number(x.min().small() + std::countr_zero(bits)));
    return;
  }
  for (const Range& range : x.ranges()) {
    for (Int value = range.low; value <= range.high; value = value + 1, solver.spend(1))
      visit(value);
  }
}

/// Numbers the values of some finite domains: by subtraction if they are close, else by a table.
class ValueNumbers {
 public:
  ValueNumbers(Solver& solver, std::span<const Var> vars)
      : base_(vars[0].min()), table_(solver.heap.account) {
    Int highest = vars[0].max();
    for (const Var x : vars) {
      base_ = min(base_, x.min());
      highest = max(highest, x.max());
    }
    if (highest - base_ < solver.number(Cell::small(4 * vars.size() + 16))) {
      count_ = static_cast<std::size_t>((highest - base_).small()) + 1;
      return;
    }
    for (const Var x : vars)
      for_each_value(solver, x, [this](Int value) { table_.push_back(value.cell()); });
    std::ranges::sort(table_, {}, &Cell::bits);
    table_.erase(std::ranges::unique(table_).begin(), table_.end());
    count_ = table_.size();
  }

  std::size_t count() const { return count_; }
  std::size_t number(Int value) const {
    if (table_.empty()) return static_cast<std::size_t>((value - base_).small());
    const auto found = std::ranges::lower_bound(table_, value.cell().bits(), {}, &Cell::bits);
    return static_cast<std::size_t>(found - table_.begin());
  }
  Int value(Node number) const {
    return table_.empty() ? base_ + base_.with(number) : base_.with(table_[number]);
  }

 private:
  Int base_;
  Cells table_;
  std::size_t count_ = 0;
};

}  // namespace

bool post_all_distinct(Solver& solver, Cell goal, std::span<const Cell> terms) {
  post_over(solver, Kind::matching, {atoms::true_}, terms, Event::domain);
  return post_all_different(solver, goal, terms);
}

// all_different has run first, so the fixed variables no longer matter. Nor does one with as many
// values as there are variables, since the others must leave it one. It only loses those that they
// cannot do without.
bool run_matching(Propagator self) {
  Solver& solver = self.solver();
  WorkTable<Var> open(solver.heap.account);
  open.reserve(self.size());
  for (std::size_t n = 1; n < self.size(); ++n) {
    if (!self.var(n).is_fixed()) open.push_back(self.var(n));
  }
  if (open.size() <= 2) return self.retire();
  const Int enough = solver.number(Cell::small(open.size()));
  const auto roomy = std::ranges::partition(open, [&](Var x) { return x.size() < enough; });
  const std::span<const Var> tight(open.begin(), roomy.begin());
  if (tight.size() < 2) return true;

  const ValueNumbers numbers(solver, tight);
  Graph domains(solver.heap.account, tight.size());
  for (const Var x : tight) {
    for_each_value(solver, x, [&](Int value) { domains.add_edge(numbers.number(value)); });
    domains.end_node();
  }
  Assignment assignment(solver, domains, numbers.count());
  if (!assignment.find()) return false;
  for (Node x = 0; x < domains.size(); ++x) {
    solver.spend(domains.edges(x).size());
    for (const Node at : domains.edges(x)) {
      if (!assignment.can_take(x, at) && !tight[x].remove(numbers.value(at))) return false;
    }
  }
  for (Node at = 0; at < numbers.count(); ++at) {
    if (assignment.can_spare(at)) continue;
    solver.spend(roomy.size());
    for (const Var x : roomy) {
      if (!x.remove(numbers.value(at))) return false;
    }
  }
  return true;
}

bool post_cardinality(Solver& solver, Cell goal, std::span<const Cell> terms,
                      std::span<const Cell> keys_and_counts) {
  Cells all(terms.begin(), terms.end(), solver.heap.account);
  all.insert(all.end(), keys_and_counts.begin(), keys_and_counts.end());
  post_over(solver, Kind::cardinality, {goal, Cell::small(terms.size())}, all, Event::domain);
  return true;
}

bool run_cardinality(Propagator self) {
  Solver& solver = self.solver();
  constexpr std::size_t first = 2;
  const std::size_t first_key = first + self.count(1);
  const std::size_t key_count = (self.size() - first_key) / 2;
  const auto key = [&](std::size_t at) { return self.var(first_key + 2 * at).min(); };

  Graph domains(solver.heap.account, self.count(1));
  Nodes certain(key_count, 0, solver.heap.account);
  Nodes possible = certain;
  bool is_decided = true;
  for (std::size_t n = first; n < first_key; ++n) {
    const Var x = self.var(n);
    is_decided = is_decided && x.is_fixed();
    solver.spend(key_count);
    for (std::size_t at = 0; at < key_count; ++at) {
      if (!x.contains(key(at))) continue;
      domains.add_edge(at);
      ++possible[at];
      certain[at] += x.is_fixed() ? 1 : 0;
    }
    domains.end_node();
  }
  if (is_decided) self.retire();
  Assignment assignment(solver, domains, key_count);
  for (std::size_t at = 0; at < key_count; ++at) {
    const Var count = self.var(first_key + 2 * at + 1);
    if (!count.within({solver.number(certain[at]), solver.number(possible[at])})) return false;
    assignment.values[at].least = static_cast<Node>(count.min().small());
    assignment.values[at].most = static_cast<Node>(count.max().small());
  }
  if (!assignment.find()) return false;
  for (Node x = 0; x < domains.size(); ++x) {
    solver.spend(domains.edges(x).size());
    for (const Node at : domains.edges(x)) {
      if (!assignment.can_take(x, at) && !self.var(first + x).remove(key(at))) return false;
    }
  }
  return true;
}

bool post_circuit(Solver& solver, Cell goal, std::span<const Cell> terms) {
  const Propagator self = post_over(solver, Kind::circuit, {goal}, terms, Event::domain);
  const Range nodes = {solver.number(1), solver.number(Cell::small(terms.size()))};
  for (std::size_t n = 1; n < self.size(); ++n) {
    if (!self.var(n).within(nodes)) return false;
    if (terms.size() > 1 && !self.var(n).remove(solver.number(Cell::small(n)))) return false;
  }
  return post_all_distinct(solver, atoms::true_, terms);
}

// It removes no value, and fails unless each node can still reach every other.
bool run_circuit(Propagator self) {
  Solver& solver = self.solver();
  Graph successors(solver.heap.account, self.size());
  for (std::size_t n = 1; n < self.size(); ++n) {
    for_each_value(solver, self.var(n), [&](Int next) {
      successors.add_edge(static_cast<std::size_t>(next.small()) - 1);
    });
    successors.end_node();
  }
  if (successors.edge_count() == successors.size()) self.retire();
  const Nodes components = strong_components(solver, successors);
  return std::ranges::adjacent_find(components, std::not_equal_to()) == components.end();
}

}  // namespace mgu::core::fd
