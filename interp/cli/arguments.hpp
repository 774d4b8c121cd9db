// The command line.
#pragma once

#include <mgu/mgu.hpp>
#include <variant>

namespace mgu::cli {

enum Status : std::uint8_t { success = 0, failure = 1, trouble = 2, stopped = 3 };

struct Task {
  enum Kind : std::uint8_t { goal, query, unify, why, why_not, tree };

  Kind kind;
  std::string text;
};

struct Arguments {
  std::vector<std::string> files;
  std::vector<Task> tasks;  // in the order given
  std::vector<std::string> argv;
  std::optional<std::size_t> answer_limit;
  std::size_t memory = Options().memory;
  Limits limits;
  OccursCheck occurs_check;
  std::string steps = "none";
  std::string format = "text";  // as explanation_text/5 takes it
  std::optional<std::size_t> max_depth;
  std::optional<std::size_t> max_nodes;
  bool interactive = false;
  bool quiet = false;
  bool check = false;
  bool iso = false;
  bool sandbox = false;
  bool no_native = false;
  bool all_native = false;
  bool halts = false;
  bool expects_main = false;  // argv has words that would be files or options but for a main goal
};

/// Gives an exit status if there is nothing more to do: after --help, --version or bad usage.
std::variant<Arguments, Status> parse_arguments(std::vector<std::string> words);

}  // namespace mgu::cli
