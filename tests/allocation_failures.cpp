// Fails the Nth allocation, for every N, while an engine loads and answers. It has a program of its
// own because it replaces operator new.
#include <cstdlib>
#include <iostream>
#include <mgu/mgu.hpp>

namespace {

long until_failure = -1;
long outstanding = 0;

constexpr std::string_view program = R"(
:- dynamic seen/1.
edge(a, b). edge(b, c). edge(c, "d").
path(X, Y) :- edge(X, Y).
path(X, Z) :- edge(X, Y), ( seen(Y) -> fail ; assertz(seen(Y)) ), path(Y, Z).
)";

int count(mgu::Engine& engine, mgu::Goal goal) {
  return engine.query<int>(goal).first().value_or(-1);
}

void work(mgu::Engine& engine) {
  engine.consult_text(program, "paths");
  engine.run(
      "retractall(seen(_)), findall(Y, path(a, Y), L), msort(L, M), format(atom(_), '~q', [M]), N "
      "is 3 ** 90, N > 0");
  engine.run(
      "kept(15, _), assertz(extra(f(_))), retract(extra(_)), catch(atom_length(_, _), error(_, _), "
      "true)");
}

/// Returns whether the failure was reached.
bool survives(long nth) {
  mgu::Engine engine;
  for (int n = 0; n < 20; ++n) engine.assertz(mgu::term("kept", n, "value"));
  until_failure = nth;
  try {
    work(engine);
  } catch (const std::exception& reported) {
    if (until_failure >= 0) throw;
  }
  const bool reached = std::exchange(until_failure, -1) < 0;
  work(engine);
  if (count(engine, "findall(x, kept(_, _), _L), length(_L, N)") != 20 ||
      count(engine, "findall(x, edge(_, _), _L), length(_L, N)") != 3) {
    throw std::runtime_error("the database is not whole");
  }
  return reached;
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
  long nth = 0;
  try {
    for (bool reached = true; reached; ++nth) {
      const long before = outstanding;
      reached = survives(nth);
      if (outstanding != before) throw std::runtime_error("memory leaked");
    }
  } catch (const std::exception& error) {
    std::cerr << "after failing allocation " << nth << ": " << error.what() << '\n';
    return 1;
  }
  std::cout << "survived the failure of each of " << nth - 1 << " allocations\n";
}
