// The top level: queries from standard input, typed or piped.
#include <iostream>
#include <sstream>

#include "interp/cli/command.hpp"

namespace mgu::cli {
namespace {

constexpr std::size_t short_depth = 40;

std::string text_of(const Answer& answer, std::size_t depth) {
  std::ostringstream text;
  answer.write(text, depth);
  return std::move(text).str();
}

/// Whether some term is deeper or longer than the short form shows.
bool is_cut_short(const Answer& answer) {
  return text_of(answer, short_depth) != text_of(answer, short_depth + 1);
}

}  // namespace

std::optional<std::string> Command::read_query() {
  return engine_.query<std::string>("system:read_clause_text(user_input, Text)").limit({}).first();
}

Status Command::answer_piped_queries() {
  Status worst = success;
  while (const std::optional<std::string> text = read_query())
    worst = std::max(worst, attempt([&] { return print_answers(*text); }));
  return worst;
}

void Command::converse() {
  Terminal& terminal = console_.terminal.emplace();
  if (!arguments_.quiet)
    std::cout << "mgu " << version
              << ". End a query with a full stop. help. for help, halt. to leave.\n\n";
  engine_.define("$read_key/1", [&terminal] {
    Console::flush();
    return terminal.read_character();
  });
  while (true) {
    try {
      terminal.arm();
      start_line();
      terminal.completions =
          engine_.query<std::vector<std::string>>("system:predicate_names(Names)")
              .limit({})
              .first()
              .value_or(terminal.completions);
      console_.prompt = "?- ";
      console_.next_prompt = "|    ";
      const std::optional<std::string> text = read_query();
      console_.next_prompt.clear();
      if (!text) break;
      terminal.remember(*text);
      attempt([&] { return offer_answers(*text); });
    } catch (const Interrupted&) {
      // What has been typed of the query goes too.
      engine_.query("system:'$discard_input'").limit({}).exists();
    }
    std::cout << '\n';
  }
  std::cout << '\n';
}

Status Command::offer_answers(const std::string& text) {
  Limits limits = arguments_.limits;
  limits.stop = console_.terminal->arm();
  Query<> query = open(text).limit(limits);
  while (query.step() == Step::answer) {
    const Answer& answer = query.current();
    console_.terminal->drop_line();
    start_line();
    bool is_short = is_cut_short(answer);
    std::cout << text_of(answer, short_depth);
    int key = 0;
    while (query.may_have_more() || is_short) {
      std::cout << (is_short ? " [w: whole] " : " ") << std::flush;
      key = console_.terminal->read_key();
      if (key != 'w' || !std::exchange(is_short, false)) break;
      std::cout << '\n' << answer;
    }
    const bool wants_more =
        query.may_have_more() && key > 0 && key < 128 &&
        std::string_view("; nr\t").find(static_cast<char>(key)) != std::string_view::npos;
    std::cout << (wants_more ? ";\n" : ".\n");
    if (wants_more) continue;
    query.close();
    return success;
  }
  console_.terminal->drop_line();
  start_line();
  std::cout << "false.\n";
  return failure;
}

}  // namespace mgu::cli
