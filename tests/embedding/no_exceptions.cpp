// A C++ host that is built with -fno-exceptions -fno-rtti. Each kind of failure reaches it as a
// status, also from below one of its own frames.
#include <mgu/mgu.h>

#include <cstdio>
#include <cstring>

namespace {

int faults = 0;

void expect(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "wrong: %s\n", what);
  ++faults;
}

mgu_status first(mgu_engine* engine, const char* goal) {
  mgu_query* query = mgu_query_new(engine, goal);
  if (query == nullptr) return MGU_ERROR;
  const mgu_status status = mgu_next(query);
  mgu_query_free(query);
  return status;
}

/// Calls the goal that its argument spells, and counts the times that it gets control back.
mgu_status inner(mgu_engine* engine, mgu_call* call, void* returns) {
  const mgu_status status = first(engine, mgu_term_name(mgu_argument(call, 0)));
  ++*static_cast<int*>(returns);
  return status;
}

}  // namespace

int main() {
  int returns = 0;
  mgu_engine* e = mgu_engine_new_minimal(nullptr);
  mgu_set_limits(e, 100'000, 0);
  expect(mgu_define(e, "inner(+)", inner, &returns, nullptr) == MGU_OK, "defining");
  expect(mgu_consult_text(e, "p(.", "bad") == MGU_ERROR, "a syntax error");
  expect(first(e, "inner(true)") == MGU_ANSWER, "an answer");
  expect(first(e, "inner('throw(oops)')") == MGU_ERROR, "an exception");
  expect(std::strcmp(mgu_term_name(mgu_error_term(e)), "oops") == 0, "its ball");
  expect(first(e, "catch(inner('throw(oops)'), oops, true)") == MGU_ANSWER, "catching it");
  expect(first(e, "inner('repeat, fail')") == MGU_STOPPED, "a limit");
  expect(first(e, "inner('atom(_1)')") == MGU_MISUSE, "an unbound parameter");
  expect(returns == 5, "returning to the host each time");
  mgu_engine_free(e);
  return faults;
}
