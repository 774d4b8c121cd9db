// Reading and building terms.
#include <sstream>

#include "interp/c/boundary.hpp"

using namespace mgu;
using namespace mgu::c;

namespace {

mgu_term* give(Term term) { return reinterpret_cast<mgu_term*>(new Term(std::move(term))); }

template <class Make>
mgu_term* built(mgu_engine* engine, Make make) {
  return guarded_value(engine, [&] { return give(make()); });
}

std::vector<Term> parts_of(const mgu_term* const* parts, std::size_t count) {
  if (count > 0) need(parts, "the array of terms");
  std::vector<Term> terms;
  terms.reserve(count);
  for (const mgu_term* part : std::span(parts, count))
    terms.push_back(need_term(part, "a term in the array"));
  return terms;
}

template <class Number>
mgu_status get(mgu_engine* engine, const mgu_term* term, Number* value) {
  return guarded(engine, [&] {
    Number& place = *need(value, "the place for the value");
    place = need_term(term).as<Number>();
  });
}

}  // namespace

mgu_kind mgu_term_kind(const mgu_term* term) {
  if (term == nullptr) return MGU_NO_TERM;
  switch (need_term(term).kind()) {
    case Kind::variable: return MGU_VARIABLE;
    case Kind::integer: return MGU_INTEGER;
    case Kind::real: return MGU_DOUBLE;
    case Kind::atom: return MGU_ATOM;
    case Kind::string: return MGU_STRING;
    case Kind::compound: return MGU_COMPOUND;
    case Kind::handle: break;
  }
  return MGU_HANDLE;
}

const char* mgu_term_name(const mgu_term* term) {
  if (term == nullptr) return nullptr;
  const std::string_view name = need_term(term).name();
  return name.empty() ? "" : name.data();
}

size_t mgu_term_name_length(const mgu_term* term) {
  return term != nullptr ? need_term(term).name().size() : 0;
}

size_t mgu_term_arity(const mgu_term* term) {
  return term != nullptr ? need_term(term).arity() : 0;
}

const mgu_term* mgu_term_argument(const mgu_term* term, size_t n) {
  return n < mgu_term_arity(term) ? lend(&need_term(term).arguments()[n]) : nullptr;
}

mgu_status mgu_get_integer(mgu_engine* engine, const mgu_term* term, int64_t* value) {
  return get(engine, term, value);
}

mgu_status mgu_get_double(mgu_engine* engine, const mgu_term* term, double* value) {
  return get(engine, term, value);
}

char* mgu_get_text(mgu_engine* engine, const mgu_term* term) {
  return guarded_value(engine, [&] {
    std::ostringstream text;
    text.exceptions(std::ios::badbit);  // or a lack of memory would only cut the text short
    text << need_term(term);
    return give_text(text.view());
  });
}

mgu_term* mgu_new_variable(mgu_engine* engine) { return built(engine, var); }

mgu_term* mgu_new_integer(mgu_engine* engine, int64_t value) {
  return built(engine, [&] { return to_term(value); });
}

mgu_term* mgu_new_double(mgu_engine* engine, double value) {
  return built(engine, [&] { return to_term(value); });
}

mgu_term* mgu_new_atom(mgu_engine* engine, const char* name, size_t length) {
  return built(engine, [&] { return atom(need_text(name, length, "the name")); });
}

mgu_term* mgu_new_string(mgu_engine* engine, const char* text, size_t length) {
  return built(engine, [&] { return string(need_text(text, length, "the text")); });
}

mgu_term* mgu_new_compound(mgu_engine* engine, const char* name, const mgu_term* const* arguments,
                           size_t arity) {
  return built(engine,
               [&] { return compound(need(name, "the name"), parts_of(arguments, arity)); });
}

mgu_term* mgu_new_list(mgu_engine* engine, const mgu_term* const* items, size_t count) {
  return built(engine, [&] { return list(parts_of(items, count)); });
}

mgu_term* mgu_parse(mgu_engine* engine, const char* text) {
  return built(engine, [&] { return engine->prolog->parse(need(text, "the text")); });
}

mgu_term* mgu_term_copy(const mgu_term* term) {
  try {
    return term != nullptr ? give(need_term(term)) : nullptr;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

mgu_status mgu_term_free(mgu_term* term) {
  if (term == nullptr) return MGU_MISUSE;
  delete reinterpret_cast<Term*>(term);
  return MGU_OK;
}
