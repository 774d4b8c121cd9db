// A host that packaging.sh builds. It prints how its loop ran.
#include <iostream>
#include <mgu/mgu.hpp>

int main() {
  mgu::Engine engine = mgu::Engine::minimal();
  const bool is_used = engine.use(mgu::parts::native());
  engine.consult_text("count(0) :- !.  count(N) :- M is N - 1, count(M).");
  engine.run("count(3000000)");
  if (is_used) engine.run("system:'$native_blocks'(N), N > 0");
  std::cout << (is_used ? "translated\n" : "interpreted\n");
}
