// How a C++ callable becomes a predicate. Only Pause is for hosts to name.
#pragma once

#include <ranges>

#include "mgu/convert.hpp"

namespace mgu {

class Engine;

/// A host predicate that returns this succeeds, and the step() that called it returns Step::paused.
struct Pause {};

namespace detail {

/// One call of a host predicate. Whatever the mode, its inputs come first and then its outputs.
struct Call {
  Marshaller& marshaller;
  const Word* args;
};

MGU_API bool unify_output(Marshaller& marshaller, Word arg, Word value);
/// Has the query pause when this call has returned, if step() is running it.
MGU_API void pause_after_call(Marshaller& marshaller);

/// The solutions of one call of a non-deterministic host predicate.
class Solutions {
 public:
  Solutions() = default;
  Solutions(const Solutions&) = delete;
  Solutions& operator=(const Solutions&) = delete;
  virtual ~Solutions() = default;

  /// Moves to the next, which at first is the first.
  virtual bool advance() = 0;
  virtual bool unify(const Call& call) = 0;
};

/// One function of the host's. It keeps nothing of a call, so engines may share it.
struct HostPredicate {
  std::size_t arity;
  std::function<bool(const Call&)> once;
  std::function<std::unique_ptr<Solutions>(const Call&)> each;
  std::size_t input_count = 0;
};

template <class T>
constexpr std::size_t output_count() {
  if constexpr (is_a<T, std::optional>) {
    return output_count<typename T::value_type>();
  } else if constexpr (is_a<T, std::tuple>) {
    return std::tuple_size_v<T>;
  } else if constexpr (std::same_as<T, Pause>) {
    return 0;
  } else {
    return 1;
  }
}

/// An optional around the whole result says whether there is one. Inside it, one is a value.
template <class T>
bool unify_outputs(Marshaller& marshaller, const Word* args, const T& value) {
  if constexpr (is_a<T, std::optional>) {
    return value && unify_outputs(marshaller, args, *value);
  } else if constexpr (is_a<T, std::tuple>) {
    return std::apply(
        [&](const auto&... parts) {
          return (unify_output(marshaller, *args++, detail::put(marshaller, parts)) && ...);
        },
        value);
  } else if constexpr (std::same_as<T, Pause>) {
    pause_after_call(marshaller);
    return true;
  } else {
    return unify_output(marshaller, *args, detail::put(marshaller, value));
  }
}

/// Reads the next input. engine.hpp adds the case of the calling Engine.
template <class T>
struct Input {
  static T take(const Call& call, std::size_t& next) {
    return read<T>({&call.marshaller, call.args[next++]});
  }
};

template <class Signature>
struct Adapter;

template <class Result, class... Params>
struct Adapter<std::function<Result(Params...)>> {
  using Value = std::remove_cvref_t<Result>;
  using Inputs = std::tuple<std::remove_cvref_t<Params>...>;
  static constexpr std::size_t input_count =
      (std::size_t{0} + ... + (std::same_as<std::remove_cvref_t<Params>, Engine> ? 0 : 1));

  static Inputs inputs_of([[maybe_unused]] const Call& call) {
    [[maybe_unused]] std::size_t next = 0;
    return {Input<std::remove_cvref_t<Params>>::take(call, next)...};
  }

  template <class F>
  static Result call_with(F& function, Inputs& inputs) {
    return std::apply(
        [&](auto&... values) -> Result { return function(static_cast<Params&&>(values)...); },
        inputs);
  }

  template <class F>
  static HostPredicate once(F function) {
    constexpr bool has_outputs = !std::is_void_v<Value> && !std::same_as<Value, bool>;
    const auto run = [shared = std::make_shared<F>(std::move(function))](const Call& call) {
      Inputs inputs = inputs_of(call);
      if constexpr (has_outputs) {
        return unify_outputs(call.marshaller, call.args + input_count, call_with(*shared, inputs));
      } else if constexpr (std::is_void_v<Value>) {
        call_with(*shared, inputs);
        return true;
      } else {
        return call_with(*shared, inputs);
      }
    };
    return {input_count + (has_outputs ? output_count<Value>() : 0), run, nullptr, input_count};
  }

  template <class F>
  class Range final : public Solutions {
   public:
    using Element = std::ranges::range_value_t<Result>;

    Range(std::shared_ptr<F> function, const Call& call)
        : function_(std::move(function)),
          inputs_(inputs_of(call)),
          range_(call_with(*function_, inputs_)),
          at_(std::ranges::begin(range_)) {}

    bool advance() override {
      if (std::exchange(started_, true)) ++at_;
      return at_ != std::ranges::end(range_);
    }
    bool unify(const Call& call) override {
      return unify_outputs<Element>(call.marshaller, call.args + input_count, *at_);
    }

   private:
    std::shared_ptr<F> function_;
    Inputs inputs_;
    Result range_;
    std::ranges::iterator_t<Result> at_;
    bool started_ = false;
  };

  template <class F>
  static HostPredicate each(F function) {
    if constexpr (std::ranges::input_range<Result>) {
      const auto start = [shared = std::make_shared<F>(std::move(function))](const Call& call) {
        return std::make_unique<Range<F>>(shared, call);
      };
      return {input_count + output_count<typename Range<F>::Element>(), nullptr, start,
              input_count};
    } else {
      static_assert(std::ranges::input_range<Result>,
                    "define_each needs a function that returns a range");
      return {};
    }
  }
};

template <class F>
concept HasSignature = requires(F function) { std::function{std::move(function)}; };

/// Stands in after the assertion below, so that its message is the only one.
struct NoAdapter {
  static HostPredicate once(const auto&) { return {}; }
  static HostPredicate each(const auto&) { return {}; }
};

template <class F>
auto adapter_for() {
  if constexpr (HasSignature<F>) {
    return Adapter<decltype(std::function{std::declval<F>()})>();
  } else {
    static_assert(HasSignature<F>,
                  "a host predicate must state the types of its parameters: `auto` will not do");
    return NoAdapter();
  }
}

}  // namespace detail
}  // namespace mgu
