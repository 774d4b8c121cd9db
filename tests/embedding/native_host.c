/* A host that packaging.sh builds. It prints how its loop ran. */
#include <mgu/mgu.h>
#include <stdio.h>

static int succeeds(mgu_engine* engine, const char* goal) {
  mgu_query* query = mgu_query_new(engine, goal);
  const int has_answer = query != NULL && mgu_next(query) == MGU_ANSWER;
  mgu_query_free(query);
  return has_answer;
}

int main(void) {
  const char* rules = "count(0) :- !.  count(N) :- M is N - 1, count(M).";
  mgu_engine* engine = mgu_engine_new_minimal(NULL);
  int is_used = 0;
  const int is_right = engine != NULL && mgu_use_native(engine, &is_used) == MGU_OK &&
                       mgu_consult_text(engine, rules, "rules") == MGU_OK &&
                       succeeds(engine, "count(3000000)") &&
                       (!is_used || succeeds(engine, "system:'$native_blocks'(N), N > 0"));
  if (is_right) puts(is_used ? "translated" : "interpreted");
  mgu_engine_free(engine);
  return is_right ? 0 : 1;
}
