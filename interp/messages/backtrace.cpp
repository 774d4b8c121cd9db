// Nothing is kept for backtraces while a program runs, so this works everything out afterward. Code
// does not say whose it is, so the clauses are searched for each address: those of small predicates
// first, and never those of a large table of facts. The part `library`, if it is there, adds the
// lines of goals and the clauses that last calls have replaced.
#include "interp/messages/backtrace.hpp"
#include "runtime/platform/joined.hpp"

namespace mgu::core {
namespace {

constexpr std::size_t most_frames = CallStack::most_calls;
constexpr std::size_t many_clauses = 256;

/// A recorded address, and what is found out about it.
struct Lookup {
  CallStack::Return recorded;
  bool is_continuation = true;  // so the goal is that of the instruction before it
  Site site{};                  // with no clause if that has been erased
};

/// Returns whether the address is an instruction in any version of the clause's code.
bool locate(Lookup& lookup, const Clause& clause) {
  const Word* address = lookup.recorded.address;
  for (const Code* code = clause.code.get(); code != nullptr; code = code->replaced.get()) {
    const Word* at = code->words.data();
    if (address < at || address >= at + code->instruction_words) continue;
    const Word* previous = nullptr;
    for (; at < address; at += format_of(at->head.opcode).size()) previous = at;
    if (at == address)
      lookup.site = {clause.owner, &clause, lookup.is_continuation ? previous : at};
    return true;
  }
  return false;
}

void locate_all(std::span<const Predicate* const> all, std::span<Lookup> lookups) {
  std::ptrdiff_t missing = 0;
  for (const Lookup& lookup : lookups) missing += lookup.recorded.address != nullptr ? 1 : 0;
  const auto search = [&](const Predicate* predicate, bool in_large) {
    const ClauseTable* table = predicate != nullptr ? predicate->table.get() : nullptr;
    if (missing <= 0 || table == nullptr || (table->live_count() > many_clauses) != in_large ||
        (in_large && !table->has_rules()))
      return;
    table->for_each([&](const Clause& clause) {
      if (!clause.code) return;
      for (Lookup& lookup : lookups) missing -= locate(lookup, clause) ? 1 : 0;
    });
  };
  for (const bool in_large : {false, true}) {
    for (const Predicate* predicate : all) {
      search(predicate, in_large);
      search(predicate->original, in_large);
    }
  }
}

class Backtracer {
 public:
  explicit Backtracer(Machine& machine)
      : engine_(Interpreter::of(machine)),
        database_(engine_.database()),
        library_(engine_.program().parts.library_hooks()),
        heap_(machine.heap()),
        stack_(machine.raised_in()) {}

  std::vector<Frame> run() {
    std::vector<Lookup> lookups(2 + stack_.returns().size());
    lookups[0] = {{stack_.instruction(), 1}, false};
    lookups[1].recorded = stack_.continuation();
    for (std::size_t n = 2; n < lookups.size(); ++n) lookups[n].recorded = stack_.returns()[n - 2];
    const WorkTable<const Predicate*> all = database_.predicates();
    locate_all(all, lookups);

    if (lookups[0].site.clause == nullptr) {
      find_callee(all);
      const Predicate* caller = lookups[1].site.predicate;
      if (library_ != nullptr && inner_ != nullptr && inner_->is_defined &&
          (caller == nullptr || &database_.as_seen(*caller) != inner_))
        add(library_->find_loop(*inner_), 1);
    } else if (find_liveness(stack_.instruction()).owns_environment) {
      lookups[1].site = {};
    }
    for (Lookup& other : std::span(lookups).subspan(2)) {
      if (lookups[1].site.clause != nullptr &&
          other.recorded.address == lookups[1].recorded.address)
        lookups[1].recorded.count = ++other.recorded.count;
    }
    std::size_t unseen = 0;
    add_caller(lookups, 0);
    add_caller(lookups, 1);
    for (const std::size_t n : stack_.calls()) {
      add_caller(lookups, 2 + n);
      unseen = std::max(unseen, n + 1);
    }
    for (std::size_t n = 2 + unseen; n < lookups.size(); ++n) add_caller(lookups, n);
    add_replaced(nullptr, stack_.goal_names(), nullptr);
    drop_excess();
    return std::move(frames_);
  }

 private:
  /// The innermost predicate had no clause running: it is a built-in, or was about to start.
  void find_callee(std::span<const Predicate* const> all) {
    for (const Predicate* named : all) {
      if (named != stack_.callee() && (named->original != stack_.callee() || !stack_.callee()))
        continue;
      inner_ = &meaning_of(database_, *named);
    }
  }

  void add_caller(std::span<const Lookup> lookups, std::size_t n) {
    const Site& site = lookups[n].site;
    if (site.clause == nullptr) return;
    if (const Predicate* callee = n > 0 ? callee_at(database_, site) : nullptr) {
      // What the library calls was named by the nearest of the program's clauses.
      std::span<const Cell> names = stack_.goal_names();
      for (std::size_t outer = lookups.size(); outer-- > n;) {
        const Clause* clause = lookups[outer].site.clause;
        if (clause != nullptr && !clause->owner->module->is_library) names = clause->block();
      }
      add_replaced(callee, names, site.predicate);
    }
    add(site, lookups[n].recorded.count);
    inner_ = &database_.as_seen(*site.predicate);
  }

  /// Adds the clauses between a call and `inner_`, which left the stack at their last calls.
  void add_replaced(const Predicate* callee, std::span<const Cell> names, const Predicate* caller) {
    if (callee == inner_) return;
    std::vector<Site> sites;
    if (library_ != nullptr && inner_ != nullptr)
      sites = library_->find_last_calls(database_, callee, names, *inner_);
    for (const Site& site : sites) {
      if (site.clause != nullptr || site.predicate != caller) add(site, 1);
    }
    if (sites.empty() && callee != nullptr && callee->is_defined) add({callee}, 1);
  }

  void add(const Site& site, std::size_t depth) {
    if (site.predicate == nullptr) return;
    const Predicate& predicate = database_.as_seen(*site.predicate);
    if (predicate.module->is_library || !is_shown(predicate)) return;
    Origin origin{.source = predicate.source};
    if (site.clause != nullptr) {
      origin = site.clause->origin;
    } else if (predicate.clause_count() == 1) {
      predicate.for_each_clause([&](const Clause& only) { origin = only.origin; });
    }
    Frame frame{name_of(predicate), engine_.program().sources[origin.source].name, origin.line};
    frame.depth = depth;
    if (library_ != nullptr) library_->refine_frame(engine_, heap_, site, frame);
    frames_.push_back(std::move(frame));
  }

  bool is_shown(const Predicate& predicate) const {
    return !engine_.symbols().text(predicate.functor).starts_with('$');
  }

  std::string name_of(const Predicate& predicate) const {
    const Module& module = *predicate.module;
    std::string name;
    if (module.name != atoms::user) name.append(engine_.symbols().text(module.name)).append(":");
    return name.append(engine_.symbols().text(predicate.functor))
        .append("/")
        .append(std::to_string(predicate.arity()));
  }

  /// Repeats go first, from the outside in, so that the callers of a deep recursion still show.
  void drop_excess() {
    for (auto at = frames_.end(); frames_.size() > most_frames && at != frames_.begin();) {
      --at;
      if (std::find(frames_.begin(), at, *at) != at) at = frames_.erase(at);
    }
    while (frames_.size() > most_frames) frames_.pop_back();
  }

  Interpreter& engine_;
  Database& database_;
  const LibraryHooks* library_;
  Heap& heap_;
  const CallStack& stack_;
  std::vector<Frame> frames_;
  const Predicate* inner_ = nullptr;  // of the last site, even if that is not shown
};

}  // namespace

std::vector<Frame> backtrace_of(Machine& machine) noexcept {
  try {
    Runtime& runtime = machine.runtime();
    const Runtime::Spending unlimited(runtime, {.is_outermost = true});
    const Overdraft overdraft(runtime.account(), Purpose::raise_error);
    return Backtracer(machine).run();
  } catch (...) {
    return {};
  }
}

std::string argument_at_fault(const Machine& machine) {
  const std::size_t argument = machine.raised_in().argument();
  return argument == 0 ? "" : joined({" (argument ", std::to_string(argument), ")"});
}

}  // namespace mgu::core
