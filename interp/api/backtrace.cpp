// Code does not say whose it is, so the clauses are searched for each address: those of small
// predicates first, and never those of a large table of facts.
#include "interp/api/backtrace.hpp"

namespace mgu::detail {
namespace {

using core::Clause;
using core::Predicate;
using core::Word;

constexpr std::size_t most_frames = core::CallStack::most_calls;
constexpr std::size_t many_clauses = 256;

struct Site {
  const Word* address;
  const Clause* clause = nullptr;  // null if it has been erased
  const Word* previous = nullptr;  // the instruction before the address
};

/// Returns whether the site is an instruction in any version of the clause's code.
bool locate(Site& site, const Clause& clause) {
  for (const core::Code* code = clause.code.get(); code != nullptr; code = code->replaced.get()) {
    const Word* at = code->words.data();
    if (site.address < at || site.address >= at + code->instruction_words) continue;
    for (; at < site.address; at += format_of(at->head.opcode).size()) site.previous = at;
    if (at == site.address) site.clause = &clause;
    return true;
  }
  return false;
}

void locate_all(core::Database& database, std::span<Site> sites) {
  auto missing = std::ranges::count_if(sites, &Site::address);
  const auto search = [&](const Predicate* predicate, bool in_large) {
    const core::ClauseTable* table = predicate != nullptr ? predicate->table.get() : nullptr;
    if (missing <= 0 || table == nullptr || (table->live_count() > many_clauses) != in_large ||
        (in_large && !table->has_rules()))
      return;
    table->for_each([&](const Clause& clause) {
      if (!clause.code) return;
      for (Site& site : sites) missing -= locate(site, clause) ? 1 : 0;
    });
  };
  const core::WorkTable<const Predicate*> all = database.predicates();
  for (const bool in_large : {false, true}) {
    for (const Predicate* predicate : all) {
      search(predicate, in_large);
      search(predicate->original, in_large);
    }
  }
}

/// The definition that the call before a continuation has entered, or null.
const Predicate* callee_at(const core::Database& database, const Site& site) {
  if (site.previous == nullptr || core::unfused(site.previous->head.opcode) != core::Opcode::call)
    return nullptr;
  const Predicate& named = database.as_seen(*site.previous[1].predicate);
  if (named.is_defined) return &named;
  return named.definition != nullptr ? &database.as_seen(*named.definition) : nullptr;
}

/// A last call has taken the place of the clause. Its line is known if there is no other.
core::Origin origin_of_replaced(const Predicate& predicate) {
  core::Origin origin{.source = predicate.source};
  if (predicate.clause_count() == 1)
    predicate.for_each_clause([&](const Clause& only) { origin = only.origin; });
  return origin;
}

}  // namespace

std::vector<Frame> backtrace_of(core::Program& program, const core::CallStack& stack) {
  std::vector<Site> sites = {{stack.instruction()}, {stack.continuation()}};
  for (const Word* caller : stack.callers()) sites.push_back({caller});
  locate_all(program.database, sites);
  if (sites[0].clause != nullptr && core::find_liveness(sites[0].address).owns_environment)
    sites[1].clause = nullptr;

  std::vector<Frame> frames;
  const auto add = [&](const Predicate& predicate, core::Origin origin) {
    const core::Module& module = *predicate.module;
    const std::string_view name = program.symbols.text(predicate.functor);
    if (module.is_library || name.starts_with('$') || frames.size() == most_frames) return;
    Frame& frame = frames.emplace_back();
    if (module.name != core::atoms::user)
      frame.predicate.append(program.symbols.text(module.name)).append(":");
    frame.predicate.append(name).append("/").append(std::to_string(predicate.arity()));
    frame.source = program.sources[origin.source].name;
    frame.line = origin.line;
  };
  const Predicate* inner = nullptr;
  for (const Site& site : sites) {
    if (site.clause == nullptr) continue;
    const Predicate* callee = &site == sites.data() ? nullptr : callee_at(program.database, site);
    if (callee != nullptr && callee->is_defined && callee != inner)
      add(*callee, origin_of_replaced(*callee));
    inner = &program.database.as_seen(*site.clause->owner);
    add(*inner, site.clause->origin);
  }
  return frames;
}

}  // namespace mgu::detail
