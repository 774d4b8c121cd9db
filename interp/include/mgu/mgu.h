/* The C API, in C99. docs/c-api.md explains it.
 *
 * - A function fails by returning MGU_ERROR, MGU_STOPPED or MGU_MISUSE, or else NULL or 0, and
 *   mgu_error_message() then says why. A null pointer is MGU_MISUSE, unless a comment allows it.
 * - The caller frees a pointer that is not const. A const one is borrowed.
 * - Text is UTF-8, and is copied.
 * - An engine belongs to one thread at a time, with its queries. Any threads may share terms,
 *   images and cancellers.
 */
#ifndef MGU_MGU_H
#define MGU_MGU_H

#include <stddef.h>
#include <stdint.h>

#define MGU_C_API __attribute__((visibility("default")))

#ifdef __cplusplus
/* As in C, any int is then a value of the enum. */
#define MGU_ENUM(name) enum name : int
extern "C" {
#else
#define MGU_ENUM(name) enum name
#endif

typedef struct mgu_engine mgu_engine;
typedef struct mgu_query mgu_query;
typedef struct mgu_term mgu_term;
typedef struct mgu_call mgu_call;
typedef struct mgu_image mgu_image;
typedef struct mgu_canceller mgu_canceller;

/* clang-format off */
typedef MGU_ENUM(mgu_status) {
  MGU_OK,
  MGU_ANSWER,   /* The query stands at an answer. */
  MGU_DONE,     /* It has no more. */
  MGU_PAUSED,   /* Its slice is spent, or a host predicate paused it. */
  MGU_ERROR,    /* A Prolog exception, an error in a source, or no memory. */
  MGU_STOPPED,  /* A limit, a canceller or halt/0,1. */
  MGU_MISUSE    /* A mistake in the host's own code. */
} mgu_status;

typedef MGU_ENUM(mgu_stop) {
  MGU_NOT_STOPPED, MGU_STOP_INFERENCES, MGU_STOP_TIME, MGU_STOP_CANCELLED, MGU_STOP_HALT
} mgu_stop;

typedef MGU_ENUM(mgu_kind) {
  MGU_NO_TERM, MGU_VARIABLE, MGU_INTEGER, MGU_DOUBLE, MGU_ATOM, MGU_STRING, MGU_COMPOUND, MGU_HANDLE
} mgu_kind;
/* clang-format on */

/* As the length of a text: it ends at its first NUL. */
#define MGU_TO_NUL ((size_t)-1)

/* ---- Engines */

enum { MGU_ALLOW_READ_FILES = 1, MGU_ALLOW_WRITE_FILES = 2, MGU_ALLOW_OS = 4 };
enum { MGU_OCCURS_CHECK_OFF, MGU_OCCURS_CHECK_ON, MGU_OCCURS_CHECK_ERROR };

/* An error or a warning about Prolog text. Lines and columns count from 1, and 0 is unknown. */
typedef struct mgu_diagnostic {
  int is_error;
  const char* source;
  size_t line;
  size_t column;
  const char* message;
} mgu_diagnostic;

/* A field that is zero has its default. New fields go at the end. */
typedef struct mgu_options {
  size_t size;    /* sizeof(mgu_options), or 0 for the fields up to `diagnostic`. */
  size_t memory;  /* Bytes for everything; the default is 1 GiB. */
  unsigned allow; /* MGU_ALLOW_ bits: what Prolog code may reach outside the engine. */
  int iso;
  int occurs_check;
  void* data; /* For the callbacks, which cannot use the engine, and for mgu_engine_data(). */
  void (*output)(void* data, const char* text, size_t length);
  void (*errors)(void* data, const char* text, size_t length);
  /* Puts at most `capacity` bytes in the buffer, and returns how many: 0 at the end. */
  size_t (*input)(void* data, char* buffer, size_t capacity);
  void (*diagnostic)(void* data, const mgu_diagnostic* found);
} mgu_options;

/* The options may be NULL. If no engine can be made, their `errors` callback hears why. */
MGU_C_API mgu_engine* mgu_engine_new(const mgu_options* options);
/* The core alone. A host that names only this links none of the parts. */
MGU_C_API mgu_engine* mgu_engine_new_minimal(const mgu_options* options);
MGU_C_API mgu_status mgu_use_library(mgu_engine* engine);
MGU_C_API mgu_status mgu_use_explaining(mgu_engine* engine);
MGU_C_API mgu_status mgu_use_tabling(mgu_engine* engine);
MGU_C_API mgu_status mgu_use_constraints(mgu_engine* engine);
/* Link mgu::native for this. `is_used`, if not NULL, gets 0 where no machine code can be made. */
MGU_C_API mgu_status mgu_use_native(mgu_engine* engine, int* is_used);
/* The engine ends when its queries have been freed too. Until then they work. */
MGU_C_API mgu_status mgu_engine_free(mgu_engine* engine);
MGU_C_API void* mgu_engine_data(const mgu_engine* engine);

/* For each query or load that starts later. 0 is no limit. */
MGU_C_API mgu_status mgu_set_limits(mgu_engine* engine, uint64_t inferences, double seconds);
MGU_C_API size_t mgu_memory_used(mgu_engine* engine);
MGU_C_API uint64_t mgu_inferences(mgu_engine* engine);

/* A source with an error loads nothing. The same name replaces a source. */
MGU_C_API mgu_status mgu_consult_text(mgu_engine* engine, const char* text, const char* name);
/* The same, but warnings and calls of undefined predicates are errors. */
MGU_C_API mgu_status mgu_consult_checked(mgu_engine* engine, const char* text, const char* name);
MGU_C_API mgu_status mgu_consult_file(mgu_engine* engine, const char* path);
MGU_C_API mgu_status mgu_assertz(mgu_engine* engine, const mgu_term* clause);
MGU_C_API mgu_status mgu_asserta(mgu_engine* engine, const mgu_term* clause);

/* ---- The last failure of an engine or its queries. What these return lives until the next. */

/* Empty if there has been none. */
MGU_C_API const char* mgu_error_message(const mgu_engine* engine);
/* The ball, or NULL if it was not a Prolog exception. */
MGU_C_API const mgu_term* mgu_error_term(const mgu_engine* engine);
MGU_C_API mgu_stop mgu_stop_reason(const mgu_engine* engine);
/* The argument of halt/1, or else 0. */
MGU_C_API int mgu_halt_status(const mgu_engine* engine);

/* ---- Queries */

/* Compiles a goal. Its parameters are `_1`, `_2`..., and its results are the variables with no
 * leading `_`, counted from 0. */
MGU_C_API mgu_query* mgu_query_new(mgu_engine* engine, const char* goal);
/* These two cut the query, and return MGU_ERROR or MGU_STOPPED if a cleanup then goes wrong. Only
 * MGU_MISUSE means that nothing was done. A restart keeps what is bound. */
MGU_C_API mgu_status mgu_query_restart(mgu_query* query);
MGU_C_API mgu_status mgu_query_free(mgu_query* query);
/* Borrowed: it lives at least as long as the query. */
MGU_C_API mgu_engine* mgu_query_engine(const mgu_query* query);

/* The N of the highest `_N`. */
MGU_C_API size_t mgu_parameter_count(const mgu_query* query);
MGU_C_API mgu_status mgu_bind_atom(mgu_query* query, size_t n, const char* name);
MGU_C_API mgu_status mgu_bind_integer(mgu_query* query, size_t n, int64_t value);
MGU_C_API mgu_status mgu_bind_double(mgu_query* query, size_t n, double value);
MGU_C_API mgu_status mgu_bind_string(mgu_query* query, size_t n, const char* text);
MGU_C_API mgu_status mgu_bind_term(mgu_query* query, size_t n, const mgu_term* term);

/* Runs to MGU_ANSWER or MGU_DONE. After MGU_ERROR or MGU_STOPPED it gives the same again. */
MGU_C_API mgu_status mgu_next(mgu_query* query);
/* The same, or MGU_PAUSED when it has spent this slice. 0 is no bound. */
MGU_C_API mgu_status mgu_step(mgu_query* query, uint64_t inferences, double seconds);

MGU_C_API size_t mgu_result_count(const mgu_query* query);
MGU_C_API const char* mgu_result_name(mgu_query* query, size_t n);
/* It lives until the query's next step, or until the query is freed. */
MGU_C_API const mgu_term* mgu_result(mgu_query* query, size_t n);

/* ---- Cancelling */

MGU_C_API mgu_canceller* mgu_canceller_new(void);
MGU_C_API mgu_status mgu_canceller_free(mgu_canceller* canceller);
/* For each query or load that starts later. NULL takes the canceller away. */
MGU_C_API mgu_status mgu_set_canceller(mgu_engine* engine, const mgu_canceller* canceller);
/* From any thread, and for good: stops all that runs under this canceller. */
MGU_C_API mgu_status mgu_cancel(mgu_canceller* canceller);

/* ---- Terms. They are immutable, and belong to no engine: one is passed only to hold the error. */

MGU_C_API mgu_kind mgu_term_kind(const mgu_term* term);
/* The name of an atom or a compound, or the text of a string; else empty. A list cell is `.`. */
MGU_C_API const char* mgu_term_name(const mgu_term* term);
/* In bytes. A name ends with a NUL, but may also contain one. */
MGU_C_API size_t mgu_term_name_length(const mgu_term* term);
MGU_C_API size_t mgu_term_arity(const mgu_term* term);
/* Counted from 0. It lives as long as the term. NULL if there is none. */
MGU_C_API const mgu_term* mgu_term_argument(const mgu_term* term, size_t n);
/* A term that does not fit is the ISO error, and leaves the value as it was. */
MGU_C_API mgu_status mgu_get_integer(mgu_engine* engine, const mgu_term* term, int64_t* value);
MGU_C_API mgu_status mgu_get_double(mgu_engine* engine, const mgu_term* term, double* value);
/* As writeq/1 writes it with the standard operators. */
MGU_C_API char* mgu_get_text(mgu_engine* engine, const mgu_term* term);
MGU_C_API mgu_status mgu_text_free(char* text);

MGU_C_API mgu_term* mgu_new_variable(mgu_engine* engine);
MGU_C_API mgu_term* mgu_new_integer(mgu_engine* engine, int64_t value);
MGU_C_API mgu_term* mgu_new_double(mgu_engine* engine, double value);
MGU_C_API mgu_term* mgu_new_atom(mgu_engine* engine, const char* name, size_t length);
MGU_C_API mgu_term* mgu_new_string(mgu_engine* engine, const char* text, size_t length);
/* These two share their parts, which the caller still frees. With no parts the array may be NULL.
 */
MGU_C_API mgu_term* mgu_new_compound(mgu_engine* engine, const char* name,
                                     const mgu_term* const* arguments, size_t arity);
MGU_C_API mgu_term* mgu_new_list(mgu_engine* engine, const mgu_term* const* items, size_t count);
/* Reads one term with this engine's operators and flags. */
MGU_C_API mgu_term* mgu_parse(mgu_engine* engine, const char* text);
/* Takes constant time. The copy has the same variables. */
MGU_C_API mgu_term* mgu_term_copy(const mgu_term* term);
MGU_C_API mgu_status mgu_term_free(mgu_term* term);

/* ---- Host predicates */

/* `engine` is the caller. It returns:
 *   MGU_OK      a solution, and the last
 *   MGU_ANSWER  a solution; one from mgu_define_each() is called again on backtracking
 *   MGU_PAUSED  the same, and the mgu_step() that called it returns
 *   MGU_DONE    no solution
 * or the status of a call on `engine` that has just failed, to pass that failure on. */
typedef mgu_status (*mgu_predicate)(mgu_engine* engine, mgu_call* call, void* data);

/* The declaration is `name/2` or `name(+,-)`, perhaps after `module:`. `destroy` may be NULL. It is
 * called once, when nothing can call the function any more: at once, if this fails. */
MGU_C_API mgu_status mgu_define(mgu_engine* engine, const char* declaration, mgu_predicate function,
                                void* data, void (*destroy)(void* data));
/* Each call gets `state_size` zeroed bytes to keep between its solutions. `finish`, which may be
 * NULL, is given them when the call is exhausted, cut or ended by an exception. */
MGU_C_API mgu_status mgu_define_each(mgu_engine* engine, const char* declaration,
                                     mgu_predicate function, size_t state_size,
                                     void (*finish)(void* state, void* data), void* data,
                                     void (*destroy)(void* data));
MGU_C_API void* mgu_call_state(const mgu_call* call);

/* Arguments count from 0, whatever their modes. This one lives until the function returns. */
MGU_C_API const mgu_term* mgu_argument(mgu_call* call, size_t n);
/* If an argument does not unify, these still return MGU_OK, and the solution is passed over. */
MGU_C_API mgu_status mgu_unify_atom(mgu_call* call, size_t n, const char* name);
MGU_C_API mgu_status mgu_unify_integer(mgu_call* call, size_t n, int64_t value);
MGU_C_API mgu_status mgu_unify_double(mgu_call* call, size_t n, double value);
MGU_C_API mgu_status mgu_unify_string(mgu_call* call, size_t n, const char* text);
MGU_C_API mgu_status mgu_unify_term(mgu_call* call, size_t n, const mgu_term* term);
/* Fails with this ball, so `return mgu_raise(engine, ball);` is throw/1. */
MGU_C_API mgu_status mgu_raise(mgu_engine* engine, const mgu_term* ball);

/* ---- Images, reset and saving */

MGU_C_API mgu_image* mgu_image_new(mgu_engine* loader);
/* The image ends with the last engine that was made from it. */
MGU_C_API mgu_status mgu_image_free(mgu_image* image);
/* It has the loader's limits. With NULL it has the loader's options too, less the callbacks. */
MGU_C_API mgu_engine* mgu_engine_from_image(const mgu_image* image, const mgu_options* options);
/* Makes it as it was when made. Its queries, parts, limits and canceller stay. */
MGU_C_API mgu_status mgu_reset(mgu_engine* engine);

/* The dynamic clauses, the globals and the random state, as text for mgu_text_free(). */
MGU_C_API char* mgu_save(mgu_engine* engine);
MGU_C_API mgu_status mgu_restore(mgu_engine* engine, const char* saved, size_t length);

#ifdef __cplusplus
}
#endif
#undef MGU_ENUM

#endif
