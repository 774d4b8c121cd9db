#pragma once

#include <filesystem>

#include "mgu/host.hpp"
#include "mgu/parts.hpp"
#include "mgu/query.hpp"

namespace mgu {

/// What Prolog code may reach outside the engine. The host's own calls are never restricted.
enum class Allow : unsigned char { none = 0, read_files = 1, write_files = 2, os = 4, all = 7 };

constexpr Allow operator|(Allow a, Allow b) {
  return static_cast<Allow>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}

/// The flag `occurs_check`: false, true, or OccursCheck::error.
struct OccursCheck {
  enum Value : unsigned char { off, on, error };

  // NOLINTBEGIN(google-explicit-constructor)
  constexpr OccursCheck(Value setting = off) : value(setting) {}
  constexpr OccursCheck(bool checks) : value(checks ? on : off) {}
  // NOLINTEND(google-explicit-constructor)

  Value value;
};

/// The callbacks must not use the engine. Without them, output is dropped and input is empty.
struct Options {
  std::size_t memory = std::size_t{1} << 30U;  ///< Bytes for everything.
  Limits limits{};                             ///< For each query or load.
  Allow allow = Allow::none;
  std::function<void(std::string_view)> output{};
  std::function<void(std::string_view)> errors{};
  std::function<std::string()> input{};  ///< Gives some more text, or nothing at the end.
  bool iso = false;
  OccursCheck occurs_check{};
  std::function<void()> flush{};                         ///< For flush_output/0 on standard output.
  std::function<void(const Diagnostic&)> diagnostics{};  ///< Hears of each as soon as it is found.
  std::vector<std::string> argv{};
  /// Waits at most that long, and says whether `input` would now not block.
  std::function<bool(std::chrono::milliseconds)> wait_for_input{};
  /// An answer that tabling leaves undefined throws Error. With this it is given, but only as an
  /// Answer, which has the goal `undefined` among those that are pending.
  bool marks_undefined = false;
};

struct LoadOptions {
  bool keep_going = false;  ///< Skip bad clauses, and return the errors with the warnings.
  bool initialize = true;   ///< Run the goals of initialization/1,2.
  bool check = false;       ///< Warnings and calls of undefined predicates are errors.
};

struct ExplainOptions {
  Limits limits{};              ///< In place of the engine's.
  std::size_t max_depth = 100;  ///< What lies deeper is marked as cut off.
  bool near_misses = true;      ///< Show the nearest clauses whose heads do not match.
};

/// Why a goal holds, or why it does not. docs/explaining.md has the forms of the term.
struct Explanation {
  Term term;
  std::string text;
};

namespace detail {
struct Binding;
class EngineState;
struct ImageState;
}  // namespace detail

/// A program as Engine::image() found it. It never changes, so any threads may share it.
class Image {
 public:
  /// Whether they are copies of one image.
  bool operator==(const Image&) const = default;

 private:
  friend class Engine;

  explicit Image(std::shared_ptr<const detail::ImageState> state) : state_(std::move(state)) {}

  std::shared_ptr<const detail::ImageState> state_;
};

/// A database and all that goes with it. It belongs to one thread at a time, with its queries.
class MGU_API Engine {
 public:
  /// The core and every part but `native`.
  explicit Engine(Options options = {});
  /// The core alone: ISO Prolog, grammars, modules, strings and the occurs check.
  static Engine minimal(Options options = {});
  /// It shares the image's program, and keeps its changes to itself. It takes the options of the
  /// engine that made the image, less the callbacks.
  explicit Engine(const Image& image);
  /// The flags are the image's, but for those that these options set to other than their defaults.
  Engine(const Image& image, Options options);
  Engine(Engine&&) noexcept = default;
  Engine& operator=(Engine&& other) noexcept;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  /// Adds a part, and those that it needs. Returns whether the engine now has it.
  bool use(Part part);

  /// A copy of its clauses, operators, flags, globals, parts and host predicates.
  Image image() const;
  /// Makes it as it was when made, but for the parts that it has. Prepared goals stay valid.
  /// Throws Misuse if a query is open.
  void reset();

  /// These return the warnings, or throw LoadError and load nothing. The same name replaces a
  /// source.
  std::vector<Diagnostic> consult_text(std::string_view text, std::string_view name,
                                       LoadOptions options = {});
  std::vector<Diagnostic> consult_file(const std::filesystem::path& path, LoadOptions options = {});
  /// A text with no name adds to what is there.
  std::vector<Diagnostic> consult_text(std::string_view text, LoadOptions options = {});

  void assertz(const Term& clause);
  void asserta(const Term& clause);
  /// Reads one term with this engine's operators and flags.
  Term parse(std::string_view text);

  /// `_1`, `_2`... are bound to the arguments. The results are the variables with no leading `_`.
  template <class... R, class... Args>
  Query<R...> query(Goal goal, const Args&... args) {
    return Query<R...>(open(goal.text(), sizeof...(R), detail::parameters(std::tie(args...))));
  }
  template <class... R>
  Prepared<R...> prepare(Goal goal) {
    return Prepared<R...>(compile(goal.text(), sizeof...(R)));
  }
  /// Runs a goal once, and throws Error if it fails.
  template <class... Args>
  void run(Goal goal, const Args&... args) {
    if (!query(goal, args...).exists()) fail(goal.text());
  }

  /// The proof of the first answer; nothing if there is none. Both throw Error if the goal raises,
  /// and Stopped if the search is cut off.
  template <class... Args>
  std::optional<Explanation> why(Goal goal, const Args&... args) {
    return explain("why", nullptr, goal.text(), detail::parameters(std::tie(args...)));
  }
  template <class... Args>
  std::optional<Explanation> why(const ExplainOptions& options, Goal goal, const Args&... args) {
    return explain("why", &options, goal.text(), detail::parameters(std::tie(args...)));
  }
  /// Why there is no answer; nothing if there is one.
  template <class... Args>
  std::optional<Explanation> why_not(Goal goal, const Args&... args) {
    return explain("why_not", nullptr, goal.text(), detail::parameters(std::tie(args...)));
  }
  template <class... Args>
  std::optional<Explanation> why_not(const ExplainOptions& options, Goal goal,
                                     const Args&... args) {
    return explain("why_not", &options, goal.text(), detail::parameters(std::tie(args...)));
  }

  /// The parameters are the leading arguments, and the result is unified with the rest.
  template <class F>
  void define(std::string_view indicator, F function) {
    add(indicator, detail::adapter_for<F>().once(std::move(function)));
  }
  /// The result is a range, and each element is one solution.
  template <class F>
  void define_each(std::string_view indicator, F function) {
    add(indicator, detail::adapter_for<F>().each(std::move(function)));
  }

  /// The dynamic clauses, the globals and the random state, as the text that docs/saving.md
  /// describes. Throws Error if they hold a handle.
  std::string save();
  /// Replaces those with what save() gave, or throws Error and changes nothing. It runs no goal.
  /// With a query open it throws Misuse.
  void restore(std::string_view saved);

  /// The bytes that count against Options::memory.
  std::size_t memory_used() const;
  /// Made by all queries so far.
  std::uint64_t inferences() const;

 private:
  friend struct detail::Binding;
  friend struct detail::Input<Engine>;

  explicit Engine(std::shared_ptr<detail::EngineState> state) : state_(std::move(state)) {}
  explicit Engine(detail::Marshaller& of_caller);
  detail::EngineState& state() const;
  detail::Cursor open(RuntimeText goal, std::size_t results, detail::Parameters given);
  std::shared_ptr<detail::PreparedState> compile(RuntimeText goal, std::size_t results);
  /// With no options it has the usual ones, and the engine's limits.
  std::optional<Explanation> explain(std::string_view question, const ExplainOptions* options,
                                     RuntimeText goal, detail::Parameters given);
  void add(std::string_view indicator, detail::HostPredicate predicate);
  [[noreturn]] static void fail(RuntimeText goal);

  std::shared_ptr<detail::EngineState> state_;
};

template <>
struct detail::Input<Engine> {
  static Engine take(const Call& call, std::size_t&) { return Engine(call.marshaller); }
};

}  // namespace mgu
