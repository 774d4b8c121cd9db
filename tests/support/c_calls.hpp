// Makes a sequence of calls of the C API from any bytes, for a seeded test and for the fuzzer.
//
// It keeps a few slots of each kind of object. An empty slot is a null pointer, which is passed
// like any other. The host predicate act/0 makes further calls from inside a query. It never uses
// what it has freed, so a crash or a leak is the library's fault.
#pragma once

#include <mgu/mgu.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <utility>

namespace mgu::test {

class CCalls {
 public:
  explicit CCalls(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

  /// Returns the promise that was broken, or nothing.
  std::string run() {
    make_engine(engines_[0], mgu_engine_new_minimal(&options_));
    while (!bytes_.empty()) call();
    for (mgu_engine*& engine : engines_) free_engine(engine);
    for (mgu_query*& query : queries_) free_query(query);
    for (mgu_term* term : terms_) mgu_term_free(term);
    mgu_image_free(image_);
    mgu_text_free(saved_);
    expect(live_definitions_ == 0, "user data is destroyed once");
    return broken_;
  }

  /// How often each status came.
  std::array<int, MGU_MISUSE + 1> seen{};

 private:
  static constexpr std::array<const char*, 20> goals = {
      nullptr,
      "p(X)",
      "p(_1), Y = f(_1, _)",
      "X = _2",
      "act, p(X), act",
      "acts, X = 1",
      "repeat, fail",
      "repeat",
      "throw(oops)",
      "X = f(X)",
      "p(",
      "assertz(p(_1))",
      "retract(p(X))",
      "setup_call_cleanup(true, p(X), act)",
      "setup_call_cleanup(true, p(X), throw(late))",
      "catch(act, E, true)",
      "halt(3)",
      "write(a), nl",
      "findall(X, (p(X), acts), L)",
      "X is _1 + 1"};
  static constexpr std::array<const char*, 10> texts = {nullptr,
                                                        "",
                                                        "a",
                                                        "p(7)",
                                                        "p(X) :- act.",
                                                        "\xff",
                                                        ":- act.",
                                                        ":- op(700, xfx, is_a).",
                                                        "f(X, \"s\", 1.5, [X])",
                                                        "q(1). q(2)."};

  std::size_t pick(std::size_t count) {
    if (bytes_.empty()) return 0;
    return std::exchange(bytes_, bytes_.subspan(1)).front() % count;
  }
  template <class Slots>
  auto& any(Slots& slots) {
    return slots.at(pick(slots.size()));
  }
  void expect(bool holds, const char* promise) {
    if (!holds && broken_.empty()) broken_ = promise;
  }
  mgu_status note(const mgu_engine* engine, mgu_status status) {
    ++seen.at(status);
    expect(engine != nullptr || status == MGU_MISUSE, "a null pointer is MGU_MISUSE");
    if (engine != nullptr && status >= MGU_ERROR) {
      expect(*mgu_error_message(engine) != '\0', "a failure has a message");
      expect((status == MGU_STOPPED) == (mgu_stop_reason(engine) != MGU_NOT_STOPPED),
             "a stop, and only a stop, has a reason");
    }
    return status;
  }

  static mgu_status act(mgu_engine*, mgu_call* call, void* data) {
    auto& self = *static_cast<CCalls*>(data);
    self.expect(mgu_argument(call, 0) == nullptr, "an argument out of range is NULL");
    if (++self.depth_ < 4) {
      for (std::size_t n = self.pick(4); n > 0; --n) self.call();
    }
    --self.depth_;
    return static_cast<mgu_status>(self.pick(2) == 0 ? self.pick(2) : self.pick(8));
  }
  void define(mgu_engine* engine) {
    const auto destroy = [](void* data) { --static_cast<CCalls*>(data)->live_definitions_; };
    live_definitions_ += 2;
    note(engine, mgu_define(engine, "act/0", act, this, destroy));
    note(engine, mgu_define_each(engine, "acts/0", act, 4, nullptr, this, destroy));
  }
  void make_engine(mgu_engine*& slot, mgu_engine* engine) {
    slot = engine;
    mgu_set_limits(engine, 2000, 0);
    define(engine);
    mgu_consult_text(engine, ":- dynamic(p/1). p(1). p(a). p(f(_)).", "facts");
  }
  // A slot is emptied first, because a cleanup may call act/0.
  void free_engine(mgu_engine*& slot) {
    mgu_engine* engine = std::exchange(slot, nullptr);
    if (mgu_engine_free(engine) == MGU_MISUSE) slot = engine;
  }
  void free_query(mgu_query*& slot) {
    mgu_query* query = std::exchange(slot, nullptr);
    if (mgu_query_free(query) == MGU_MISUSE) slot = query;
  }
  void keep(mgu_term* term) { mgu_term_free(std::exchange(any(terms_), term)); }
  void read(mgu_engine* engine, const mgu_term* term) {
    if (term != nullptr)
      expect(std::strlen(mgu_term_name(term)) == mgu_term_name_length(term), "a name ends in NUL");
    std::int64_t integer = 0;
    keep(mgu_term_copy(term));
    mgu_text_free(mgu_get_text(engine, any(terms_)));
    note(engine, mgu_get_integer(engine, any(terms_), &integer));
  }

  void call_query(mgu_query*& slot) {
    mgu_query* q = slot;
    mgu_engine* e = mgu_query_engine(q);
    const std::size_t n = pick(4);
    switch (pick(12)) {
      case 0: note(e, mgu_bind_atom(q, n, any(texts))); break;
      case 1: note(e, mgu_bind_integer(q, 1, 1)); break;
      case 2: note(e, mgu_bind_term(q, n, any(terms_))); break;
      case 3: note(e, mgu_query_restart(q)); break;
      case 4: free_query(slot); break;
      case 5:
      case 6: read(e, mgu_result(q, n / 2)); break;
      case 7:
      case 8: note(e, mgu_step(q, n * 3, 0)); break;
      default: note(e, mgu_next(q));
    }
  }

  void call_engine(mgu_engine*& slot) {
    mgu_engine* e = slot;
    switch (pick(14)) {
      case 0:
        if (pick(2) == 0) free_engine(slot);
        break;
      case 1: note(e, mgu_consult_text(e, any(texts), "more")); break;
      case 2: note(e, mgu_assertz(e, any(terms_))); break;
      case 3: keep(mgu_parse(e, any(texts))); break;
      case 4: keep(mgu_new_string(e, any(texts), MGU_TO_NUL)); break;
      case 5: keep(mgu_new_compound(e, "p", terms_.data(), pick(2))); break;
      case 6: keep(mgu_term_copy(mgu_term_argument(any(terms_), pick(2)))); break;
      case 7: read(e, mgu_error_term(e)); break;
      case 8: note(e, mgu_reset(e)); break;
      case 9: mgu_image_free(std::exchange(image_, mgu_image_new(e))); break;
      case 10: mgu_text_free(std::exchange(saved_, mgu_save(e))); break;
      case 11: {
        const std::size_t length = saved_ != nullptr ? std::strlen(saved_) : 0;
        note(e, mgu_restore(e, saved_, length / (1 + pick(2))));
        break;
      }
      case 12: note(e, mgu_raise(e, any(terms_))); break;
      default: define(e);
    }
  }

  void call() {
    mgu_engine*& engine = any(engines_);
    mgu_query*& query = any(queries_);
    const std::size_t choice = pick(8);
    if (choice == 0 && engine == nullptr) {
      make_engine(engine, pick(2) == 0 ? mgu_engine_new_minimal(&options_)
                                       : mgu_engine_from_image(image_, &options_));
    } else if (choice < 3) {
      call_engine(engine);
    } else if (choice < 7 && query == nullptr) {
      query = mgu_query_new(engine, any(goals));
    } else {
      call_query(query);
    }
  }

  std::span<const std::uint8_t> bytes_;
  mgu_options options_ = [] {
    mgu_options options{};
    options.memory = 16 << 20;
    return options;
  }();
  std::array<mgu_engine*, 2> engines_{};
  std::array<mgu_query*, 3> queries_{};
  std::array<mgu_term*, 3> terms_{};
  mgu_image* image_ = nullptr;
  char* saved_ = nullptr;
  int depth_ = 0;
  int live_definitions_ = 0;
  std::string broken_;
};

}  // namespace mgu::test
