// Runs work/1 of a program, and prints how often each trace ran: "1200 load load call". A trace is
// the instructions that run in a row, from one jump to the next. fusions.py reads the counts.
//
// This file compiles a dispatch loop of its own, which reports each step. The linker then has no
// use for the one in the static library.
#include <iostream>
#include <map>
#include <mgu/mgu.hpp>
#include <vector>

#include "runtime/machine/steps/loop.hpp"

namespace {

using mgu::core::Opcode;
using mgu::core::steps::Flow;

std::vector<Opcode> current_trace;
std::map<std::vector<Opcode>, std::size_t> counts;

[[gnu::noinline]] void count_step(Opcode opcode, Flow flow) {
  current_trace.push_back(opcode);
  if (flow == Flow::next) return;
  ++counts[current_trace];
  current_trace.clear();
}

}  // namespace

#define MGU_AFTER_STEP count_step
#include "runtime/machine/dispatch.cpp"  // NOLINT(bugprone-suspicious-include)

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: mgu_count_runs PROGRAM.pl");
  mgu::Engine engine;
  if (!engine.consult_file(argv[1]).empty())
    throw std::runtime_error(std::string(argv[1]) + " does not load cleanly");
  engine.run("work(_)");  // the first round also loads libraries and builds indexes
  counts.clear();
  engine.run("work(_)");
  if (counts.empty()) throw std::runtime_error("nothing was counted: link the static library");
  for (const auto& [trace, count] : counts) {
    std::cout << count;
    for (const Opcode opcode : trace) std::cout << ' ' << mgu::core::name_of(opcode);
    std::cout << '\n';
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
