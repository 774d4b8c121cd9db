#pragma once

#include <array>
#include <chrono>
#include <iterator>

#include "mgu/answer.hpp"
#include "mgu/stop_token.hpp"

namespace mgu {

/// What one query or load may spend before it is Stopped. Time runs only while it does.
struct Limits {
  std::optional<std::uint64_t> inferences{};
  std::optional<std::chrono::duration<double>> time{};
  StopToken stop{};
};

/// What one step may spend before it pauses.
struct Slice {
  std::optional<std::uint64_t> inferences{};
  std::optional<std::chrono::duration<double>> time{};
};

enum class Step : unsigned char { answer, paused, done };

/// A goal that is known only at run time. Never splice untrusted text into one: use parameters.
struct RuntimeText {
  std::string_view text;
  bool has_parameters = true;
};

inline RuntimeText runtime(std::string_view text) { return {text}; }

/// The same for a query that a person typed. In it `_1` is a variable like any other, and trace/0
/// has it traced.
inline RuntimeText verbatim(std::string_view text) { return {text, false}; }

/// The text of a goal: a literal, or mgu::runtime(text).
class Goal {
 public:
  consteval Goal(const char* literal) : text_{literal} {}  // NOLINT(google-explicit-constructor)
  Goal(RuntimeText marked) : text_(marked) {}              // NOLINT(google-explicit-constructor)
  template <class T>
    requires std::is_class_v<T> && detail::Text<T>
  Goal(const T&) {  // NOLINT(google-explicit-constructor)
    static_assert(
        !detail::Text<T>,
        "a goal must be a literal: pass values as _1, _2, or mark text with mgu::runtime()");
  }

  RuntimeText text() const { return text_; }

 private:
  RuntimeText text_;
};

namespace detail {

class QueryState;
class PreparedState;

/// The part of a query that does not depend on its result types.
class MGU_API Cursor {
 public:
  explicit Cursor(QueryState* state) : state_(state) {}
  Cursor(Cursor&& other) noexcept : state_(std::exchange(other.state_, nullptr)) {}
  Cursor& operator=(Cursor&& other) noexcept {
    std::swap(state_, other.state_);
    return *this;
  }
  ~Cursor() {
    if (state_ != nullptr) discard();
  }

  void limit(const Limits& limits);
  Step step(const Slice& slice);
  /// The same, but `done` once it has thrown what ended the query.
  Step step_or_end(const Slice& slice);
  /// Runs to an answer, unless it stands at one that has not been passed.
  bool reach();
  void pass();
  void close();
  /// The same, but if a limit stops a cleanup, that is only a warning: the answer stands.
  void commit();
  bool may_have_more() const;
  View result(std::size_t n) const;
  const Answer& answer() const;
  QueryState& state() const;

 private:
  void discard() noexcept;

  QueryState* state_;
};

/// A query's arguments, which it converts when its heap is ready.
struct Parameters {
  std::size_t count;
  const void* values;
  void (*put_all)(const void* values, Marshaller& to, Word* words);
};

template <class... Args>
Parameters parameters(const std::tuple<const Args&...>& values) {
  return {sizeof...(Args), &values,
          [](const void* erased, [[maybe_unused]] Marshaller& to, [[maybe_unused]] Word* words) {
            std::apply([&](const Args&... args) { ((*words++ = detail::put(to, args)), ...); },
                       *static_cast<const std::tuple<const Args&...>*>(erased));
          }};
}

MGU_API Cursor open(const std::shared_ptr<PreparedState>& prepared, const Parameters& given);

template <class... R>
struct Row {
  using type = std::tuple<R...>;
};
template <class R>
struct Row<R> {
  using type = R;
};
template <>
struct Row<> {
  using type = Answer;
};

}  // namespace detail

/// An open query: a lazy input range of its answers. Destroying it cuts it. Once it has thrown, it
/// throws the same again each time that it is asked for an answer, but see step().
template <class... R>
class [[nodiscard]] Query {
  static_assert((!std::same_as<R, std::string_view> && ...),
                "a result must own its text: ask for std::string");

 public:
  /// An Answer if there are no result types, the one type, or a tuple.
  using value_type = typename detail::Row<R...>::type;
  using reference = std::conditional_t<sizeof...(R) == 0, const Answer&, value_type>;

  class iterator {
   public:
    using value_type = Query::value_type;
    using difference_type = std::ptrdiff_t;

    iterator() = default;
    explicit iterator(Query& query) : query_(&query) {}

    reference operator*() const {
      query_->cursor_.reach();
      return query_->current();
    }
    iterator& operator++() {
      query_->cursor_.pass();
      return *this;
    }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t) const { return !query_->cursor_.reach(); }

   private:
    Query* query_ = nullptr;
  };

  explicit Query(detail::Cursor cursor) : cursor_(std::move(cursor)) {}

  iterator begin() { return iterator(*this); }
  std::default_sentinel_t end() const { return {}; }

  /// Cuts the query. Unlike the destructor, it can throw what a cleanup raises.
  void close() { cursor_.close(); }

  /// These two close the query.
  bool exists() {
    const bool found = cursor_.reach();
    cursor_.commit();
    return found;
  }
  std::optional<value_type> first() {
    std::optional<value_type> found;
    if (cursor_.reach()) found.emplace(current());
    cursor_.commit();
    return found;
  }

  /// Replaces the engine's limits for the rest of this query.
  Query limit(const Limits& limits) && {
    cursor_.limit(limits);
    return std::move(*this);
  }

  /// Runs to the next answer, or until the slice is spent. After a step that threw, it is `done`.
  Step step(const Slice& slice = {}) { return cursor_.step_or_end(slice); }
  /// The answer at which it stands.
  reference current() const { return row(std::index_sequence_for<R...>()); }
  /// False if the query is known to have no more answers.
  bool may_have_more() const { return cursor_.may_have_more(); }

 private:
  template <std::size_t... N>
  reference row(std::index_sequence<N...>) const {
    if constexpr (sizeof...(R) == 0) {
      return cursor_.answer();
    } else if constexpr (sizeof...(R) == 1) {
      return detail::read<value_type>(cursor_.result(0));
    } else {
      return {detail::read<R>(cursor_.result(N))...};
    }
  }

  detail::Cursor cursor_;
};

/// A goal that is compiled and checked once. Calling it opens a query.
template <class... R>
class Prepared {
 public:
  explicit Prepared(std::shared_ptr<detail::PreparedState> state) : state_(std::move(state)) {}

  template <class... Args>
  Query<R...> operator()(const Args&... args) const {
    return Query<R...>(detail::open(state_, detail::parameters(std::tie(args...))));
  }

 private:
  std::shared_ptr<detail::PreparedState> state_;
};

}  // namespace mgu
