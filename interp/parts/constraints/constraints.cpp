// The part `constraints`: library(clpfd).
#include "interp/parts/constraints/constraints.hpp"

#include "interp/parts/library/library.hpp"
#include "mgu/parts.hpp"

namespace mgu::core {

PrologFiles constraints_files();  // the build writes it from lib/constraints/

namespace {

bool resume_propagation(Control call, Cell suspended) {
  Propagation solver(call);
  solver.resume(suspended);
  return solver.finish();
}

constexpr std::array tables = {posting_builtins, labeling_builtins, domain_builtins};
constexpr Part constraints_part = {.builtins = tables,
                                   .files = constraints_files,
                                   .other_libraries = " clp/clpfd ",
                                   .needs = library_part,
                                   .entry = "clpfd",
                                   .in_line = arithmetic_in_line};

}  // namespace

bool Propagation::finish() {
  const Result result = propagate();
  return result == Result::unfinished ? pause() : result == Result::fixed_point;
}

bool Propagation::pause() {
  call_.then<foreign<resume_propagation>>(suspend());
  call_.request_poll();
  return call_.solve(atoms::true_, call_.database().system());
}

}  // namespace mgu::core

mgu::Part mgu::parts::constraints() { return Part(core::constraints_part); }
