// Fails the Nth allocation, for every N, while a host uses the C API. No exception may reach the
// host, and nothing may leak. It has a program of its own because it replaces operator new.
#include <mgu/mgu.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

namespace {

long until_failure = -1;
long outstanding = 0;
int destroyed = 0;

mgu_status echo(mgu_engine*, mgu_call* call, void*) {
  const mgu_term* given = mgu_argument(call, 0);
  return given != nullptr ? mgu_unify_term(call, 1, given) : MGU_ERROR;
}

/// Goes on after a failure, with the null pointers that it leaves. Returns whether all went well.
bool work() {
  mgu_engine* e = mgu_engine_new_minimal(nullptr);
  mgu_define_each(e, "echo(+,-)", echo, 8, nullptr, nullptr, [](void*) { ++destroyed; });
  mgu_consult_text(e, "p(X, Y) :- q(X), echo(X, Y).", "rules");
  mgu_term* fact = mgu_parse(e, "q(f(\"a long enough string\"))");
  mgu_term* copy = mgu_term_copy(fact);
  mgu_assertz(e, copy);
  mgu_canceller* canceller = mgu_canceller_new();
  mgu_set_canceller(e, canceller);
  mgu_query* q = mgu_query_new(e, "p(_1, Y)");
  mgu_bind_term(q, 1, mgu_term_argument(fact, 0));
  mgu_next(q);
  char* text = mgu_get_text(e, mgu_result(q, 0));
  const bool is_right = text != nullptr && std::strcmp(text, "f(\"a long enough string\")") == 0;
  if (text != nullptr && !is_right) std::abort();
  mgu_text_free(text);
  mgu_canceller_free(canceller);
  mgu_term_free(copy);
  mgu_term_free(fact);
  mgu_engine_free(e);
  mgu_query_free(q);
  return is_right;
}

}  // namespace

void* operator new(std::size_t size) {
  if (until_failure >= 0 && until_failure-- == 0) throw std::bad_alloc();
  ++outstanding;
  return std::malloc(size);
}

void operator delete(void* memory) noexcept {
  outstanding -= memory != nullptr ? 1 : 0;
  std::free(memory);
}

void operator delete(void* memory, std::size_t) noexcept { operator delete(memory); }

int main() {
  if (!work()) return 1;  // this also fills what the process keeps for good
  for (long nth = 0;; ++nth) {
    const long before = outstanding;
    destroyed = 0;
    until_failure = nth;
    const bool is_right = work();
    if (outstanding != before || destroyed != 1) {
      std::printf("after failing allocation %ld: %ld leaked, and user data destroyed %d times\n",
                  nth, outstanding - before, destroyed);
      return 1;
    }
    if (until_failure < 0) continue;
    std::printf("survived the failure of each of %ld allocations\n", nth);
    return is_right ? 0 : 1;
  }
}
