/* A host in C: rules, a host predicate, and a query that is compiled once and run for each user. */
#include <mgu/mgu.h>
#include <stdio.h>

static const char* const rules =
    "role(ann, admin).\n"
    "role(User, oncall) :- on_duty(User).\n"
    "role(_, guest).\n";

static mgu_status on_duty(mgu_engine* engine, mgu_call* call, void* who) {
  (void)engine;
  return mgu_unify_atom(call, 0, who);
}

/* Prints a user's roles and returns how many there are, or -1. */
static int print_roles(mgu_query* roles, const char* user) {
  int count = 0;
  mgu_status status;
  if (mgu_query_restart(roles) != MGU_OK || mgu_bind_atom(roles, 1, user) != MGU_OK) return -1;
  while ((status = mgu_next(roles)) == MGU_ANSWER) {
    const mgu_term* role = mgu_result(roles, 0);
    if (role == NULL) return -1;
    printf("%s is %s\n", user, mgu_term_name(role));
    ++count;
  }
  return status == MGU_DONE ? count : -1;
}

int main(void) {
  char who[] = "ann";
  mgu_engine* engine = mgu_engine_new(NULL);
  mgu_query* roles = NULL;
  int is_right;
  if (engine == NULL) return 1;
  if (mgu_set_limits(engine, 1000000, 0) == MGU_OK &&
      mgu_define(engine, "on_duty(-)", on_duty, who, NULL) == MGU_OK &&
      mgu_consult_text(engine, rules, "rules") == MGU_OK)
    roles = mgu_query_new(engine, "role(_1, Role)");

  is_right = roles != NULL && print_roles(roles, "ann") == 3 && print_roles(roles, "bob") == 1;
  if (!is_right) fprintf(stderr, "%s\n", mgu_error_message(engine));
  mgu_query_free(roles);
  mgu_engine_free(engine);
  return is_right ? 0 : 1;
}
