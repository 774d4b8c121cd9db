// The smallest useful host: the core alone, with no part. Linked statically with --gc-sections and
// stripped, it is under 0.8 MB.
#include <cstdio>
#include <mgu/mgu.hpp>

int main() {
  auto engine = mgu::Engine::minimal({.memory = 8 << 20});
  engine.consult_text(R"(
    parent(alan, beth).
    parent(beth, carl).
    ancestor(X, Y) :- parent(X, Y).
    ancestor(X, Z) :- parent(X, Y), ancestor(Y, Z).
  )");
  int count = 0;
  for (const std::string& name : engine.query<std::string>("ancestor(_1, Who)", "alan")) {
    std::puts(name.c_str());
    ++count;
  }
  return count == 2 ? 0 : 1;
}
