// Makes a roster within a time budget. Each answer of the query is cheaper than the last, so the
// host takes answers until the time is up, and keeps the best that it has.
#include <algorithm>
#include <iostream>
#include <mgu/mgu.hpp>

namespace {

using Grid = std::vector<std::vector<int>>;  // a row for each nurse, and a column for each day
using Clock = std::chrono::steady_clock;

constexpr int nurses = 7;
constexpr int days = 14;
constexpr std::chrono::milliseconds budget(250);
enum Shift : int { off, day, night };

constexpr std::string_view rules = R"(
  :- use_module(library(clpfd)).

  % Wishes has a 1 where a nurse would like to be off. Cost counts those that are not granted.
  roster(Wishes, Rows, Cost) :-
      maplist(same_length, Wishes, Rows),
      maplist(nurse, Rows),
      transpose(Rows, Days),
      maplist(staffed, Days),
      append(Wishes, Wanted), append(Rows, Given),
      maplist(works, Given, Works),
      scalar_product(Wanted, Works, #=, Cost),
      append(Days, Choices),
      ever_cheaper(Choices, Cost).

  staffed(Shifts) :- global_cardinality(Shifts, [0-_, 1-3, 2-1]).

  % A night is followed by a day off, and no one has more than three nights or nine shifts.
  nurse(Shifts) :-
      Off #>= 5, Nights #=< 3,
      global_cardinality(Shifts, [0-Off, 1-_, 2-Nights]),
      automaton(Shifts, [source(fit), sink(fit), sink(tired)],
                [arc(fit, 0, fit), arc(fit, 1, fit), arc(fit, 2, tired), arc(tired, 0, fit)]).

  works(Shift, Works) :- Works #<==> Shift #> 0.

  ever_cheaper(Choices, Cost) :-
      findall(Choices-Cost, once(label(Choices)), [Found-Price]),
      ( Choices = Found ; Cost #< Price, ever_cheaper(Choices, Cost) ).
)";

Grid make_wishes() {
  Grid wishes(nurses);
  int n = 0;
  for (std::vector<int>& row : wishes) {
    for (int column = 0; column < days; ++column, ++n) row.push_back(n * n % 11 < 4 ? 1 : 0);
  }
  return wishes;
}

bool is_staffed(const Grid& roster) {
  for (std::size_t column = 0; column < days; ++column) {
    const auto count = [&](Shift shift) {
      return std::ranges::count_if(roster, [&](const auto& row) { return row[column] == shift; });
    };
    if (count(day) != 3 || count(night) != 1) return false;
  }
  return true;
}

}  // namespace

int main() {
  mgu::Engine engine;
  engine.consult_text(rules, "rules");
  auto search = engine.query<Grid, int>("roster(_1, Rows, Cost)", make_wishes());

  // The first roster is worth any wait.
  const Clock::time_point deadline = Clock::now() + budget;
  if (search.step() != mgu::Step::answer) return 1;
  auto [best, cost] = search.current();
  bool always_improves = true;
  mgu::Step step = mgu::Step::answer;
  while ((step = search.step({.time = std::max(deadline - Clock::now(), Clock::duration(1))})) ==
         mgu::Step::answer) {
    const int before = cost;
    std::tie(best, cost) = search.current();
    always_improves = always_improves && cost < before;
  }

  for (const std::vector<int>& row : best) {
    for (const int shift : row) std::cout << ".DN"[shift];
    std::cout << '\n';
  }
  std::cout << cost << " wishes not granted, which is "
            << (step == mgu::Step::done ? "the least possible\n" : "the best found in time\n");
  return always_improves && is_staffed(best) ? 0 : 1;
}
