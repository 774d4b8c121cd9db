// Calls every predicate that a sandboxed program can reach, on huge, wide, deep, shared and cyclic
// arguments, and checks what each call really did (meter.hpp) against what the engine was told.
//
// A wrong argument would end most calls early. So it first searches for plain calls that succeed,
// and then puts each shape of arguments.pl in each position of the plain call that suits it best.
//
// Calls run in copies of one process, so that a crash is a finding like any other, and an engine
// that a call has filled is cheap to replace.
//
// usage: mgu_sweep [NAME...]    only the predicates of these names
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <deque>
#include <iostream>
#include <mgu/mgu.hpp>
#include <numeric>
#include <random>
#include <ranges>
#include <set>
#include <thread>

#include "interp/builtins/builtins.hpp"
#include "tests/sweep/meter.hpp"

namespace {

namespace core = mgu::core;
namespace meter = mgu::test::meter;

constexpr std::int64_t cap = 4 << 20;
/// Every file of the library is loaded first, and this much more keeps room for the calls.
constexpr std::int64_t for_library = 3 << 19;
constexpr int large = 8'192;  // elements
constexpr int small = 16;

constexpr std::int64_t most_bytes = cap + for_library + cap / 2;
constexpr std::int64_t most_uncharged_bytes = cap / 40;  // less than one long atom
constexpr std::int64_t most_kept_bytes = cap / 40;
constexpr std::int64_t steps_per_inference = 256;
/// A step may be as much as the writing of a term.
constexpr std::int64_t most_work_per_inference = steps_per_inference * 200;
constexpr std::int64_t most_work_between_polls = 1024 * most_work_per_inference;
/// What a large argument may add to the work with no more fuel spent: less than one pass over it.
constexpr std::int64_t most_free_work = large * 3 / 4;

/// It is their purpose to keep what they are given, or to make a predicate or a module of it.
bool is_meant_to_keep(std::string_view name) {
  constexpr std::string_view names =
      " assert asserta assertz recorda recordz retractall meta_predicate : debug flag set_flag "
      "gensym nb_setval nb_linkval create_prolog_flag set_prolog_flag open_string "
      "compile_aux_clauses alarm alarm_at listen setting set_setting set_setting_default "
      "trie_insert trie_update open_codes_stream open_chars_stream set_feature spy table dynamic ";
  // What a private predicate of the library keeps, its caller frees.
  return name.starts_with('$') || names.find(' ' + std::string(name) + ' ') != std::string::npos;
}

constexpr int plain_values = 16;
constexpr int the_shape = -1;
constexpr std::size_t most_arguments = 12;

/// For each argument, the number of a plain value, or `the_shape`.
using Fillers = std::vector<int>;

struct Predicate {
  std::string name;
  std::size_t arity;
};

struct Shape {
  std::string name;
  int like;
};

/// A plain call that succeeds. The lower its cost, the plainer; 0 if there is none.
struct Example {
  int cost;
  std::array<int, most_arguments> fillers;
};

/// What outlives the processes that work on one predicate.
struct Progress {
  std::array<std::array<Example, plain_values>, most_arguments> examples;  // by position and value
  std::size_t next_call;
};

struct Totals {
  std::atomic<std::size_t> next_predicate, calls, faults, with_example;
};

/// The API shows only the sum of an account, so a built-in fetches the account itself.
const core::Account* account = nullptr;

bool note_account(core::Call call) {
  account = &call.account();
  return true;
}

core::Builtins own_builtins() {
  static constexpr std::array table = {core::builtin<note_account>("note_account")};
  return table;
}

constexpr std::array own_tables = {own_builtins};
constexpr core::Part own_part = {own_tables, [] { return core::PrologFiles(); }};

template <class T>
T& shared_between_processes() {
  void* memory =
      mmap(nullptr, sizeof(T), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return *new (memory) T{};
}

template <class Work>
pid_t spawn(Work work) {
  const pid_t child = fork();
  if (child < 0) throw std::runtime_error("cannot fork");
  if (child > 0) return child;
  try {
    work();
  } catch (...) {
    std::terminate();  // it must not go on as its parent would
  }
  _exit(0);
}

/// Waits for a process. Says what went wrong with it, if anything did.
std::string trouble_of(pid_t child) {
  int status = 0;
  waitpid(child, &status, 0);
  if (WIFSIGNALED(status)) return "died of signal " + std::to_string(WTERMSIG(status));
  if (WEXITSTATUS(status) == meter::never_polled) return "works too long between two polls";
  return WEXITSTATUS(status) == 0 ? "" : "exited";
}

/// A loop in code that is not metered would otherwise hang the test.
void limit_processor_time() {
  const rlimit seconds = {120, 120};
  setrlimit(RLIMIT_CPU, &seconds);
}

class Sweep {
 public:
  explicit Sweep(std::span<char*> names) {
    engine_.consult_file(MGU_SOURCE_DIR "/tests/sweep/arguments.pl");
    for (const auto& [name, arity] : engine_.query<std::string, std::size_t>("reachable(N, A)")) {
      if (arity > most_arguments) throw std::runtime_error(name + " has too many arguments");
      if (names.empty() || std::ranges::count(names, name) > 0)
        predicates_.push_back({name, arity});
    }
    for (const auto& [like, name] : engine_.query<int, std::string>("like(L, _S), member(N, _S)"))
      shapes_.push_back({name, like});
    engine_.use(mgu::Part(own_part));
    engine_.run("note_account, keep_texts(_1)", large);
    accepts_ = engine_.prepare("accepts(_1, _2)");
    attempt_ = engine_.prepare("attempt(_1, _2, _3, _4)");
    probe_ = engine_.prepare<int>("close_streams, atom_length(abc, N)");
    memory_in_use();
  }

  bool run() {
    std::vector<pid_t> lanes(std::clamp(std::thread::hardware_concurrency(), 1U, 8U));
    for (pid_t& lane : lanes) lane = spawn([this] { take_predicates(); });
    for (const pid_t lane : lanes) totals_.faults += trouble_of(lane).empty() ? 0 : 1;
    std::cout << predicates_.size() << " predicates, " << totals_.with_example
              << " with a plain call that succeeds; " << totals_.calls << " calls; "
              << totals_.faults << " faults\n";
    return totals_.calls > 0 && totals_.faults == 0;
  }

 private:
  struct Call {
    const Predicate& predicate;
    Fillers fillers;
    const Shape& shape;
  };

  struct Outcome {
    meter::Reading reading;
    std::int64_t fuel = 0;
    bool is_stopped = false;
    std::string message{};

    std::int64_t work_per_inference() const { return reading.work / (fuel + 1); }
  };

  void take_predicates() {
    auto& progress = shared_between_processes<Progress>();
    for (std::size_t n = 0; (n = totals_.next_predicate++) < predicates_.size();) {
      const Predicate& predicate = predicates_[n];
      progress = {};
      report(predicate.name + " on plain arguments",
             trouble_of(spawn([&] { find_examples(predicate, progress); })));
      const std::vector<Call> calls = calls_of(predicate, progress);
      totals_.calls += calls.size();
      while (progress.next_call < calls.size()) {
        const std::string trouble = trouble_of(spawn([&] { make_calls(calls, progress); }));
        report(text_of(calls[progress.next_call - 1]), trouble);
      }
    }
  }

  // ---- Choosing the calls

  bool accepts(const Predicate& predicate, const Fillers& fillers) {
    try {
      return (*accepts_)(mgu::atom(predicate.name), fillers).limit({.inferences = 1'000}).exists();
    } catch (const mgu::Stopped&) {
      return false;
    } catch (const mgu::Error&) {  // the answer is undefined
      return false;
    }
  }

  /// Tries calls at random, and all that differ in one argument from one that was an improvement.
  void find_examples(const Predicate& predicate, Progress& progress) {
    limit_processor_time();
    std::minstd_rand random;  // NOLINT(bugprone-random-generator-seed): every run is the same
    std::set<Fillers> tried;
    std::deque<Fillers> promising;
    bool has_example = false;
    for (int round = 0; round < 1'500 && (!has_example || round < 200 || !promising.empty());
         ++round) {
      Fillers fillers(predicate.arity);
      if (promising.empty()) {
        for (int& filler : fillers)
          filler = static_cast<int>(random() % (1 + random() % plain_values));
      } else {
        fillers = std::move(promising.front());
        promising.pop_front();
      }
      if (!tried.insert(fillers).second || !accepts(predicate, fillers)) continue;
      has_example = true;
      if (!note_example(fillers, progress)) continue;
      for (std::size_t position = 0; position < fillers.size(); ++position) {
        for (Fillers near = fillers; int value : std::views::iota(0, plain_values)) {
          near[position] = value;
          if (!tried.contains(near)) promising.push_back(near);
        }
      }
    }
    totals_.with_example += has_example ? 1 : 0;
  }

  static bool note_example(const Fillers& fillers, Progress& progress) {
    Example example{std::accumulate(fillers.begin(), fillers.end(), 1), {}};
    std::ranges::copy(fillers, example.fillers.begin());
    bool is_better = false;
    for (std::size_t position = 0; position < fillers.size(); ++position) {
      Example& best = progress.examples.at(position).at(fillers[position]);
      if (best.cost != 0 && best.cost <= example.cost) continue;
      best = example;
      is_better = true;
    }
    return is_better;
  }

  /// Each shape in each position, and then in all at once.
  std::vector<Call> calls_of(const Predicate& predicate, const Progress& progress) const {
    if (predicate.arity == 0) return {{predicate, {}, shapes_[0]}};
    std::vector<Call> calls;
    for (const Shape& shape : shapes_) {
      for (std::size_t position = 0; position < predicate.arity; ++position) {
        const auto& examples = progress.examples.at(position);
        Example example = examples.at(shape.like);
        for (int value = 1; value <= plain_values && example.cost == 0; ++value)
          example = examples.at(value % plain_values);
        Fillers fillers(example.fillers.begin(), example.fillers.begin() + predicate.arity);
        fillers[position] = the_shape;
        calls.push_back({predicate, fillers, shape});
      }
      if (predicate.arity > 1)
        calls.push_back({predicate, Fillers(predicate.arity, the_shape), shape});
    }
    return calls;
  }

  // ---- Making them

  Outcome measure(const Call& call, int size) {
    mgu::Query<> query =
        (*attempt_)(mgu::atom(call.predicate.name), call.fillers, mgu::atom(call.shape.name), size);
    if (query.step() != mgu::Step::answer) throw std::runtime_error("no " + call.shape.name);
    // The time is never reached. It makes each poll read the clock.
    query = std::move(query).limit({.inferences = 2'000, .time = std::chrono::hours(1)});
    Outcome outcome;
    const auto step = [&] {
      meter::start(*account, most_work_between_polls);
      try {
        query.step();
      } catch (const mgu::Error& error) {
        outcome.message = error.what();
      } catch (const mgu::Stopped&) {
        outcome.is_stopped = true;
      }
      return meter::stop();
    };
    const std::uint64_t before = engine_.inferences();
    outcome.reading = step();
    outcome.fuel = static_cast<std::int64_t>(engine_.inferences() - before);
    // The Term in an Error is the host's, so it is not charged.
    if (!outcome.is_stopped)
      outcome.reading.peak_bytes = std::max(outcome.reading.peak_bytes, step().peak_bytes);
    return outcome;
  }

  /// The work that a large argument adds to a call, if it adds no fuel.
  std::int64_t free_work(const Call& call, const Outcome& outcome) {
    if (outcome.is_stopped || outcome.reading.work <= most_free_work) return 0;
    measure(call, small);  // it may give back what the large call left with it
    const Outcome base = measure(call, small);
    // It may have paid for a pass over the argument, and then ended sooner.
    const bool has_paid = outcome.fuel != base.fuel &&
                          outcome.fuel >= std::min(base.fuel, large / steps_per_inference);
    if (has_paid || base.is_stopped) return 0;
    return outcome.reading.work - base.reading.work * 3 / 2;
  }

  /// The bytes charged once garbage is freed, which a shortage of memory brings about.
  std::int64_t memory_in_use() {
    try {
      engine_.run("close_streams, throw(error(resource_error(memory), _))");
    } catch (const mgu::Error&) {  // NOLINT(bugprone-empty-catch)
    }
    return static_cast<std::int64_t>(engine_.memory_used());
  }

  void check(const Call& call) {
    const Outcome outcome = measure(call, large);
    const auto at_most = [&](std::int64_t most, std::int64_t found, const std::string& what) {
      if (found > most) report(text_of(call), what + ": " + std::to_string(found));
    };
    at_most(most_bytes, outcome.reading.peak_bytes, "bytes held");
    at_most(most_uncharged_bytes, outcome.reading.uncharged_bytes, "bytes not charged");
    // The first time may have paid for a sweep of symbols, or for compiling a clause.
    if (outcome.work_per_inference() > most_work_per_inference) {
      at_most(most_work_per_inference, measure(call, large).work_per_inference(),
              "work per inference");
    }
    if (free_work(call, outcome) > most_free_work)
      at_most(most_free_work, free_work(call, measure(call, large)), "work for no fuel");
    if (!call.predicate.name.starts_with('$') && names_internal(outcome.message))
      report(text_of(call), outcome.message.substr(0, 200));
    if ((*probe_)().first() != 3) report(text_of(call), "the engine no longer answers");
  }

  /// '$VAR'(1) and '$stream'(1) are terms that programs see.
  static bool names_internal(std::string_view message) {
    for (std::size_t at = 0; (at = message.find('$', at)) != std::string_view::npos; ++at) {
      if (!message.substr(at).starts_with("$VAR") && !message.substr(at).starts_with("$stream"))
        return true;
    }
    return false;
  }

  /// Returns early if a call has left the engine much fuller.
  void make_calls(const std::vector<Call>& calls, Progress& progress) {
    limit_processor_time();
    const auto at_first = static_cast<std::int64_t>(engine_.memory_used());
    while (progress.next_call < calls.size()) {
      const Call& call = calls[progress.next_call++];
      check(call);
      if (static_cast<std::int64_t>(engine_.memory_used()) - at_first <= most_kept_bytes) continue;
      const std::int64_t kept = memory_in_use() - at_first;
      if (kept <= most_kept_bytes) continue;
      // A table that has grown, code that was compiled on first use, or a value that the next call
      // replaces, is no leak.
      const auto keeps_more = [&](int fraction) {
        const std::int64_t before = memory_in_use();
        measure(call, large / fraction);
        return memory_in_use() - before > most_kept_bytes / fraction;
      };
      if (!is_meant_to_keep(call.predicate.name) && keeps_more(2) && keeps_more(4))
        report(text_of(call), "each call keeps more memory");
      return;
    }
  }

  // ---- Reporting

  static std::string text_of(const Call& call) {
    std::string text = call.predicate.name;
    for (char before = '('; const int filler : call.fillers) {
      text += std::exchange(before, ',');
      text += filler == the_shape ? call.shape.name : "plain " + std::to_string(filler);
    }
    return call.fillers.empty() ? text : text + ')';
  }

  void report(const std::string& call, const std::string& fault) {
    if (fault.empty()) return;
    ++totals_.faults;
    std::cout << call + ": " + fault + '\n' << std::flush;
  }

  mgu::Engine engine_{{.memory = cap + for_library}};
  std::optional<mgu::Prepared<>> accepts_;
  std::optional<mgu::Prepared<>> attempt_;
  std::optional<mgu::Prepared<int>> probe_;
  std::vector<Predicate> predicates_;
  std::vector<Shape> shapes_;
  Totals& totals_ = shared_between_processes<Totals>();
};

}  // namespace

int main(int argc, char** argv) try {
  return Sweep(std::span(argv, argc).subspan(1)).run() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
